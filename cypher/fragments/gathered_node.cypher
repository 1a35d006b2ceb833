// Part of gathered_query: for a column's nodes, the internal id, a property that holds the user's id, and the labels.
// The map hides the column's type from the parser. Names: column, id.
collect(CASE WHEN rics_draw > 0 THEN null WHEN <<column>> IS :: NODE NOT NULL THEN head(
  [node IN [{value: <<column>>}.value] |
   [id(node), head([key IN keys(node) WHERE toStringOrNull(node[key]) = toStringOrNull(<<id>>)])] + labels(node)]
) ELSE 0.0 / 0.0 END)
