"""Machine code from the disk cache."""

import os
import subprocess
import sys

SCRIPT = """
import sys
from rics_neo4j.kernels.jit import kernel

@kernel
def double(value):
    return 2 * value

@kernel
def quadruple(value):
    return double(double(value))

function = globals()[sys.argv[1]]
print(function(5), len(function.stats.cache_hits), len(double.stats.cache_hits))
"""


def test_a_cached_kernel_runs_and_can_be_built_into_a_new_one(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)

    def run(name):
        environment = os.environ | {"RICS_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, tmp_path / "script.py", name], env=environment).split()

    assert run("double") == [b"10", b"0", b"0"]
    assert run("quadruple") == [b"20", b"0", b"1"]
    assert run("quadruple") == [b"20", b"1", b"0"]
