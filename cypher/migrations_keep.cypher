// Mark the schema as asked for, so that it outlasts the last graph. No parameters.
MATCH (m:RicsMigration)
SET m.kept = true
