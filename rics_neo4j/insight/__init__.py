"""Making an answer understood and trusted: its members, paths, expected reach and an independent check."""
