"""Networks from and to files. `read.py` is the way in; nothing here needs a server."""
