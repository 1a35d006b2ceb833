// The users' stamps, summed up for each block of $block_size internal ids. Names: label, updated. Part: stamp.
// `newer` has a bit for each user whose stamp is above $latest, or is $unusable_stamp. All others go into `sums`.
// `counted` has the place and the $id_property of each user whose stamp is a number below $counters, joined by U+001F.
MATCH (u:<<label>>)
WITH u, id(u) AS node, u.<<updated>> AS value
WITH node / $block_size AS block, node % $block_size AS place, <<stamp>> AS stamp,
     CASE WHEN value IS :: INTEGER | FLOAT AND -$counters < value < $counters THEN toStringOrNull(u[$id_property]) END AS id
WITH block, place, stamp, id, stamp > $latest OR stamp = $unusable_stamp AS is_newer
WITH block, sum(CASE WHEN is_newer THEN toInteger(2 ^ place) ELSE 0 END) AS newer,
     sum(CASE WHEN is_newer THEN 0 ELSE (stamp % $modulus + $modulus) * (place + 1) END) AS sums,
     collect(CASE WHEN id IS NOT NULL THEN place + '\u001f' + replace(id, '\u001f', ' ') + '\u001f' END) AS counted
RETURN collect(block) AS blocks, collect(newer) AS newer, collect(sums) AS sums,
       collect(reduce(text = '', one IN counted | text + one)) AS counted
