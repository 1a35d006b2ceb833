"""Talking to Neo4j: connections, statements, pages, and what can go wrong."""
