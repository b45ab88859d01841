"""Temporary files carry their program's machine and process id, so that those of a killed program can be removed."""

import os
import re
import socket
import zlib


def own_mark() -> str:
    """The text that this process puts into the names of its temporary files."""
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
