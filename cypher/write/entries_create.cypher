// Create entries under parents that exist. Names: label. $generation, $entries: maps of parent and properties
UNWIND $entries AS entry
MATCH (parent:RicsEntry {generation: $generation, number: entry.parent})
CREATE (parent)-[:HAS_CHILD]->(e:RicsEntry:<<label>>)
SET e = entry.properties
