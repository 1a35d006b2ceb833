"""Plain data that every room shares: networks, queries, answers and the state of a graph."""
