"""Run a command, but signal this process just before its Nth commit: `stop_at.py SIGNAL N WORDS...`."""

import itertools
import os
import signal
import sys

from rics_neo4j.commands import main
from rics_neo4j.store import annotations, importing, sweep
from rics_neo4j.store.connection import Connection

name, fatal = sys.argv.pop(1), int(sys.argv.pop(1))
commits, write = itertools.count(1), Connection.write
# Two batches a phase, so that a phase can be left half done.
importing._USERS = annotations._BATCH = sweep._NODES = 9
importing._EDGES = 20


def signalling(connection, work, **options):
    def then_signal(transaction):
        result = work(transaction)
        if next(commits) == fatal:
            os.kill(os.getpid(), signal.Signals[name])
        return result

    return write(connection, then_signal, **options)


signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
Connection.write = signalling
main()
