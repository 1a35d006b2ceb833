// One row if the database has any node.
MATCH (n)
RETURN true AS found
LIMIT 1
