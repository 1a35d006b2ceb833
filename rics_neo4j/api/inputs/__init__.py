"""A query's lists, values and costs, from its files and its Cypher to ids that the graph has."""
