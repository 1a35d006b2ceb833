"""Attaching a graph, and keeping its index current."""
