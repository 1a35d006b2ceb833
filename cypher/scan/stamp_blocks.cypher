// The users' stamps, summed up for each block of $block_size internal ids. Names: label, updated. Part: stamp.
// `newer` has a bit for each user whose stamp is above $latest. All the others go into `sums`.
MATCH (u:<<label>>)
WITH id(u) AS node, u.<<updated>> AS value
WITH node / $block_size AS block, node % $block_size AS place, <<stamp>> AS stamp
WITH block, sum(CASE WHEN stamp > $latest THEN toInteger(2 ^ place) ELSE 0 END) AS newer,
     sum(CASE WHEN stamp > $latest THEN 0 ELSE (stamp % $modulus + $modulus) * (place + 1) END) AS sums
RETURN collect(block) AS blocks, collect(newer) AS newer, collect(sums) AS sums
