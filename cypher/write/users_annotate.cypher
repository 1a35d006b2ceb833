// Write the precomputed values of a batch of users. It passes over a node that no longer fits its
// user's kind, since the internal id of a deleted node is given to another.
// Names: bits, ball_bits, pivots, support, trussness, boundary, generation.
// $generation, $kinds, $labels; $ids, joined by $separator; $bits, with a vector of $bytes for each user and radius
// from 0; and joined by blanks: $nodes, $kind_of, $trussness, $pivots with $pivot_count values a user, and $support and
// $boundary with $radii values a user
// Adding 0 makes a byte an integer. A list of bytes would be stored as a byte array, which JSON does not take.
WITH toIntegerList(split($nodes, ' ')) AS nodes, toIntegerList(split($trussness, ' ')) AS trussness,
     toIntegerList(split($pivots, ' ')) AS pivots, toIntegerList(split($support, ' ')) AS support,
     toFloatList(split($boundary, ' ')) AS boundary, toIntegerList(split($kind_of, ' ')) AS kind_of,
     split($ids, $separator) AS ids
UNWIND range(0, size(nodes) - 1) AS i
MATCH (u) WHERE id(u) = nodes[i]
WITH *, $kinds[kind_of[i]] AS kind, i * ($radii + 1) * $bytes AS at
WHERE CASE WHEN $labels <> [] THEN any(label IN $labels WHERE label IN labels(u))
           WHEN kind.labels = [] THEN labels(u) = []
           ELSE all(label IN kind.labels WHERE label IN labels(u)) END
  AND (kind.id_property IS NULL OR u[kind.id_property] = ids[i] OR u[kind.id_property] = toIntegerOrNull(ids[i]))
SET u.<<bits>> = [place IN range(at, at + $bytes - 1) | $bits[place] + 0],
    u.<<ball_bits>> = [place IN range(at + $bytes, at + ($radii + 1) * $bytes - 1) | $bits[place] + 0],
    u.<<pivots>> = pivots[i * $pivot_count..(i + 1) * $pivot_count],
    u.<<support>> = support[i * $radii..(i + 1) * $radii],
    u.<<trussness>> = trussness[i],
    u.<<boundary>> = boundary[i * $radii..(i + 1) * $radii],
    u.<<generation>> = $generation
RETURN count(u) AS written
