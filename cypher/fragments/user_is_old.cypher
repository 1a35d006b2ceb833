// A condition: u is a user of $graph that is not of $version. Part: unversioned.
u.graph = $graph AND u.version <> $version AND NOT (<<unversioned>>)
