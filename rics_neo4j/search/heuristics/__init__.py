"""Good communities, quickly and without proof. They give the exact search its cutoff. Start at `restarts.py`."""
