// A user's own query, with its rows gathered into lists by column, 10,000 at a time. NaN stands for null.
// Parts: query; columns, each a gathered_value or gathered_node; and most, the number of rows that may be gathered.
CALL () {
<<query>>
}
WITH * LIMIT <<most>> + 1
WITH count(*) AS rics_rows, [<<columns>>] AS rics_columns
UNWIND range(0, CASE WHEN rics_rows > <<most>> THEN 0 ELSE rics_rows END, 10000) AS first
RETURN rics_rows <= <<most>> AS whole, [column IN rics_columns | column[first..first + 10000]] AS columns
