"""The version of the program that is installed."""

import functools

DISTRIBUTION = "cpop-planner"


@functools.cache
def version() -> str:
    from importlib import metadata

    return metadata.version(DISTRIBUTION)
