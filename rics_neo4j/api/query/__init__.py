"""From a query to its answer. Start reading at `run.py`."""
