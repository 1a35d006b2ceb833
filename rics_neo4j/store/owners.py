"""Who holds a lease, and whether they can still be at work."""

import os
import socket

import psutil

live_tokens: set[str] = set()
"""The leases that this process holds."""


def this_process() -> str:
    return f"process {os.getpid()} on {socket.gethostname()}"


def has_ended(owner: str, token: str) -> bool:
    """Whether a lease's owner has ended.

    True only for an owner on this machine that is known to be gone, so that nobody need wait for its lease.
    """
    if owner == this_process():
        return token not in live_tokens
    pid, _, host = owner.removeprefix("process ").partition(" on ")
    if host != socket.gethostname() or not pid.isdecimal():
        return False
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)
