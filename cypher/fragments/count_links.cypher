// Part of scan_stamps: the relationships of u. Names: types. Parts: arrow, which is > to count only those that leave
// u; more, which is added.
COUNT { (u)-[:<<types>>]-<<arrow>>() } + <<more>>
