// An imported graph, a row a user. NaN stands for a missing probability. $graph, $version
MATCH (u:RicsUser {graph: $graph})
WHERE u.id IS NOT NULL AND u.version = $version
CALL (u) {
  MATCH (u)-[r:TIED_TO|INFLUENCES]->(v:RicsUser)
  RETURN collect(elementId(v)) AS targets, collect(coalesce(r.probability, 0.0 / 0.0)) AS weights
}
RETURN elementId(u) AS element, u.id AS id, u.name AS name, u.keywords AS keywords, null AS more, targets, weights
