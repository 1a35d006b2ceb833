// Delete up to $limit edges of the network that leave those $elements which are users of $graph and not of $version.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
WITH u WHERE u:RicsUser AND u.graph = $graph AND u.version <> $version
MATCH (u)-[r:TIED_TO|INFLUENCES]->(v)
WHERE v.graph = $graph AND 'RicsUser' IN labels(v)
WITH r LIMIT $limit
DELETE r
RETURN count(*) AS deleted
