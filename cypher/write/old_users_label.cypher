// Give the labels of those $elements which are users of $graph and not of $version to the users of $version with the
// same ids. The old ones keep them.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
WITH u WHERE u:RicsUser AND u.graph = $graph AND u.version <> $version
MATCH (new:RicsUser {graph: $graph, id: toStringOrNull(u.id)}) WHERE new.version = $version
SET new:$(labels(u))
