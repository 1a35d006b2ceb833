// Part of counts: the relationships of a type. Names: type.
COUNT { ()-[:<<type>>]->() }
