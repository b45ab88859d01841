"""Temporary files bear their program's mark, so that a later one can tell which were left by a kill."""

import os
import re
import socket
import zlib


def own_mark() -> str:
    return f"{_machine()}-{os.getpid()}-"


def is_abandoned(name: str) -> bool:
    """Whether a name bears the mark of a program on this machine that has ended."""
    if not (owner := re.search(rf"{_machine()}-(\d{{1,9}})-", name)):
        return False
    import psutil

    return not psutil.pid_exists(int(owner[1]))


def _machine() -> str:
    """Process ids mean nothing on another machine, and machines can share a folder."""
    return f"{zlib.crc32(socket.gethostname().encode(errors='replace')):08x}"
