"""Compiling in helper processes. The sets here only note who ran them."""

import os
import subprocess
import sys

import psutil
import pytest
from helpers import ROOT, wait_for

SETS = """
import os, pathlib, time

def note(name):
    pathlib.Path(f"{name}.{os.getpid()}.ran").touch()

def first():
    note("first")
    wait_for("second")

def second():
    note("second")
    wait_for("first")

def wait_for(name):
    for _ in range(3000):
        if any(pathlib.Path().glob(f"{name}.*")):
            return
        time.sleep(0.02)

def endless():
    note("endless")
    time.sleep(600)

def faulty():
    note("faulty")
    raise ValueError("no such kernel")
"""
PRELUDE = "from rics_neo4j.kernels.ahead import *\n"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "sets.py").write_text(SETS)
    own = {"RICS_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT), "NUMBA_NUM_THREADS": "2"}
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return lambda code: subprocess.Popen(
        [sys.executable, "-c", PRELUDE + code], cwd=tmp_path, env=os.environ | own, **pipes
    )


def runs(folder, name):
    return [int(path.name.split(".")[1]) for path in folder.glob(f"{name}.*.ran")]


def test_two_sets_are_compiled_at_once_and_only_once(start, tmp_path):
    racers = [start("compile_once(['sets:first', 'sets:second'])") for _ in range(2)]
    assert [(racer.communicate()[1], racer.returncode) for racer in racers] == [("", 0)] * 2
    (first,), (second,) = runs(tmp_path, "first"), runs(tmp_path, "second")
    assert first != second


def test_a_fault_in_a_helper_comes_to_light_in_the_caller(start, tmp_path):
    caller = start("compile_once(['sets:faulty'])")
    assert "no such kernel" in caller.communicate()[1] and caller.pid in runs(tmp_path, "faulty")


@pytest.mark.parametrize("killed", [False, True])
def test_a_helper_ends_with_its_caller(start, tmp_path, killed):
    caller = start("start_compiling(['sets:endless']); sys.stdin.read()")
    helper = psutil.Process(wait_for(lambda: runs(tmp_path, "endless"))[0])
    if killed:
        caller.kill()
    caller.communicate("")
    wait_for(lambda: not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE)
