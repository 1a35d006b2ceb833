"""Reading a published index: its leaves, its hierarchy and its disk cache."""
