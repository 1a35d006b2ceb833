"""Machine code from the disk cache."""

import os
import subprocess
import sys

import pytest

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


@pytest.fixture
def run(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"RICS_CACHE": str(tmp_path / "cache")}
    return lambda name: subprocess.check_output([sys.executable, tmp_path / "script.py", name], env=environment).split()


def test_a_cached_kernel_runs_and_can_be_built_into_a_new_one(run):
    assert run("double") == [b"10", b"0", b"0"]
    assert run("quadruple") == [b"20", b"0", b"1"]
    assert run("quadruple") == [b"20", b"1", b"0"]


def test_a_kernel_that_has_moved_in_its_file_is_not_compiled_again(run, tmp_path):
    run("double")
    (tmp_path / "script.py").write_text("# A new comment.\n" + SCRIPT)
    assert run("double") == [b"10", b"1", b"1"]


@pytest.mark.parametrize("renamed", ["caching.UserProvidedCacheLocator", "runtime.rtsys"])
def test_with_other_internals_numbas_own_cache_serves(run, tmp_path, renamed):
    hide = f"""
from numba.core import caching, runtime
kept = {renamed}
del {renamed}
from rics_neo4j.kernels import compiling
assert compiling._quick_cache() is None
{renamed} = kept
"""
    (tmp_path / "script.py").write_text(hide + SCRIPT)
    assert run("double") == [b"10", b"0", b"0"]
    assert run("double") == [b"10", b"1", b"1"]
    assert list((tmp_path / "cache").rglob("*.nbc"))


def test_damaged_machine_code_is_compiled_again(run, tmp_path):
    run("double")
    (code,), (index,) = tmp_path.rglob("*.nbc"), tmp_path.rglob("*.nbi")
    data = bytearray(code.read_bytes())
    data[len(data) // 4] ^= 1
    code.write_bytes(data)
    assert run("double") == [b"10", b"0", b"0"]
    index.write_bytes(index.read_bytes()[:-20])
    assert run("double") == [b"10", b"0", b"0"]
    assert run("double") == [b"10", b"1", b"1"]


def test_a_cache_that_can_only_be_read_serves(run, tmp_path):
    """Root may write anywhere, so the script is told that nobody may."""
    run("double")
    refuse = "import os, tempfile\nos.access = lambda *given: False\n"
    refuse += "def refused(*given, **named): raise PermissionError\ntempfile.TemporaryFile = refused\n"
    (tmp_path / "script.py").write_text(refuse + SCRIPT)
    assert run("double") == [b"10", b"1", b"1"]


def test_the_time_of_a_file_does_not_matter(run, tmp_path):
    run("double")
    os.utime(tmp_path / "script.py", (1e9, 1e9))
    assert run("double") == [b"10", b"1", b"1"]
