// The constraints that keep nodes from sharing a name or keywords, which an import sets. No parameters.
SHOW CONSTRAINTS YIELD name, type, entityType, labelsOrTypes, properties
WHERE entityType = 'NODE' AND (type CONTAINS 'UNIQUE' OR type CONTAINS 'KEY')
  AND any(property IN properties WHERE property IN ['name', 'keywords'])
RETURN name, labelsOrTypes[0] AS label, properties
