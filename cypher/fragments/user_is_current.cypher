// A condition: u is a user of $graph in $version; or has no graph, but is tied to such a user. Part: unversioned.
CASE WHEN u.graph = $graph THEN CASE WHEN u.version = $version THEN true ELSE <<unversioned>> END
     WHEN u.graph IS NULL THEN EXISTS { (u)-[:TIED_TO|INFLUENCES]-(:RicsUser {graph: $graph}) }
     ELSE false END
