// A user's own query, with its rows gathered into short lists by column. NaN stands for null.
// Parts: query; columns, each a gathered_value or gathered_node; and cells, its columns, joined by +.
// Cypher cannot number rows, and an ordinary grouping holds them all. But rows that are known to be in order of the
// grouping key are passed on whenever the key changes. So the one row that starts the statement is sorted by a draw,
// and the same draw is the key: a list ends wherever one comes out true. Any grouping returns every row once.
UNWIND [0.01] AS rics_chance
WITH rics_chance ORDER BY rand() < rics_chance
CALL () {
<<query>>
}
// A row draws once for every 512 bytes that it may take, so a list holds about 50 kB, whatever its rows are like.
UNWIND range(0, reduce(bytes = 0, item IN [] + <<cells>> | bytes + 64 + CASE
  WHEN item IS :: INTEGER | FLOAT THEN 0 ELSE 2 * coalesce(size(toStringOrNull(item)), 256) END) / 512) AS rics_draw
WITH rand() < rics_chance AS rics_cut, [<<columns>>] AS columns
// The driver decodes each value by itself, so those of one plain type are joined, after a letter for that type.
RETURN [column IN columns | CASE
  WHEN column IS :: LIST<INTEGER> THEN reduce(text = 'i', item IN column | text + ('\u001f' + item))
  WHEN column IS :: LIST<FLOAT> THEN reduce(text = 'f', item IN column | text + ('\u001f' + item))
  WHEN column IS :: LIST<STRING> AND none(item IN column WHERE item CONTAINS '\u001f')
    THEN reduce(text = 's', item IN column | text + ('\u001f' + item))
  ELSE column
END] AS columns
