// The packed columns of some leaves. $generation, $numbers, $columns
UNWIND $numbers AS number
MATCH (leaf:RicsEntry {generation: $generation, number: number})
RETURN number, [column IN $columns | leaf[column]] AS columns
