"""Machine code is compiled again after any change that could be in it."""

import pytest

from rics_neo4j.kernels.fingerprint import fingerprint, sources_in
from rics_neo4j.util.folders import PACKAGE

SOURCES = sources_in(PACKAGE)


@pytest.mark.parametrize(
    ("module", "old", "new", "noticed"),
    [
        ("index.packed", "MAX_TRUSSNESS = 255", "MAX_TRUSSNESS = 254", True),  # This file has no kernel.
        ("search.bnb.support", "return 1 ", "return 2 ", True),
        ("search.cohesion", "    size: int", "    more: int\n    size: int", True),  # A field of a kernel's argument.
        ("kernels.compiling", "nogil=True", "nogil=False", True),
        ("kernels.jit", '"monotonic"', '"acquire"', True),
        ("show.text", "Target", "Aim", False),
        ("model.query", "A question, checked", "A question", False),
        ("index.packed", "FORMAT = 2", "FORMAT = 3", False),
        ("search.matching", "Every target user", "Each target user", False),  # Beside a kernel.
        ("kernels.ties", "Breadth-first search from", "Search from", False),  # A kernel's own docstring.
    ],
)
def test_a_change_gives_another_cache_only_if_a_kernel_could_see_it(module, old, new, noticed):
    name = f"rics_neo4j.{module}"
    assert old.encode() in SOURCES[name]
    changed = SOURCES | {name: SOURCES[name].replace(old.encode(), new.encode())}
    assert (fingerprint(changed) != fingerprint(SOURCES)) == noticed
