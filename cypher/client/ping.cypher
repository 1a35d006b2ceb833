// A read that touches nothing. No parameters.
RETURN 1 AS one
