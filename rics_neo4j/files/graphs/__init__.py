"""One reader for each format that was made for graphs."""
