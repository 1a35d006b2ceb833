// Make the finished patch $number the last of a graph's index. $graph, $generation, $changes, $of_root
MATCH (g:RicsGraph {name: $graph}), (root:RicsEntry {generation: $generation, number: 0}),
      (patch:RicsPatch {generation: $generation, number: $number, part: 0})
SET g += $changes, g.patches = $number, root += $of_root, patch.built_at = datetime()
