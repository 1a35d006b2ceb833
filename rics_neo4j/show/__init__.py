"""Results for people: text, CSV, a web page and a figure."""
