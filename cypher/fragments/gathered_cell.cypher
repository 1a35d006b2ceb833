// Part of gathered_query: a column's value, which a null would hide from a sum of lists. Names: column.
coalesce(<<column>>, 0)
