"""Who chose the values in a set of rules. Fitting needs to know, as it leaves the planner's own values alone."""

from typing import NamedTuple


class Provenance(NamedTuple):
    """`stated` holds the keys that the planner's own file or flags state, even at their usual values.

    `fitted` holds each key that fitting has set, with the `repr` of the value that it gave it.
    """

    stated: tuple[str, ...] = ()
    fitted: tuple[tuple[str, str], ...] = ()

    def stating(self, *keys: str) -> "Provenance":
        return self._replace(stated=tuple(sorted({*self.stated, *keys})))
