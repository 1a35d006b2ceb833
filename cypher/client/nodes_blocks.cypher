// The blocks of $block_size internal ids that hold the chosen nodes. Names: label. Part: condition, on u.
MATCH (u:<<label>>)
WHERE <<condition>>
RETURN collect(DISTINCT id(u) / $block_size) AS blocks
