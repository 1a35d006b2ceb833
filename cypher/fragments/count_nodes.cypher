// Part of counts: the nodes that have a label. Names: label.
COUNT { (:<<label>>) }
