// Write the precomputed values of a batch of users. The id is checked, since element ids can be reused.
// Names: label, bits, ball_bits, pivots, support, trussness, boundary, generation.
// $generation, $id_property, and the columns $elements, $ids, $bits, $ball_bits, $pivots, $support, $trussness, $boundary
UNWIND range(0, size($elements) - 1) AS i
MATCH (u) WHERE elementId(u) = $elements[i]
WITH u, i WHERE u:<<label>> AND toStringOrNull(u[$id_property]) = $ids[i]
SET u.<<bits>> = $bits[i], u.<<ball_bits>> = $ball_bits[i], u.<<pivots>> = $pivots[i], u.<<support>> = $support[i],
    u.<<trussness>> = $trussness[i], u.<<boundary>> = $boundary[i], u.<<generation>> = $generation
