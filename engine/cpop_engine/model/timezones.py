"""Time zones by name, from the newer of the system's zone files and the `tzdata` package."""

import functools
import re
import zoneinfo
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from zoneinfo import ZoneInfo

_NAME = re.compile(r"[\w+-]+(/[\w+-]+)*")


class _PackagedZone(ZoneInfo):
    """A zone from the package. It is sent to another process by name, which a zone read from a file cannot be."""

    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        return time_zone, (self.key,)


@functools.cache
def time_zone(name: str) -> ZoneInfo:
    """The zone with this IANA name. It raises `KeyError`, `ValueError` or `OSError` if there is none."""
    if _NAME.fullmatch(name) and not _system_is_newer():
        packaged = resources.files("tzdata").joinpath("zoneinfo", *name.split("/"))
        if packaged.is_file():
            with packaged.open("rb") as file:
                return _PackagedZone.from_file(file, key=name)
    return ZoneInfo(name)


def _system_is_newer() -> bool:
    """Whether the folder that Python searches first states a later release than the package's."""
    import tzdata

    folder = next((Path(path) for path in zoneinfo.TZPATH if Path(path).is_dir()), None)
    return folder is not None and _release(folder) > tzdata.IANA_VERSION


@functools.cache
def _release(folder: Path) -> str:
    """The release of a folder of zone files, such as 2025b, or nothing if it does not say."""
    for name in ("tzdata.zi", "+VERSION"):
        try:
            with (folder / name).open(encoding="ascii", errors="replace") as file:
                if release := re.search(r"\d{4}[a-z]+", file.readline()):
                    return release[0]
        except OSError:
            continue
    return ""
