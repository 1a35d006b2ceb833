// Remove the precomputed values from $nodes.
// Names: bits, ball_bits, pivots, support, trussness, boundary, generation.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
REMOVE u.<<bits>>, u.<<ball_bits>>, u.<<pivots>>, u.<<support>>, u.<<trussness>>, u.<<boundary>>, u.<<generation>>
