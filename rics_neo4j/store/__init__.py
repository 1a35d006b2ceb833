"""Everything that speaks to Neo4j. No other package imports the driver."""
