// The rest of nodes_page: the element ids.
RETURN collect(elementId(u)) AS elements
