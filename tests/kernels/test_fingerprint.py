"""Machine code is compiled again after any change that could be in it."""

import shutil

import pytest

from rics_neo4j.kernels.fingerprint import fingerprint
from rics_neo4j.util.folders import PACKAGE


@pytest.mark.parametrize(
    ("file", "old", "new", "noticed"),
    [
        ("index/packed.py", "MAX_TRUSSNESS = 255", "MAX_TRUSSNESS = 254", True),  # This file has no kernel.
        ("search/bnb/support.py", "return 1 ", "return 2 ", True),
        ("kernels/compiling.py", "nogil=True", "nogil=False", True),
        ("show/text.py", "Target", "Aim", False),
    ],
)
def test_a_change_gives_another_cache_if_a_kernel_could_see_it(tmp_path, file, old, new, noticed):
    copy = shutil.copytree(PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    assert fingerprint(copy) == fingerprint(PACKAGE)
    source = (copy / file).read_text(encoding="utf-8")
    assert old in source
    (copy / file).write_text(source.replace(old, new), encoding="utf-8")
    assert (fingerprint(copy) != fingerprint(PACKAGE)) == noticed
