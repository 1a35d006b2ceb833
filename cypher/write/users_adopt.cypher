// Give $version to those $elements which were made by hand for $graph. Part: handmade.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element AND 'RicsUser' IN labels(u) AND (<<handmade>>)
SET u.version = $version
