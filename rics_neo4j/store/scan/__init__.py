"""Reading a graph's current content."""
