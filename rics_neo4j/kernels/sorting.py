"""Sorting inside a kernel."""

from rics_neo4j.kernels.arrays import Ints, Longs
from rics_neo4j.kernels.jit import step


@step
def sort(values: Ints | Longs) -> None:
    """Sort in place. This is Shell sort, since numba's own takes seconds to compile."""
    gap = 1
    while gap < len(values) // 3:
        gap = 3 * gap + 1
    while gap > 0:
        for i in range(gap, len(values)):
            value, j = values[i], i
            while j >= gap and values[j - gap] > value:
                values[j] = values[j - gap]
                j -= gap
            values[j] = value
        gap //= 3
