"""Reading a layout column by column."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from cpop_engine.formats.formulas import unescape
from cpop_engine.formats.names import BLANKS, read_name
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.tables.progress import checked

K = TypeVar("K")
V = TypeVar("V")


def each(read: Callable[[K], V], values: list[K]) -> list[V]:
    """Read each distinct value once: a schedule repeats itself a great deal."""
    known = {value: read(value) for value in checked(set(values))}
    if len(known) == 1:
        return [known[values[0]]] * len(values)
    return list(map(known.__getitem__, values))


@dataclass
class ColumnReader:
    """What the readers of a layout's columns share. `faults` has the first fault of each row, by its index."""

    layout: Layout
    options: ImportOptions
    findings: Findings
    faults: dict[int, str]

    def names(self, role: str) -> list[str]:
        """The role's cells as names, with blanks for placeholders."""
        return each(lambda cell: unescape(read_name(cell)), self.layout.cells(role))

    def require(self, role: str, values: Iterable[object], wanted: str, optional: bool = False) -> None:
        """Fault each row whose cell gave no value. If `optional`, a blank cell is no fault."""
        if role not in self.layout.roles:
            return
        values = list(values)
        if all(values):
            return
        heading = self.layout.heading(role)
        for index, (cell, value) in enumerate(checked(zip(self.layout.cells(role), values, strict=True))):
            if (value is None or value == "") and not (optional and cell in BLANKS):
                fault = f"{heading} is {cell[:40]!r}, which is not {wanted}" if cell else f"{heading} is empty"
                self.faults.setdefault(index, fault)
