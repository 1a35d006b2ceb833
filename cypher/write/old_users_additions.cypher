// Those $elements to which people have added anything, and how many relationships each has.
// The network's own edges must be gone already.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
WITH element, u, COUNT { (u)--() } AS relationships
WHERE relationships > 0 OR size(labels(u)) > 1
   OR any(key IN keys(u) WHERE NOT key IN ['graph', 'version', 'id', 'name', 'keywords'] AND NOT key STARTS WITH 'rics_')
RETURN element, toStringOrNull(u.id) AS id, relationships
