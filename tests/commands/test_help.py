"""Help and completion."""

import pytest
from helpers import commands, spawn


@pytest.mark.parametrize("name", [name for name, _ in commands()])
def test_short_help_flag(rics, name):
    assert rics(*name.split()[1:], "-h").stdout.startswith("Usage: ")


@pytest.mark.parametrize("name", ["query", "evaluate", "import", "attach", "index"])
def test_a_long_command_has_every_flag_in_a_group(rics, name):
    assert rics(name, "--help").stdout.partition("Other options:")[2].split()[:3] == ["-h,", "--help", "Show"]


def test_shell_completion(monkeypatch):
    for name, value in {
        "_RICS_COMPLETE": "bash_complete",
        "COMP_WORDS": "rics query --goal re",
        "COMP_CWORD": "3",
    }.items():
        monkeypatch.setenv(name, value)
    assert spawn().communicate()[0].split() == ["plain,reach"]
