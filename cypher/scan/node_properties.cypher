// The properties of the node $element.
MATCH (u) WHERE elementId(u) = $element
RETURN properties(u) AS properties
