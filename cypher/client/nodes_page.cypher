// Go on with those of the ids in $page, joined by blanks, that are chosen nodes. Parts: condition and rest, on u.
// $page_labels is a parameter, so that the planner cannot prefer a scan of a label to the ids.
UNWIND toIntegerList(split($page, ' ')) AS node
MATCH (u)
WHERE id(u) = node AND ($page_labels = [] OR any(label IN $page_labels WHERE label IN labels(u))) AND (<<condition>>)
<<rest>>
