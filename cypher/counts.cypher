// Several counts that Neo4j keeps ready in its count store. Part: counts, joined by commas.
RETURN [<<counts>>] AS counts
