// Format 2 has patches. A release that does not know this step refuses the database, and so never answers from a base.
CREATE CONSTRAINT rics_patch_number IF NOT EXISTS FOR (p:RicsPatch) REQUIRE (p.generation, p.number, p.part) IS UNIQUE
