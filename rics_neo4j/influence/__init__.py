"""Every user's weight: their summed influence on the target. Start reading at `refine.py`."""
