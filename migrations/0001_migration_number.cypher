// Two clients that migrate at once record each migration once.
CREATE CONSTRAINT rics_migration_number IF NOT EXISTS FOR (m:RicsMigration) REQUIRE m.number IS UNIQUE
