// A condition: u is an imported user of $graph.
u.graph = $graph AND 'RicsUser' IN labels(u)
