// The imported users of $graph that are not of $version.
MATCH (u:RicsUser {graph: $graph})
WHERE u.id IS NOT NULL AND u.version <> $version
RETURN elementId(u) AS element
