"""Compiling ahead."""

import os
import subprocess
import sys

from helpers import ROOT

_SCRIPT = """
import gc, numba, pkgutil, rics_neo4j
from rics_neo4j.api.preparing import ALL_SETS
from rics_neo4j.store.client.statements import Statement

def loaded():
    kernels = (item for item in gc.get_objects() if isinstance(item, numba.core.dispatcher.Dispatcher))
    return {(kernel.__name__, str(signature)) for kernel in kernels for signature in kernel.signatures}

for name in ALL_SETS:
    pkgutil.resolve_name(name)()
before = loaded()
with rics_neo4j.connect() as database:
    graph = database.graph("g")
    graph.import_from(*rics_neo4j.generate("ring", users=2000))
    graph.index()
    graph.query(center=7, explain=True, simulate=10, shield=10, top=2, verify=True)
    graph.query(target=range(0, 2000, 9), budget=3, costs={1: 2}, include=[1], relaxed=True)
    graph.query(target=range(0, 2000, 9), goal="reach", k=3, size=4, without=[5], time_limit=1)
    graph.query(target=[3, 4], goal="protect", k=3, size=4, sources=[900], time_limit=1)
    graph.query(center=7, k=30)
    database._connection.execute(Statement("MATCH (u:RicsUser {id: '900'})-[r]-() WITH r LIMIT 1 DELETE r"))
    assert graph.index(if_stale=True).refreshed
    graph.query(center=7, members=[500, 501])
print(sorted(name for name, _ in loaded() - before))
"""


def test_nothing_is_left_to_compile(database, tmp_path):
    environment = {"PYTHONPATH": str(ROOT)}
    printed = subprocess.check_output([sys.executable, "-c", _SCRIPT], cwd=tmp_path, env=os.environ | environment)
    assert printed.strip() == b"[]"
