"""From a path to bytes of a known format and encoding."""
