// Delete up to $limit index entries of $graph that are not of $generation.
MATCH (e:RicsEntry {graph: $graph})
WHERE e.generation <> $generation
WITH e LIMIT $limit
DETACH DELETE e
RETURN count(*) AS deleted
