"""Any delimited text or workbook, however it was saved, as rows of text cells."""

from pathlib import Path

from cpop_engine.formats.tables.delimited import delimited_table, with_cells_split
from cpop_engine.formats.tables.source import Source
from cpop_engine.formats.tables.table import Table
from cpop_engine.formats.tables.workbook import workbook_tables

__all__ = ["Source", "Table", "read_tables", "tables_of"]


def read_tables(path: str | Path, encoding: str = "") -> list[Table]:
    """One table for a text file, or one for each sheet of a workbook. The content decides which, not the suffix."""
    return tables_of(Source(Path(path), encoding))


def tables_of(source: Source) -> list[Table]:
    """The tables of a file that is already open."""
    tables = workbook_tables(source) if source.is_workbook else [delimited_table(source)]
    return list(map(with_cells_split, tables))
