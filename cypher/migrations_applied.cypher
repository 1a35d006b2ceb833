// The migration history. No parameters.
MATCH (m:RicsMigration)
RETURN m.number AS number, m.name AS name, m.checksum AS checksum, m.kept AS kept
ORDER BY number
