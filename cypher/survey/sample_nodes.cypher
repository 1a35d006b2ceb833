// The first $limit nodes that have a label, without the values that rics wrote or that are long. Names: label.
MATCH (u:<<label>>)
WITH u LIMIT $limit
RETURN elementId(u) AS element,
       [key IN keys(u) WHERE NOT key STARTS WITH 'rics_' | [key, CASE
         WHEN u[key] IS :: STRING THEN left(u[key], 200)
         WHEN u[key] IS :: INTEGER THEN u[key]
         WHEN u[key] IS :: LIST<STRING> THEN []
       END]] AS properties
