// Take a result's gains off $nodes. Names: gain.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node
REMOVE u.<<gain>>
