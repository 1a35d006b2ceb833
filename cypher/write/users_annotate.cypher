// Write the precomputed values of a batch of users. Part: is_user, a condition on u.
// Names: bits, ball_bits, pivots, support, trussness, boundary, generation.
// $generation, $id_property, the columns $ids, $bits and $ball_bits; and joined by blanks: $elements, $trussness,
// $pivots with $pivot_count values a user, and $support and $boundary with $radii values a user
// Adding 0 makes a byte an integer. A list of bytes would be stored as a byte array, which JSON does not take.
WITH split($elements, ' ') AS elements, toIntegerList(split($trussness, ' ')) AS trussness,
     toIntegerList(split($pivots, ' ')) AS pivots, toIntegerList(split($support, ' ')) AS support,
     toFloatList(split($boundary, ' ')) AS boundary
UNWIND range(0, size(elements) - 1) AS i
MATCH (u) WHERE elementId(u) = elements[i] AND (<<is_user>>)
SET u.<<bits>> = [byte IN $bits[i] | byte + 0],
    u.<<ball_bits>> = [byte IN $ball_bits[i] | byte + 0],
    u.<<pivots>> = pivots[i * $pivot_count..(i + 1) * $pivot_count],
    u.<<support>> = support[i * $radii..(i + 1) * $radii],
    u.<<trussness>> = trussness[i],
    u.<<boundary>> = boundary[i * $radii..(i + 1) * $radii],
    u.<<generation>> = $generation
