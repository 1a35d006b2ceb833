"""Choosing sets for whom they would reach or protect, on samples of the independent cascade model.

Start reading at `choose.py`; `docs/goals.md` has the method.
"""
