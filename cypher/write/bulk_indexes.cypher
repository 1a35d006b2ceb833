// The indexes of the database. A constraint has one too.
SHOW INDEXES YIELD type
