"""Telling a file's format by its content, and reading those whose cells have types."""

import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from discards.intake.delimited import text_sheets
from discards.intake.problems import Unreadable
from discards.intake.sheet import Record, Sheet
from discards.intake.sources import (
    MAX_CELL_BYTES,
    cell_too_large,
    require_size,
    require_width,
)
from discards.store.database import Database

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook


def sheets_of(database: Database, path: Path, encoding: str | None, scratch: Path) -> list[Sheet]:
    with path.open("rb") as stream:
        start = stream.read(8)
    if not start:
        raise Unreadable("no-rows", "the file is empty.")
    if start.startswith(b"PAR1"):
        return [ParquetSheet(database, path, scratch)]
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook_sheets(path, scratch)
    return text_sheets(path, encoding, scratch)


def _workbook_sheets(path: Path, scratch: Path) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                require_size(sum(member.file_size for member in archive.infolist()))
        with path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise _damaged_workbook(error) from None
    return [WorkbookSheet(workbook, name, scratch) for name in workbook.sheet_names]


def _damaged_workbook(error: Exception) -> Unreadable:
    return Unreadable(
        "damaged-file",
        f"this cannot be read as a workbook ({error}). If it is a zip file, unpack it; if it has "
        "a password or is damaged, save it again as plain xlsx.",
    )


class WorkbookSheet(Sheet):
    name: str

    def __init__(self, workbook: "CalamineWorkbook", name: str, scratch: Path) -> None:
        super().__init__(scratch)
        self.workbook, self.name = workbook, name

    @cached_property
    def _rows(self) -> list[list[Any]]:
        from python_calamine import CalamineError

        try:
            sheet = self.workbook.get_sheet_by_name(self.name)
            require_width(sheet.end[1] + 1 if sheet.end else 0, None, self.name)
            return sheet.to_python(skip_empty_area=False)
        except CalamineError as error:
            raise _damaged_workbook(error) from None

    def records(self, after: int) -> Iterator[Record]:
        for line, row in enumerate(self._rows[after:], after + 1):
            cells = [_cell_text(cell) for cell in row]
            if any(cells):
                yield line, cells


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).replace("\r\n", "\n").replace("\r", "\n")


class ParquetSheet(Sheet):
    """Lines are numbered as if the file were CSV: the first row is line 2."""

    def __init__(self, database: Database, path: Path, scratch: Path) -> None:
        super().__init__(scratch)
        # DuckDB takes these characters in a path as wildcards.
        self.path = "".join(f"[{c}]" if c in "*?[" else c for c in str(path.resolve()))
        try:
            described = database.table(f"DESCRIBE FROM {_PARQUET}", [self.path]).rows
            size = database.value(
                "SELECT sum(total_uncompressed_size) FROM parquet_metadata(?)", [self.path]
            )
        except duckdb.Error as error:
            raise _damaged_parquet(error) from None
        require_size(size or 0)
        require_width(len(described), None)
        self.columns = [(name, type) for name, type, *_ in described]

    def records(self, after: int) -> Iterator[Record]:
        yield 1, [name for name, _ in self.columns]

    def stage(self, database: Database, table: str, after: int, width: int, select: str) -> str:
        cells = []
        for at, (_, type) in enumerate(self.columns):
            text = f"#{at + 1}::VARCHAR"
            if type in ("FLOAT", "DOUBLE") or type.startswith("DECIMAL"):
                # A whole-number column with blanks is often written as floats, with NaN.
                text = rf"nullif(regexp_replace({text}, '\.0+$', ''), 'nan')"
            cells.append(f"nullif({text}, '') AS c{at}")
        longest = ", ".join(f"strlen(c{at})" for at in range(width))
        try:
            database.execute(
                f"""
                CREATE TEMP TABLE {table} AS
                SELECT row_number() OVER () + 1 AS line, greatest({longest}) AS longest, {select}
                FROM (SELECT {width} AS cell_count, {", ".join(cells)} FROM {_PARQUET})
                """,
                [self.path],
            )
        except (duckdb.InvalidInputException, duckdb.ConversionException) as error:
            raise _damaged_parquet(error) from None
        if line := database.value(
            f"SELECT min(line) FROM {table} WHERE longest > {MAX_CELL_BYTES}"
        ):
            raise cell_too_large(line)
        return f"SELECT * FROM {table}"


_PARQUET = "read_parquet(?, hive_partitioning = false)"


def _damaged_parquet(error: duckdb.Error) -> Unreadable:
    cause = str(error).splitlines()[0]
    return Unreadable("damaged-file", f"the Parquet file is damaged ({cause}). Get a fresh copy.")
