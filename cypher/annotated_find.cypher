// Nodes that carry a graph's precomputed values, whatever labels they have by now. Names: generation.
MATCH (u)
WHERE u.<<generation>> IS NOT NULL
RETURN elementId(u) AS element
