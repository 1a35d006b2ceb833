// Part of scan_users: each user's stamp, and how many relationships they have that make ties or give keywords.
// Names: updated. Parts: stamp; links, which counts those of u.
reduce(text = '', u IN users | text + (' ' + head([value IN [u.<<updated>>] | <<stamp>>]) + ' ' + (<<links>>)))
