// The rest of nodes_page: for relationships of some types, the labels at their far end, and the property names on
// them and there. Names: types.
MATCH (u)-[r:<<types>>]-(other)
RETURN DISTINCT labels(other) AS labels, keys(r) AS keys, keys(other) AS other_keys
