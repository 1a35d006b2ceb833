// Turn the byte arrays that earlier releases wrote on $nodes into lists. Names: bits, ball_bits.
// Adding 0 makes a byte an integer. A list of bytes would be stored as a byte array again.
UNWIND $nodes AS node
MATCH (u) WHERE id(u) = node AND u.<<bits>> IS NOT NULL
SET u.<<bits>> = [byte IN u.<<bits>> | byte + 0], u.<<ball_bits>> = [byte IN u.<<ball_bits>> | byte + 0]
