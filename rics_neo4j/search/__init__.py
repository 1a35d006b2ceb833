"""The online phase. It works on the packed arrays and knows the index only as a `Vet` function.

Start reading at `solve.py`; `docs/algorithm.md` has the proofs.
"""
