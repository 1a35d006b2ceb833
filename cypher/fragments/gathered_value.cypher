// Part of gathered_query: a column as it is. Names: column.
collect(CASE WHEN rics_draw = 0 THEN coalesce(<<column>>, 0.0 / 0.0) END)
