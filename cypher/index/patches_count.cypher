// How many of the patches of $generation up to $last are there, without reading them.
UNWIND range(1, $last) AS number
MATCH (patch:RicsPatch {generation: $generation, number: number})
WHERE patch.part >= 0
RETURN count(DISTINCT number) AS patches
