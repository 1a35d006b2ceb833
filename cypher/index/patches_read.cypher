// The parts of the patches of $generation that come after $after, up to $last.
UNWIND range($after + 1, $last) AS number
MATCH (patch:RicsPatch {generation: $generation, number: number})
WHERE patch.part >= 0
RETURN number, patch.part AS part, patch.data AS data
