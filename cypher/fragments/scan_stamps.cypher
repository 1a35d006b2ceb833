// Part of scan_users: each user's stamp, and how many relationships of the ties' types they have.
// Names: updated, types. Parts: stamp; arrow, which is > to count only those that leave the user.
reduce(text = '', u IN users | text + (
  ' ' + head([value IN [u.<<updated>>] | <<stamp>>]) + ' ' + COUNT { (u)-[:<<types>>]-<<arrow>>() }
))
