"""Rows of cells, from delimited text, workbooks and frames; and the names and numbers in them."""
