"""Starting the workers first of all: they take longer to load than the command takes to read its flags and files."""

import contextlib
import re
from collections.abc import Iterator

from cpop_engine.errors import CpopError
from cpop_engine.pool import Pool
from cpop_engine.protocol.settings import cores

_COMPUTING = ("solve", "enumerate")


@contextlib.contextmanager
def early_pool(arguments: list[str]) -> Iterator[Pool]:
    """A pool with the workers that these arguments seem to want. A wrong guess costs only time."""
    wanted = 0
    if len(arguments) > 1 and arguments[0] in _COMPUTING and "--help" not in arguments:
        given = re.search(r"--workers[= ](\d{1,3})\b", " ".join(arguments), re.ASCII)
        wanted = min(int(given[1]), cores()) if given else cores()
    try:
        pool = Pool(wanted)
    except CpopError:
        pool = Pool(0)  # the run will meet the same trouble, and tell of it
    with pool:
        yield pool
