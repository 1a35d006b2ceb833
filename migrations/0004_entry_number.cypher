// Every step of a walk starts from here.
CREATE CONSTRAINT rics_entry_number IF NOT EXISTS FOR (e:RicsEntry) REQUIRE (e.generation, e.number) IS UNIQUE
