// A condition: u carries a graph's precomputed values, whatever labels it has by now. Names: generation.
u.<<generation>> IS NOT NULL
