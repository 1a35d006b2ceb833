// Put each member's gain on their node, unless its internal id has been given to another. Names: gain.
// $members, each with node, id and gain; $labels; $id_property, or null if any property may hold the id; and $graph,
// if it was imported
UNWIND $members AS member
MATCH (u) WHERE id(u) = member.node
  AND ($labels = [] OR any(label IN $labels WHERE label IN labels(u))) AND ($graph IS NULL OR u.graph = $graph)
  AND any(key IN keys(u) WHERE key = coalesce($id_property, key) AND u[key] IN [member.id, toIntegerOrNull(member.id)])
SET u.<<gain>> = member.gain
RETURN count(u) AS written
