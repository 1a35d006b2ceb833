// A condition: u is a user of $graph without a version. Part: unversioned.
u.graph = $graph AND (<<unversioned>>)
