// Part of scan_users and stamp_blocks: a date-time or number in `value` as a whole number, and anything else as 0.
CASE
  WHEN value IS :: ZONED DATETIME NOT NULL THEN value.epochSeconds * 1000000 + value.microsecond
  WHEN value IS :: INTEGER NOT NULL THEN value
  WHEN value IS :: FLOAT NOT NULL AND abs(value) < 9e18 THEN toInteger(value * CASE WHEN abs(value) < 9e12 THEN 1e6 ELSE 1 END)
  WHEN value IS :: LOCAL DATETIME NOT NULL
    THEN datetime({datetime: value, timezone: 'Z'}).epochSeconds * 1000000 + value.microsecond
  ELSE 0
END
