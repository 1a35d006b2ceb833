// A stamp that is no date-time or number, among those of some users. Names: label, updated.
MATCH (u:<<label>>)
WHERE u.<<updated>> IS NOT NULL
WITH u.<<updated>> AS value LIMIT 10000
WHERE NOT value IS :: INTEGER | FLOAT | ZONED DATETIME | LOCAL DATETIME
RETURN toStringOrNull(value) AS value, valueType(value) AS type LIMIT 1
