// Give users an empty list of keywords, which a bulk import cannot write. $version, and the ids of their $nodes
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node AND u.version = $version AND u.keywords IS NULL
SET u.keywords = []
