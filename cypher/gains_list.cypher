// The results of $graph that have put gains on nodes: the one called $name, or all if that is null.
MATCH (result:RicsResult {graph: $graph})
WHERE ($name IS NULL OR result.name = $name) AND result.gain_property IS NOT NULL
RETURN result.name AS name
