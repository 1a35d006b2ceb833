// Write the precomputed values of a batch of users. It passes over a node that no longer fits its
// user's kind, since the element id of a deleted node is given to another.
// Names: bits, ball_bits, pivots, support, trussness, boundary, generation.
// $generation, $kinds, $labels, the columns $ids, $bits and $ball_bits; and joined by blanks: $elements, $kind_of,
// $trussness, $pivots with $pivot_count values a user, and $support and $boundary with $radii values a user
// Adding 0 makes a byte an integer. A list of bytes would be stored as a byte array, which JSON does not take.
WITH split($elements, ' ') AS elements, toIntegerList(split($trussness, ' ')) AS trussness,
     toIntegerList(split($pivots, ' ')) AS pivots, toIntegerList(split($support, ' ')) AS support,
     toFloatList(split($boundary, ' ')) AS boundary, toIntegerList(split($kind_of, ' ')) AS kind_of
UNWIND range(0, size(elements) - 1) AS i
MATCH (u) WHERE elementId(u) = elements[i]
WITH *, $kinds[kind_of[i]] AS kind
WHERE CASE WHEN $labels <> [] THEN any(label IN $labels WHERE label IN labels(u))
           WHEN kind.labels = [] THEN labels(u) = []
           ELSE all(label IN kind.labels WHERE label IN labels(u)) END
  AND (kind.id_property IS NULL OR u[kind.id_property] = $ids[i] OR u[kind.id_property] = toIntegerOrNull($ids[i]))
SET u.<<bits>> = [byte IN $bits[i] | byte + 0],
    u.<<ball_bits>> = [byte IN $ball_bits[i] | byte + 0],
    u.<<pivots>> = pivots[i * $pivot_count..(i + 1) * $pivot_count],
    u.<<support>> = support[i * $radii..(i + 1) * $radii],
    u.<<trussness>> = trussness[i],
    u.<<boundary>> = boundary[i * $radii..(i + 1) * $radii],
    u.<<generation>> = $generation
