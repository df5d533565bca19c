"""Text files: their encodings, their line ends, and splitting them into cells."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from discards.intake.formats.encodings import WESTERN, wide_encoding
from discards.intake.formats.sheet import (
    HEAD_ROWS,
    Record,
    Sheet,
    cell_columns,
    literal_path,
    read_csv,
)
from discards.intake.formats.sources import MAX_CELL_BYTES, cell_too_large
from discards.intake.problems import Unreadable
from discards.store.database import Database

if TYPE_CHECKING:
    from _csv import Reader

LARGE_BYTES = 2**20
"""From this size on, DuckDB splits the file."""

_BLOCK = 2**18
_LONGEST_LINE = 2**24
_FOOTER_LINES = 50


def text_sheets(path: Path, encoding: str | None, scratch: Path) -> list[Sheet]:
    """The file under each delimiter that it might have. The header decides between them."""
    with path.open("rb") as stream:
        start = stream.read(2**16)
    encoding = encoding or wide_encoding(start)
    sample = start.decode(encoding or "latin-1", "replace")
    if "\0" in sample:
        raise Unreadable(
            "unknown-format", "this is not text, a workbook or Parquet. Save it as CSV or xlsx."
        )
    delimiters = sorted((mark for mark in ",;\t|" if mark in sample), key=sample.count)[::-1]
    return [TextSheet(path, encoding, delimiter, scratch) for delimiter in delimiters or [","]]


class TextSheet(Sheet):
    delimiter: str

    def __init__(self, path: Path, encoding: str | None, delimiter: str, scratch: Path) -> None:
        super().__init__(scratch)
        self.path, self.encoding, self.delimiter = path, encoding, delimiter

    @cached_property
    def head(self) -> list[Record]:
        # Line by line, so that a stray quotation mark in a title cannot swallow the header.
        # A line is joined to the next few only where that makes a well-formed row.
        with self._open() as stream:
            lines = list(islice(self._lines(stream), 2 * HEAD_ROWS))
        head: list[Record] = []
        at = 0
        while at < len(lines) and len(head) < HEAD_ROWS:
            reader = self._reader(lines[at : at + 20])
            try:
                cells, used = next(reader), reader.line_num
            except csv.Error:
                cells, used = lines[at].rstrip("\n").split(self.delimiter), 1
            if cells:
                head.append((at + 1, cells))
            at += used
        return head

    def records(self, after: int) -> Iterator[Record]:
        with self._open() as stream:
            yield from self._split(islice(self._lines(stream), after, None), after)

    def is_of_guessed_encoding(self) -> bool:
        if self.encoding is None:
            try:
                with self.path.open(encoding="utf-8") as stream:
                    deque(iter(lambda: stream.read(_BLOCK), ""), maxlen=0)
            except UnicodeError:
                return True
        return False

    def stage(self, database: Database, table: str, after: int, width: int, select: str) -> str:
        """DuckDB gives no line numbers, so its rows are kept only if there is one to a line."""
        is_large = self.path.stat().st_size >= LARGE_BYTES and width > 1
        for path, skip, count, footer in self._bodies(after, width) if is_large else ():
            options = f"delim = '{self.delimiter}', skip = {skip}, max_line_size = {MAX_CELL_BYTES}"
            rows = read_csv(cell_columns(width), f"{options}, ignore_errors = true")
            staged = database.sql(
                f"CREATE OR REPLACE TEMP TABLE {table} AS "
                f"SELECT {select} FROM (SELECT *, {width} AS cell_count FROM {rows})",
                [literal_path(path)],
            ).scalar()
            if path != self.path:
                path.unlink()
            if staged == count > 0:
                first = database.sql(f"SELECT rowid FROM {table} LIMIT 1").scalar()
                rows = f"SELECT rowid - {first} + {after + 1} AS line, * FROM {table}"
                if not footer:
                    return rows
                last = self._split(footer, after + count)
                end = self._stage(database, f"{table}_end", last, width, select)
                return f"{rows} UNION ALL {end}"
            database.sql(f"DROP TABLE {table}")
        return super().stage(database, table, after, width, select)

    def _bodies(self, after: int, width: int) -> Iterator[tuple[Path, int, int, list[str]]]:
        """Files for DuckDB to try, each with the lines to skip, to find, and left for Python."""
        if after == 1 and (count := self._plain_lines(width)):
            yield self.path, 1, count - 1, []
        copy = self.scratch.with_suffix(".body")
        yield copy, 0, *self._copy_body(copy, after, width)

    def _plain_lines(self, width: int) -> int:
        """How many lines the file has, if it is ASCII that needs no copying; or else 0."""
        if self.encoding or not str(self.path.resolve()).isprintable():
            return 0
        count, end = 0, b""
        with self.path.open("rb") as stream:
            while block := stream.read(_BLOCK):
                if not block.isascii() or b"\r" in block or b"\0" in block:
                    return 0
                count, end = count + block.count(b"\n"), end[-(2**12) :] + block
        last = end.removesuffix(b"\n").rsplit(b"\n", _FOOTER_LINES)[1:]
        has_notes = any(line.count(self.delimiter.encode()) < width - 1 for line in last)
        return 0 if has_notes else count + (not end.endswith(b"\n"))

    def _copy_body(self, target: Path, after: int, width: int) -> tuple[int, list[str]]:
        """Write UTF-8 with one kind of line end. The last lines, often notes, are kept back."""
        count, footer = 0, ""
        empty_row = f"\n{self.delimiter * (width - 1)}\n"
        with self._open() as stream, target.open("wb") as copy:
            deque(islice(self._lines(stream), after), maxlen=0)
            while block := self._read(stream):
                text = footer + block
                cut = len(text)
                for _ in range(_FOOTER_LINES):
                    cut = max(text.rfind("\n", 0, cut), 0)
                cut += bool(cut)
                text, footer = text[:cut], text[cut:]
                if len(footer) > _LONGEST_LINE:
                    return -1, []
                count += text.count("\n")
                if re.search("\n\n", text) or text.startswith("\n"):
                    text = f"\n{text}".replace("\n\n", empty_row).replace("\n\n", empty_row)[1:]
                copy.write(text.encode())
        return count, list(io.StringIO(footer))

    def _split(self, lines: Iterable[str], after: int) -> Iterator[Record]:
        reader = self._reader(lines)
        line = after + 1
        try:
            for cells in reader:
                if after + reader.line_num > line:
                    self._require_no_swallowed_row(cells, line)
                if cells:
                    yield line, cells
                line = after + reader.line_num + 1
        except csv.Error as error:
            if "field limit" in str(error):
                raise cell_too_large(line) from None
            raise _stray_quote(line) from None

    def _require_no_swallowed_row(self, cells: list[str], line: int) -> None:
        """Two stray quotation marks, such as ditto marks, make one cell of the rows between."""
        for cell in cells:
            parts = cell.split("\n")
            if len(parts) > 1 and cell.count(self.delimiter) >= max(len(cells) - 1, 2) * (
                len(parts) - 1
            ):
                raise _stray_quote(line)

    def _reader(self, lines: Iterable[str]) -> "Reader":
        return csv.reader(lines, delimiter=self.delimiter, strict=True, skipinitialspace=True)

    def _open(self) -> TextIO:
        encoding, errors = (self.encoding, "strict") if self.encoding else WESTERN
        return self.path.open(encoding=encoding, errors=errors)

    def _lines(self, stream: TextIO) -> Iterator[str]:
        number = 0
        while line := self._read(stream, by_line=True):
            number += 1
            if len(line) == _LONGEST_LINE:
                raise cell_too_large(number)
            yield line

    def _read(self, stream: TextIO, by_line: bool = False) -> str:
        try:
            text = stream.readline(_LONGEST_LINE) if by_line else stream.read(_BLOCK)
        except UnicodeError:
            raise Unreadable(
                "bad-encoding",
                f"the file is cut short or is not {self.encoding}. Check it, or give --encoding.",
            ) from None
        if "\0" in text:
            raise Unreadable("damaged-file", "the text holds zero bytes. Get a fresh copy.")
        return text


def _stray_quote(line: int) -> Unreadable:
    return Unreadable(
        "stray-quote",
        "a quotation mark opens a cell here and does not close it. Remove the mark, or quote the "
        'whole cell and double the marks inside it: "5"" hook".',
        line,
    )
