// Part of gathered_query: the element ids of a column's nodes. The map hides its type from the parser. Names: column.
collect(CASE WHEN <<column>> IS :: NODE NOT NULL THEN elementId({value: <<column>>}.value) ELSE 0.0 / 0.0 END)
