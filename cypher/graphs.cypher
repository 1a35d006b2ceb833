// Every graph's node, or that of $graph, with the root and the last patch of its index, and the newest migration.
// Part: counts, as for the statement of that name. A query saves a round trip by asking for them here.
OPTIONAL MATCH (m:RicsMigration)
WITH max(m.number) AS migration
OPTIONAL MATCH (g:RicsGraph)
WHERE $graph IS NULL OR g.name = $graph
WITH migration, properties(g) AS graph
OPTIONAL MATCH (root:RicsEntry {generation: graph.generation, number: 0})
OPTIONAL MATCH (patch:RicsPatch {generation: graph.generation, number: graph.patches, part: 0})
RETURN migration, graph, graph.lease_expires > datetime() AS leased,
       root {.format, .version, .settings, .built_at, .users, .ties, .bytes, .leaves, .partition_cost} AS root,
       patch {.tag, .number, .built_at, .bytes, .changes} AS patch, root.digest AS digest, root.tracking AS tracking,
       root.rule AS rule, root.counts AS counts, root {.probability, .probability_rule, .learning} AS provenance,
       [<<counts>>] AS counted
ORDER BY graph.name
