// Names: name.
DROP INDEX <<name>> IF EXISTS
