"""Excel workbooks, as sheets of text."""

import re
import zipfile
from collections.abc import Collection, Iterator
from datetime import datetime, time
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from discards.intake.formats.number_formats import telling_formats
from discards.intake.formats.sheet import UNCALCULATED, Record, Sheet
from discards.intake.formats.sources import require_size, require_width
from discards.intake.problems import Unreadable

_FAULTS = (CalamineError, zipfile.BadZipFile, ElementTree.ParseError, KeyError)
_ERROR = re.compile(rb'<c (?=[^>]*t="e")[^>]*?r="([A-Z]+)(\d+)"[^>]*[^/]>.*?<v>([^<]*)')
_NO_RESULT = re.compile(
    rb'<c (?![^>]*t="str")[^>]*?r="([A-Z]+)(\d+)"[^>]*><f(?:[^>]*/>|[^<]*</f>)'
    rb"(?:<v ?/>|<v></v>)?</c>"
)
_FILLED = rb'<(?:\w+:)?c (?:[^>]*? )?r="(%b)(\d+)"[^>]*(?<!/)>(?!</)'
_STYLED = rb'<(?:\w+:)?c (?=(?:[^>]*? )?s="(%b)")(?:[^>]*? )?r="([A-Z]+)(\d+)"'
_MOST_EMPTY_CELLS = 20_000_000


def workbook_sheets(path: Path, scratch: Path) -> list[Sheet]:
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                require_size(sum(member.file_size for member in archive.infolist()))
        with path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
    except _FAULTS as error:
        raise _damaged(error) from None
    if not workbook.sheet_names:
        raise Unreadable("no-rows", "the workbook has no sheet.")
    return [WorkbookSheet(path, workbook, name, scratch) for name in workbook.sheet_names]


class WorkbookSheet(Sheet):
    name: str

    def __init__(self, path: Path, workbook: CalamineWorkbook, name: str, scratch: Path) -> None:
        super().__init__(scratch)
        self.path, self.workbook, self.name = path, workbook, name

    def records(self, after: int) -> Iterator[Record]:
        for line, row in enumerate(self._rows[after:], after + 1):
            cells = [_cell_text(cell) for cell in row]
            if any(cells):
                yield line, cells

    def unmerge(self, columns: Collection[int]) -> None:
        rows = self._rows
        for (top, left), (bottom, _) in self._merged:
            for row in rows[top + 1 : bottom + 1]:
                if left in columns and any(cell != "" for cell in row):
                    row[left] = rows[top][left]

    def show_formats(self, columns: Collection[int]) -> None:
        try:
            formats = telling_formats(styles) if (styles := self._member("styles.xml")) else {}
        except _FAULTS as error:
            raise _damaged(error) from None
        if not formats:
            return
        rows, wanted = self._rows, b"|".join(b"%d" % style for style in formats)
        for style, letters, line in re.findall(_STYLED % wanted, self._markup()):
            row, at = int(line) - 1, _column_number(letters) - 1
            if at in columns and row < len(rows) and type(rows[row][at]) in (int, float):
                rows[row][at] = formats[int(style)].shown(rows[row][at])

    def _require_no_far_cell(self, markup: bytes) -> None:
        """One stray cell can make a sheet of billions. Only a large sheet is searched whole."""
        wide = re.findall(_FILLED % b"[A-Z]{2,3}", markup)
        right = max(wide, key=lambda cell: _column_number(cell[0]), default=(b"Z", b"1"))
        width = _column_number(right[0])
        require_width(width, int(right[1]), self.name)
        last_row = re.match(rb'row [^>]*?\br="(\d+)"', markup[markup.rfind(b"row r=") :])
        if last_row and int(last_row[1]) * width <= _MOST_EMPTY_CELLS:
            return
        cells = re.findall(_FILLED % b"[A-Z]+", markup)
        if not cells:
            return
        right = max(cells, key=lambda cell: _column_number(cell[0]))
        bottom = max(cells, key=lambda cell: int(cell[1]))
        if _column_number(right[0]) * int(bottom[1]) - 10 * len(cells) > _MOST_EMPTY_CELLS:
            names = dict.fromkeys(b"".join(cell).decode() for cell in (bottom, right))
            raise Unreadable(
                "far-cell",
                f"the sheet reaches as far as cell {' and '.join(names)}, and is nearly all empty. "
                "Delete whatever lies beyond the table, or name another sheet with --sheet.",
                int(bottom[1]),
                self.name,
            )

    @cached_property
    def _rows(self) -> list[list[Any]]:
        try:
            markup = self._markup()
            # Before the sheet is opened, which makes room for every cell up to the last.
            self._require_no_far_cell(markup)
            sheet = self.workbook.get_sheet_by_name(self.name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        except _FAULTS as error:
            raise _damaged(error) from None
        self._merged = sheet.merged_cell_ranges or []
        # The reader gives these cells as empty, which would pass for "not recorded".
        faulty = _ERROR.findall(markup) if b't="e"' in markup else []
        if b"<f" in markup:
            faulty += [(*place, UNCALCULATED.encode()) for place in _NO_RESULT.findall(markup)]
        for letters, line, error_text in faulty:
            if int(line) <= len(rows) and _column_number(letters) <= len(rows[0]):
                rows[int(line) - 1][_column_number(letters) - 1] = error_text.decode()
        return rows

    def _markup(self) -> bytes:
        """The sheet's XML, if this is an xlsx file."""
        if index := self._member("workbook.xml"):
            links = ElementTree.fromstring(self._member("_rels/workbook.xml.rels"))
            targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
            for entry in ElementTree.fromstring(index).iter():
                if entry.tag.endswith("}sheet") and entry.get("name") == self.name:
                    [link] = [value for key, value in entry.items() if key.endswith("}id")]
                    return self._member(targets[link].removeprefix("/").removeprefix("xl/"))
        return b""

    def _member(self, name: str) -> bytes:
        """A part of an xlsx file. Other workbooks have none."""
        if not zipfile.is_zipfile(self.path):
            return b""
        with zipfile.ZipFile(self.path) as archive:
            return archive.read(f"xl/{name}") if f"xl/{name}" in archive.namelist() else b""


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).replace("\r\n", "\n").replace("\r", "\n")


def _damaged(error: Exception) -> Unreadable:
    return Unreadable(
        "damaged-file",
        f"this cannot be read as a workbook ({error}). If it is a zip file, unpack it; if it has "
        "a password or is damaged, save it again as plain xlsx.",
    )
