// Remove the history if no graph is left and nobody asked to keep it. No parameters.
MATCH (m:RicsMigration)
WHERE NOT EXISTS { (:RicsGraph) } AND NOT EXISTS { (:RicsMigration {kept: true}) }
DELETE m
