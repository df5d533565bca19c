"""Rows as a table, CSV or JSON, and explanations as a tree."""

import csv
import io
import json
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from discards.store.result_table import Table
from discards.wording import dimensions_text, number_text

# With the marks that reverse the direction of text, and the two code points that XML forbids.
_UNSEEN = r"\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff"
_CONTROL = re.compile(rf"[\t\r{_UNSEEN}]")
_CONTROL_IN_CELL = re.compile(rf"[{_UNSEEN}]")


class Figure(str):
    """A number that is already written out, and is aligned as one."""


def printable(text: str) -> str:
    """Users' text with control characters spelled out, so that none can drive the terminal."""
    return _CONTROL.sub(_spelled_out, text)


def spreadsheet_text(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets the apostrophe that keeps it text.

    Control characters are spelled out, but for tabs and line ends, which a cell can hold.
    """
    return _inert(cell) if isinstance(cell, str) else cell


@lru_cache(4096)
def _inert(text: str) -> str:
    is_formula = text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r"))
    return "'" * is_formula + _CONTROL_IN_CELL.sub(_spelled_out, text)


def _spelled_out(found: re.Match[str]) -> str:
    return ascii(found[0])[1:-1]


def as_csv(table: Table, *, for_excel: bool = False) -> str:
    """Excel takes a file for UTF-8 only if it begins with a byte order mark."""
    text = io.StringIO()
    text.write("\ufeff" * for_excel)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(spreadsheet_text, row) for row in [table.columns, *table.rows])
    return text.getvalue()


def as_json(table: Table) -> str:
    names: list[str] = []
    for name in table.columns:
        # A query can give two columns one name; an object cannot.
        while name in names:
            name += "_"
        names.append(name)
    records = [dict(zip(names, map(_json_value, row), strict=True)) for row in table.rows]
    return json.dumps(records, indent=1, default=str) + "\n"


def as_text(
    table: Table, *, compact: bool = False, sections: Sequence[str] = (), longest: int = 20
) -> str:
    """An aligned table that is never cut to fit.

    ``compact`` leaves out empty columns and moves flags to footnotes, if any is longer than
    ``longest``. ``sections`` names columns that become headings.
    """
    if not sections or not table.rows:
        return _aligned(table.columns, table.rows, compact, longest)
    heading_at = [table.columns.index(name) for name in sections]
    kept = [at for at in range(len(table.columns)) if at not in heading_at]
    groups: dict[str, list[tuple[Any, ...]]] = {}
    for row in table.rows:
        heading = ", ".join(cell_text(row[at]) for at in heading_at if row[at] is not None)
        groups.setdefault(heading, []).append(tuple(row[at] for at in kept))
    columns = [table.columns[at] for at in kept]
    return "\n".join(
        f"{name}\n{_aligned(columns, rows, compact, longest)}" for name, rows in groups.items()
    )


def further_text(row: Mapping[str, Any]) -> str | None:
    """An estimate's further dimensions, but for those that its category already names."""
    return dimensions_text(row.get("dimensions"), row.get("category")) or None


def as_paragraphs(table: Table) -> str:
    """For rows too wordy for columns: a name and a description, then the rest by label."""
    paragraphs = []
    for name, description, *rest in table.rows:
        lines = [description] + [
            f"{label.replace('_', ' ')}: {cell_text(value)}"
            for label, value in zip(table.columns[2:], rest, strict=True)
            if value is not None
        ]
        wrapped = [
            textwrap.fill(
                line, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
            )
            for line in lines
        ]
        paragraphs.append("\n".join([name, *wrapped, ""]))
    return "\n".join(paragraphs)


def as_tree(explanation: Table) -> str:
    """Rows that start with a level, a type and a text, drawn with their branches."""
    lines = []
    # From the bottom up, it is known whether each level has more to come.
    continues: set[int] = set()
    for level, _, text, *_ in reversed(explanation.rows):
        trunks = "".join("│  " if outer in continues else "   " for outer in range(1, level))
        stem = ("├─ " if level in continues else "└─ ") if level else ""
        lines.append(f"{trunks}{stem}{cell_text(text)}\n")
        continues = {outer for outer in continues if outer < level} | {level}
    return "".join(reversed(lines))


def _aligned(
    columns: Sequence[str], rows: Sequence[Sequence[Any]], compact: bool, longest: int
) -> str:
    laid_out = []
    footnotes: dict[str, int] = {}
    for at, name in enumerate(columns):
        values = [row[at] for row in rows]
        if compact and rows and all(value is None or value is False for value in values):
            continue
        if compact and name == "flags" and any(len(value or "") > longest for value in values):
            values = [v and f"[{footnotes.setdefault(v, len(footnotes) + 1)}]" for v in values]
        cells = [cell_text(name), *map(cell_text, values)]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        is_numeric = any(type(value) in (int, float, Decimal, Figure) for value in values)
        laid_out.append([c.rjust(width) if is_numeric else c.ljust(width) for c in cells])
    lines = ["  ".join(line).rstrip() for line in zip(*laid_out, strict=True)]
    lines += [f"[{number}] {cell_text(flags)}" for flags, number in footnotes.items()]
    return "".join(f"{line}\n" for line in lines)


def cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number_text(value)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    return printable(str(value)).replace("\n", " ")


def _json_value(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value.isoformat() if isinstance(value, datetime) else value
