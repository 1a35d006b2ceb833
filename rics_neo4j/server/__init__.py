"""The private Neo4j server that is used when the user names none."""
