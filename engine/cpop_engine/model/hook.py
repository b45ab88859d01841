"""An airline's own rule, as a Python function that the user names at run time."""

import functools
import math
import numbers
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Pairing


@dataclass(frozen=True, slots=True)
class Hook:
    """A file that defines `rule(pairing)`, which returns True (legal), False (illegal) or an extra cost of 0 or more.

    It can only forbid a pairing or make it dearer, so a bound proven without it still holds with it.
    """

    path: Path

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", Path(self.path))  # a script may give it as text

    def extra_cost(self, pairing: Pairing) -> float:
        """What the rule adds to a pairing's cost: infinity if it forbids the pairing."""
        rule = self.load()
        try:
            answer = rule(pairing)
        except (Exception, SystemExit) as error:
            raise CpopError(
                f"{self.path}: rule() failed with {error!r}. Mend it, or run without it.", "hook"
            ) from error
        if isinstance(answer, bool):
            return 0.0 if answer else math.inf
        if not isinstance(answer, numbers.Real) or not float(answer) >= 0:
            raise CpopError(f"{self.path}: rule() gave {answer!r}. Return True, False or a cost of 0 or more.", "hook")
        return float(answer)

    def load(self) -> Callable[[Pairing], object]:
        try:
            return _load(self.path, self.path.stat().st_mtime_ns)
        except OSError as error:
            raise CpopError(f"{self.path} cannot be read: {error.strerror}. Check the path.", "hook") from error


@functools.lru_cache(maxsize=8)
def _load(path: Path, modified: int) -> Callable[[Pairing], object]:
    try:
        rule: Callable[[Pairing], object] | None = runpy.run_path(str(path)).get("rule")
    except (Exception, SystemExit) as error:
        raise CpopError(f"{path} failed to load with {error!r}. Mend it, or run without it.", "hook") from error
    if not callable(rule):
        raise CpopError(f"{path} defines no function rule(pairing). Add one.", "hook")
    return rule
