// Create the root of a new generation. $properties
CREATE (root:RicsEntry:RicsIndex)
SET root = $properties
