// Move up to $limit relationships from those $elements which are users of $graph and not of $version, to the users
// of $version with the same ids. One whose user is gone is deleted. The network's own edges must be gone already.
// An old user at the other end who is not among $elements stays there, and the relationship will move `again`.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
WITH u WHERE u:RicsUser AND u.graph = $graph AND u.version <> $version
MATCH (u)-[r]-()
WITH DISTINCT r LIMIT $limit
CALL (r) {
  UNWIND [startNode(r), endNode(r)] AS node
  WITH node, coalesce(node:RicsUser AND node.graph = $graph AND node.version <> $version, false) AS old
  WITH node, old AND elementId(node) IN $elements AS moves, old
  WITH node, old AND NOT moves AS waits, CASE WHEN NOT moves THEN node ELSE head(COLLECT {
    MATCH (new:RicsUser {graph: $graph, id: toStringOrNull(node.id)}) WHERE new.version = $version RETURN new
  }) END AS successor
  RETURN collect(successor) AS ends, collect(CASE WHEN successor IS NULL THEN coalesce(node.id, '') END) AS gone,
         true IN collect(waits) AS again
}
WITH r, ends, gone, again, type(r) AS type, properties(r) AS properties, startNode(r):RicsCommunity AS saved
DELETE r
WITH ends, gone, again, type, properties, saved
CALL (ends, gone, type, properties) {
  WITH ends[0] AS source, ends[1] AS target WHERE gone = []
  CREATE (source)-[moved:$(type)]->(target)
  SET moved = properties
}
RETURN gone, saved, again, count(*) AS relationships
