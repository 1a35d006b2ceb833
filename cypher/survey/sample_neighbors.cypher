// A few neighbors of each of $elements for each kind of step, among its first $limit relationships.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
CALL (u) {
  MATCH (u)-[r]-(v)
  RETURN r, v LIMIT $limit
}
RETURN element, type(r) AS type, startNode(r) = u AS outward, labels(v) AS labels,
       collect(elementId(v))[..3] AS neighbors
