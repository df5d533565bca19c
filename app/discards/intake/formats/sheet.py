"""What every format is turned into: numbered rows of text cells that DuckDB can scan."""

import csv
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path

from discards.intake.formats.sources import MAX_CELL_BYTES, cell_too_large, require_width
from discards.store.database import Database

HEAD_ROWS = 200
"""How far down a header is looked for, in rows that are not blank lines."""

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a workbook's formula that was saved without its result."""

Record = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""


class Sheet(ABC):
    """A workbook's sheet, a Parquet file, or a text file split at one delimiter."""

    name: str | None = None
    delimiter: str | None = None
    """None where cells have types of their own, so that a point is always a decimal point."""
    in_utc: frozenset[int] = frozenset()
    """Columns of instants that are given in UTC, for want of a local zone."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    @abstractmethod
    def records(self, after: int) -> Iterator[Record]:
        """The rows that start below a line."""

    @cached_property
    def head(self) -> list[Record]:
        return list(islice(self.records(0), HEAD_ROWS))

    def is_of_guessed_encoding(self) -> bool:
        """Whether any of it is read as Windows-1252 for want of a mark or an option."""
        return False

    def unmerge(self, columns: Collection[int]) -> None:  # noqa: B027
        """Give a cell that is merged down these columns to each of its rows."""

    def show_formats(self, columns: Collection[int]) -> None:  # noqa: B027
        """Give these columns' numbers with what their formats add, as in 12.5%."""

    def stage(self, database: Database, table: str, after: int, width: int, select: str) -> str:
        """Put the rows below a line in a temporary table, and return SQL that reads it.

        ``select`` is over ``cell_count`` and the cells ``c0``, ``c1``..., which are NULL where
        empty. The result has ``line`` as well.
        """
        return self._stage(database, table, self.records(after), width, select)

    def _stage(
        self, database: Database, table: str, records: Iterable[Record], width: int, select: str
    ) -> str:
        rows = self._spool(records, width)
        database.sql(
            f"CREATE OR REPLACE TEMP TABLE {table} AS SELECT line, {select} FROM {rows}",
            [literal_path(self.scratch)],
        )
        return f"SELECT * FROM {table}"

    def _spool(self, records: Iterable[Record], width: int) -> str:
        """Write rows to the scratch file. Returns SQL that reads them, given that file's path."""
        longest = 0
        with self.scratch.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)
            for line, cells in records:
                size = len("".join(cells))
                longest = max(longest, size)
                if size > MAX_CELL_BYTES // 4 and any(
                    len(cell.encode()) > MAX_CELL_BYTES for cell in cells
                ):
                    raise cell_too_large(line, self.name)
                count = len(cells)
                if count != width:
                    require_width(count, line, self.name)
                    if count > width and not "".join(cells[width:]).strip():
                        count = width
                    cells = (cells + [""] * width)[:width]
                writer.writerow([line, count, *cells])
        limit = 4 * (longest + width) + 1024
        return read_csv(
            {"line": "BIGINT", "cell_count": "INTEGER"} | cell_columns(width),
            f"delim = ',', max_line_size = {limit}, buffer_size = {max(2**20, 4 * limit)}",
        )


def literal_path(path: Path) -> str:
    """DuckDB would take some characters of a path as wildcards."""
    return "".join(f"[{c}]" if c in "*?[" else c for c in str(path.resolve()))


def cell_columns(width: int) -> dict[str, str]:
    return {f"c{at}": "VARCHAR" for at in range(width)}


def read_csv(columns: dict[str, str], options: str) -> str:
    """Nothing is left to DuckDB's guesses. The path is a parameter."""
    return (
        f"read_csv(?, columns = {columns}, header = false, auto_detect = false, quote = '\"', "
        f"escape = '\"', new_line = '\\n', compression = 'none', hive_partitioning = false, "
        f"{options})"
    )
