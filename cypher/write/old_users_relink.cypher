// Move up to $limit relationships from those $elements which are users of $graph and not of $version, to the users
// of $version with the same ids. One whose user is gone is deleted. The network's own edges must be gone already.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
WITH u WHERE u:RicsUser AND u.graph = $graph AND u.version <> $version
MATCH (u)-[r]-()
WITH DISTINCT r LIMIT $limit
CALL (r) {
  UNWIND [startNode(r), endNode(r)] AS node
  WITH node, coalesce(node:RicsUser AND node.graph = $graph AND node.version <> $version, false) AS old
  WITH node, CASE WHEN NOT old THEN node ELSE head(COLLECT {
    MATCH (new:RicsUser {graph: $graph, id: toStringOrNull(node.id)}) WHERE new.version = $version RETURN new
  }) END AS successor
  RETURN collect(successor) AS ends, collect(CASE WHEN successor IS NULL THEN coalesce(node.id, '') END) AS gone
}
WITH r, ends, gone, type(r) AS type, properties(r) AS properties, startNode(r):RicsCommunity AS saved
DELETE r
WITH ends, gone, type, properties, saved
CALL (ends, gone, type, properties) {
  WITH ends[0] AS source, ends[1] AS target WHERE gone = []
  CREATE (source)-[moved:$(type)]->(target)
  SET moved = properties
}
RETURN gone, saved, count(*) AS relationships
