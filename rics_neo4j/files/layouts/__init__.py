"""One reader for each way of laying a network out in a table. `recognize.py` chooses among them."""
