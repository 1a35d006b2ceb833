// Record one migration as applied. $number, $name, $checksum
MERGE (m:RicsMigration {number: $number})
ON CREATE SET m.name = $name, m.checksum = $checksum, m.applied_at = datetime()
