// Part of scan_users and stamp_blocks: a date-time or number in `value` as a whole number, and null as 0.
// Anything else, and what would overflow, is $unusable_stamp.
CASE
  WHEN value IS NULL THEN 0
  WHEN value IS :: INTEGER THEN value
  WHEN value IS :: FLOAT AND abs(value) < 9e18 THEN toInteger(value * CASE WHEN abs(value) < 9e12 THEN 1e6 ELSE 1 END)
  WHEN NOT value IS :: ZONED DATETIME | LOCAL DATETIME THEN $unusable_stamp
  WHEN abs(value.year) > 200000 THEN $unusable_stamp
  WHEN value IS :: ZONED DATETIME THEN value.epochSeconds * 1000000 + value.microsecond
  ELSE datetime({datetime: value, timezone: 'Z'}).epochSeconds * 1000000 + value.microsecond
END
