// A condition: u has no version that rics gave it, so somebody made it by hand.
NOT coalesce(toStringOrNull(u.version) =~ '[0-9a-f]{16}', false)
