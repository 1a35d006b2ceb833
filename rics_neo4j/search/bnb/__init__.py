"""Branch and bound. `tree.py` drives it, `depth_first.py` is its loop, and `dual_bound.py` does the pruning."""
