// Part of users_annotate: u is still the user that was read, since element ids can be reused. Names: label.
u:<<label>> AND toStringOrNull(u[$id_property]) = $ids[i]
