"""Looking at a user's own graph, to help them attach it."""
