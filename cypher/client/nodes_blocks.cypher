// The blocks of $block_size internal ids that hold the chosen nodes, and how many each holds.
// Names: label. Part: condition, on u.
MATCH (u:<<label>>)
WHERE <<condition>>
WITH id(u) / $block_size AS block, count(*) AS nodes
RETURN collect(block) AS blocks, collect(nodes) AS counts
