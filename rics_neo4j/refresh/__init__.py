"""Bringing an index up to date by patches: finding the difference, mending the bounds, and applying both."""
