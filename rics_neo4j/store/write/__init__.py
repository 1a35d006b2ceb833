"""Changing a graph. Start reading at `transaction.py`; `docs/storage.md` has the protocol."""
