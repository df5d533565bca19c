"""Tables as CSV, JSON, Parquet and xlsx files."""

import io
from collections.abc import Mapping
from datetime import UTC
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler

from discards.errors import DiscardsError
from discards.outputs.targets import drafts_of
from discards.outputs.terminal import as_csv, as_json, spreadsheet_text
from discards.store.database import Database, as_list
from discards.store.duckdb_files import storage_faults
from discards.store.result_table import Table
from discards.wording import did_you_mean

WORKBOOK, STOCK_SYNTHESIS = "xlsx", "stock-synthesis"
_ENDINGS = {
    "csv": (".csv",),
    "excel-csv": (".csv",),
    "json": (".json",),
    "parquet": (".parquet",),
    WORKBOOK: (".xlsx",),
    STOCK_SYNTHESIS: (".ss", ".dat"),
}
_SHEET_ROWS, _CELL_CHARACTERS, _WIDEST_COLUMN = 1_048_576, 32_767, 60

# Declared, so that a column that happens to be blank keeps its type from one export to the next.
_COLUMNS_BY_TYPE: dict[Any, str] = {
    sa.BigInteger(): "estimate_id assumption_id load_id from_estimate_id year first_year last_year "
    "version",
    sa.Double(): "value se lower upper cv",
    sa.Boolean(): "is_total is_complete",
    sa.DateTime(timezone=True): "created_at recorded_at",
}
_TYPES = {name: type for type, names in _COLUMNS_BY_TYPE.items() for name in names.split()}


def format_of(target: Path, given: str | None) -> str:
    """A format that is given goes with any name but another format's."""
    implied = [name for name, endings in _ENDINGS.items() if target.suffix.lower() in endings]
    if given is None and not implied:
        raise DiscardsError(
            f"The name {target.name} does not give the format. End it in .csv, .json, .parquet, "
            ".xlsx or .ss, or add --format."
        )
    if given is not None and given not in _ENDINGS:
        raise DiscardsError(f'An export has no format "{given}".{did_you_mean(given, _ENDINGS)}')
    if given and implied and given not in implied:
        raise DiscardsError(f"End the name in {_ENDINGS[given][0]} for the format {given}.")
    return given or implied[0]


def write_tables(
    database: Database, target: Path, format: str, tables: Mapping[str, Table]
) -> None:
    """Only a workbook takes more than one table."""
    tables = {name: _in_utc(table) for name, table in tables.items()}
    first = next(iter(tables.values()))
    with drafts_of([target], database.path) as [draft]:
        if format == "parquet":
            with storage_faults(target):
                _write_parquet(database, draft, first)
        elif format == WORKBOOK:
            draft.write_bytes(_workbook(tables))
        elif format == "json":
            draft.write_bytes(as_json(first).encode())
        else:
            draft.write_bytes(as_csv(first, for_excel=format == "excel-csv").encode())


def _in_utc(table: Table) -> Table:
    rows = table.rows
    for at, name in enumerate(table.columns):
        if isinstance(_TYPES.get(name), sa.DateTime):
            rows = [
                (*row[:at], row[at] and row[at].astimezone(UTC), *row[at + 1 :]) for row in rows
            ]
    return Table(table.columns, rows)


class _ToParquet(sa.Executable, sa.ClauseElement):
    inherit_cache = False

    def __init__(self, rows: sa.Select[Any], file: Path) -> None:
        self.rows, self.file = rows, sa.literal(str(file))


@compiles(_ToParquet)
def _copy_statement(copy: _ToParquet, compiler: SQLCompiler, **options: Any) -> str:
    rows, file = (compiler.process(part, **options) for part in (copy.rows, copy.file))
    return f"COPY ({rows}) TO {file} (FORMAT parquet)"


def _write_parquet(database: Database, draft: Path, table: Table) -> None:
    columns = [
        sa.cast(sa.func.unnest(as_list(row[at] for row in table.rows)), _TYPES.get(name, sa.String))
        for at, name in enumerate(table.columns)
    ]
    named = [column.label(name) for column, name in zip(columns, table.columns, strict=True)]
    database.execute(_ToParquet(sa.select(*named), draft))


def _workbook(tables: Mapping[str, Table]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    options = {
        "in_memory": True,
        "remove_timezone": True,
        "default_date_format": "yyyy-mm-dd hh:mm",
    }
    with Workbook(content, options) as book:
        bold = book.add_format({"bold": True})
        # Without the mark, a cell becomes a formula as soon as someone edits it.
        marked_as_text = book.add_format({"quote_prefix": True})
        for name, table in tables.items():
            _require_room(name, table)
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, table.columns, bold)
            for line, row in enumerate(table.rows, 1):
                for at, cell in enumerate(row):
                    if isinstance(cell, str):
                        text = spreadsheet_text(cell)
                        if text.startswith("'") and not cell.startswith("'"):
                            sheet.write_string(line, at, text[1:], marked_as_text)
                        else:
                            sheet.write_string(line, at, text)
                    elif cell is not None:
                        sheet.write(line, at, cell)
            for at, cells in enumerate(zip(table.columns, *table.rows, strict=True)):
                sheet.set_column(at, at, min(_WIDEST_COLUMN, max(map(_width, cells)) + 3))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    return content.getvalue()


def _width(cell: Any) -> int:
    return len(cell) if isinstance(cell, str) else min(len(str(cell or "")), 16)


def _require_room(name: str, table: Table) -> None:
    """XlsxWriter would drop the excess in silence."""
    longest = max((_width(cell) for row in table.rows for cell in row), default=0)
    if len(table.rows) >= _SHEET_ROWS or longest > _CELL_CHARACTERS:
        raise DiscardsError(
            f"The {name} do not fit a worksheet, which holds {_SHEET_ROWS:,} rows and "
            f"{_CELL_CHARACTERS:,} characters a cell. Export them as CSV or Parquet."
        )
