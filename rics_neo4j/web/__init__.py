"""`rics serve`: a page and an API over the library. No other package imports the web framework."""
