// Part of scan_attached: each pair that shares a node, once, weighted by how many they share.
// Names: label, types, through.
MATCH (u)-[:<<types>>]-(shared:<<through>>)-[:<<types>>]-(v:<<label>>)
WHERE elementId(u) < elementId(v)
WITH v, count(DISTINCT shared) AS weight
RETURN collect(elementId(v)) AS targets, collect(weight) AS weights
