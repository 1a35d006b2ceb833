// Part of gathered_query: a column as it is. Names: column.
collect(coalesce(<<column>>, 0.0 / 0.0))
