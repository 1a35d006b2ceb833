// Create a batch of imported users. $graph, $version, and the columns $ids, $names, $keywords
UNWIND range(0, size($ids) - 1) AS i
CREATE (u:RicsUser {graph: $graph, version: $version, id: $ids[i], name: nullIf($names[i], ''), keywords: $keywords[i]})
RETURN collect(elementId(u)) AS elements
