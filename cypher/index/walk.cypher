// A query's walk down the hierarchy of $generation: each entry that it meets, with a bound and a verdict.
// The verdict is the rule that prunes it, or else whether it is a leaf or a branch. A branch that passes is opened if
// it has more than $many users, or one of the $places.
// $keyword_bits  the query's bits as [byte, mask] pairs; empty if everyone matches
// $cohesion, $k  the property that must reach k: trussness or coreness
// $radius, $target_value, $highest_probability, and the target's range of hops to each pivot, $pivots_min and $pivots_max
// Returns a list for each property of the entries. A list is quicker to decode than as many rows.
MATCH (:RicsEntry {generation: $generation, number: 0})
      ((parent)-[:HAS_CHILD]->() WHERE parent.number = 0 OR (
        (parent.end - parent.first > $many OR any(place IN $places WHERE parent.first <= place < parent.end))
        AND parent[$cohesion] >= $k
        AND ($keyword_bits = [] OR any(bit IN $keyword_bits WHERE (parent.bits[bit[0]] + 256) / bit[1] % 2 = 1))
      )){1,64} (e)
WITH e, last(parent).number AS parent, e.bits AS bits, e.pivots_min AS low, e.pivots_max AS high
// By the triangle inequality, no user under e is nearer than this to a target user.
WITH e, parent, bits, reduce(gap = 0, hops IN
       [p IN range(0, size(low) - 1) | low[p] - $pivots_max[p]] + [p IN range(0, size(low) - 1) | $pivots_min[p] - high[p]]
       | CASE WHEN hops > gap THEN hops ELSE gap END) AS gap
WITH e, parent, CASE
  // Keyword rule: a center is a member, so must match, so has one of the query's bits. Bytes are signed.
  WHEN $keyword_bits <> [] AND none(bit IN $keyword_bits WHERE (bits[bit[0]] + 256) / bit[1] % 2 = 1) THEN 'keyword'
  // Support rule: a center lies in its community's truss or core, and so in one of the whole network.
  WHEN e[$cohesion] < $k THEN 'support'
  WHEN e:RicsLeaf THEN 'leaf'
  ELSE 'branch'
END AS verdict, CASE
  // Influence rule: a path leaves the ball at most radius + 1 hops from the center, and has the rest of the gap to go.
  WHEN gap > $radius AND $radius <= size(e.boundary)
    THEN e.boundary[$radius - 1] * $target_value * $highest_probability ^ (gap - $radius - 1)
  ELSE 1.0 / 0.0
END AS bound
RETURN collect(e.number) AS number, collect(e.first) AS first, collect(e.end) AS end,
       collect(verdict) AS verdict, collect(bound) AS bound, collect(DISTINCT parent) AS opened
