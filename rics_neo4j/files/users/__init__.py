"""Tables of users, and lists of their ids, values and costs."""
