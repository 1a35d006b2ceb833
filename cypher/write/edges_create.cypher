// Create a batch of imported edges, grouped by source. Names: type.
// $version, and joined by blanks: $sources and their $starts into the columns $targets and $probabilities
// An element id can be reused, but never by a node of this version, so the caller need only check the count.
WITH split($sources, ' ') AS sources, toIntegerList(split($starts, ' ')) AS starts,
     split($targets, ' ') AS targets, toFloatList(split($probabilities, ' ')) AS probabilities
UNWIND range(0, size(sources) - 1) AS i
MATCH (u) WHERE elementId(u) = sources[i] AND u.version = $version
UNWIND range(starts[i], starts[i + 1] - 1) AS j
MATCH (v) WHERE elementId(v) = targets[j] AND v.version = $version
CREATE (u)-[:<<type>> {probability: probabilities[j]}]->(v)
RETURN count(*) AS created
