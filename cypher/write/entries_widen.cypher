// Give entries of $generation wider bounds. $entries: maps of number and bounds
UNWIND $entries AS entry
MATCH (e:RicsEntry {generation: $generation, number: entry.number})
SET e += entry.bounds
