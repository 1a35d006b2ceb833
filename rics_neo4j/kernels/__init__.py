"""What compiled code is made with: numba's set-up, array types, and adjacency lists."""
