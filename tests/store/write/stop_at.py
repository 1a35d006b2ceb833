"""Run a command, but signal it at its Nth commit: `stop_at.py SIGNAL WORDS...`.

For each N on standard input, the command runs in a fork of this process, which spares it Python's imports.
Its exit code goes to standard output. The signal comes just before the commit, or for -N just after it.
"""

import importlib
import itertools
import os
import signal
import sys
import threading

from rics_neo4j.commands import main
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.write import annotations, importing, old_users

fatal_signal = signal.Signals[sys.argv.pop(1)]
commits, write = itertools.count(1), Connection.write
# Two batches a phase, so that a phase can be left half done.
importing._USERS = annotations._BATCH = old_users.NODES = 9
importing._EDGES = 20


def send():
    if fatal_signal == signal.SIGSTOP:  # Sent to the process, it may go to another thread while this one commits.
        signal.raise_signal(fatal_signal)
    else:
        os.kill(os.getpid(), fatal_signal)


def signalling(connection, work, **options):
    if threading.current_thread().name == "rics-lease":  # Renewals come by the clock, and would shift the count.
        return write(connection, work, **options)
    number = next(commits)

    def then_signal(transaction):
        result = work(transaction)
        if number == fatal_commit:
            send()
        return result

    result = write(connection, then_signal, **options)
    if number == -fatal_commit:
        send()
    return result


signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
Connection.write = signalling
for module in ("api.database", "files.read", "api.upkeep.indexer"):
    importlib.import_module(f"rics_neo4j.{module}")
for line in sys.stdin:
    fatal_commit = int(line)
    if not os.fork():
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        main()
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
