// The rest of nodes_page: an imported graph, a row a user. NaN stands for a missing probability.
// $type is the graph's own kind of edge. Those of the other kind, which people added, come as pairs in `added`.
CALL (u) {
  MATCH (u)-[r:TIED_TO|INFLUENCES]->(v:RicsUser)
  WITH elementId(v) AS target, coalesce(r.probability, 0.0 / 0.0) AS weight, type(r) = $type AS usual
  RETURN collect(CASE WHEN usual THEN target END) AS targets, collect(CASE WHEN usual THEN weight END) AS weights,
         collect(CASE WHEN NOT usual THEN [target, weight] END) AS added
}
RETURN elementId(u) AS element, u.id AS id, u.name AS name, u.keywords AS keywords, null AS more, targets, weights,
       added, u.graph IS NULL AS stray
