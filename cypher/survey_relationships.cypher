// For relationships of some types at nodes with a label: the labels at their far end, and the property
// names on them and there. Names: label, types.
MATCH (:<<label>>)-[r:<<types>>]-(other)
RETURN DISTINCT labels(other) AS labels, keys(r) AS keys, keys(other) AS other_keys
