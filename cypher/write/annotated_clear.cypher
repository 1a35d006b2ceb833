// Remove the precomputed values from $elements.
// Names: bits, ball_bits, pivots, support, trussness, boundary, generation.
UNWIND $elements AS element
MATCH (u) WHERE elementId(u) = element
REMOVE u.<<bits>>, u.<<ball_bits>>, u.<<pivots>>, u.<<support>>, u.<<trussness>>, u.<<boundary>>, u.<<generation>>
