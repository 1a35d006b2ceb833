// Lock the history, which orders a new graph against the removal of the schema. No parameters.
MATCH (m:RicsMigration {number: 1})
SET m.number = 1
RETURN m.number AS number
