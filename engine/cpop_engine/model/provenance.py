"""Who chose the values in a set of rules. Fitting needs to know, as it leaves the planner's own values alone."""

from collections.abc import Collection
from typing import NamedTuple


class Provenance(NamedTuple):
    """`stated` holds the keys that the planner's own file or flags state, even at their usual values.

    `fitted` holds each key that fitting has set, with the `repr` of the value that it gave it.
    """

    stated: tuple[str, ...] = ()
    fitted: tuple[tuple[str, str], ...] = ()

    def stating(self, *keys: str) -> "Provenance":
        return self._replace(stated=tuple(sorted({*self.stated, *keys})))

    def taking(self, other: "Provenance", keys: Collection[str]) -> "Provenance":
        """For rules that take these keys from other rules, such as a preset."""
        stated = [key for key in self.stated if key not in keys] + [key for key in other.stated if key in keys]
        fitted = [row for row in self.fitted if row[0] not in keys] + [row for row in other.fitted if row[0] in keys]
        return Provenance(tuple(sorted(stated)), tuple(sorted(fitted)))
