// The property names on nodes with a label. Names: label.
MATCH (u:<<label>>)
UNWIND keys(u) AS key
RETURN collect(DISTINCT key) AS keys
