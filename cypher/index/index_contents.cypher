// What a client needs to fetch and check a generation. $generation
MATCH (root:RicsEntry {generation: $generation, number: 0})
RETURN root.leaf_numbers AS leaf_numbers, root.vocabulary AS vocabulary, root.checksum AS checksum,
       coalesce(root.vocabulary_checksum, 0) AS vocabulary_checksum
