// Create one part of a patch. $properties
CREATE (patch:RicsPatch)
SET patch = $properties
