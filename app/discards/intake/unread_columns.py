"""Columns that are not read, though their heading or their cells suggest that they matter."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from discards.intake.binding import header_key, is_figure
from discards.intake.cells import as_identifier
from discards.intake.headers import Header
from discards.intake.problems import Problem, quoted
from discards.intake.units import Unit, split_header, split_name
from discards.store.kind import Column
from discards.wording import did_you_mean

_HOW_MANY = "n|no|nr|num|nbr|numbers?|counts?|cnt|freq|frequency|qty|quantity|tally"
_ANIMALS = "fish|crabs?|animals|individuals|measured|sampled|tagged|tags|releases|atlength"
_COUNTED = {
    "trips": "trips|interviews",
    "pot_lifts": "pots|traps|(pot|trap)?(lifts|pulls|hauls)|effort",
}
"""What a column counts, where that is not animals."""
_UNIT_HEADER = re.compile(r".*units?(ofmeasure(ment)?)?|uom|scale|multiplier")
_SHORTEST_SERIES = 4


def unread_columns(header: Header, given: Collection[str]) -> Iterator[Problem]:
    """The warnings for one sheet. ``given`` names the kind's columns that the file has."""
    binding = header.binding
    absent = [one for one in binding.kind.columns if one.in_file and one.name not in given]
    spellings = {header_key(c.name): c.name for c in absent if c.stored or not c.dimension}
    # A size distribution in proportions has no use for a count.
    multipliers = [c for c in absent if is_figure(c) and c.default and "proportion" not in given]
    for at, name in enumerate(binding.names):
        if not name or at in binding.used:
            continue
        key, cells = header_key(name), _cells(header, at)
        counted = [one.name for one in multipliers if _could_count(one, key, cells)]
        close = [] if binding.layout.name else get_close_matches(key, spellings, 1, 0.82)
        if counted and not _is_declined(header, counted[0]):
            message = (
                f"this column is not read, so each row's {counted[0]} is taken as 1. If it holds "
                f"that, head it {counted[0]} and load the file again with --replace."
            )
            yield Problem("unread-count", message, column_name=name, severity="warning")
        elif close:
            message = f"this column is not read.{did_you_mean(name, [spellings[close[0]]])}"
            yield Problem("unread-column", message, None, header.line, name, severity="warning")
        elif held := _holder_of(cells, () if binding.layout.name else absent):
            message = (
                f"this column is not read, though its cells are those of {held.name}. If it holds "
                f"that, head it {held.name} and load the file again with --replace."
            )
            yield Problem("unread-column", message, None, header.line, name, severity="warning")
        elif _UNIT_HEADER.fullmatch(key) and (unit := _other_unit(header, cells)):
            message = (
                f"this column says {quoted(unit)}, and is not read. If that is the unit of the "
                "figures, put it in their headings and load the file again with --replace."
            )
            yield Problem("unread-unit", message, column_name=name, severity="warning")


def _cells(header: Header, at: int) -> list[str]:
    rows = (row for line, row in header.sheet.head if line > header.last_line and at < len(row))
    return [cell for row in rows if (cell := row[at].strip())]


def _holder_of(cells: list[str], absent: Collection[Column]) -> Column | None:
    """A column that takes a default in its absence, and has all these cells among its choices."""
    words = {cell.lower() for cell in cells}
    defaulted = (one for one in absent if one.choices and one.default)
    return next((one for one in defaulted if words and words <= {*one.choices}), None)


def _is_declined(header: Header, name: str) -> bool:
    """Whether the layout sets the column to false."""
    origins = (section.columns.get(name) for section in header.binding.layout.sections)
    return any(one and not (one.headers or one.sum) for one in origins)


def _could_count(column: Column, key: str, cells: list[str]) -> bool:
    """``n_fish`` and ``fish_count`` may; ``fish_no``, or a series 1, 2, 3, names each one."""
    things = _COUNTED.get(column.name, _ANIMALS)
    named = f"(total|{_HOW_MANY})?(of)?({things})(sampled|released|tagged|count|total)?"
    if not re.fullmatch(f"(total)?({_HOW_MANY})?(released)?|{named}", key):
        return False
    # Beside catch by pot or by trip, a bare total is of the catch.
    if column.name in _COUNTED and re.fullmatch("total|.*released", key):
        return False
    numbers = [int(cell) for cell in map(as_identifier, cells) if _is_whole(cell)]
    is_series = len(numbers) >= _SHORTEST_SERIES and numbers == list(
        range(numbers[0], numbers[0] + len(numbers))
    )
    return bool(numbers) and not is_series


def _is_whole(cell: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,12}", cell))


def _other_unit(header: Header, cells: list[str]) -> str | None:
    """The first cell that states a unit in which no figure is read."""
    binding = header.binding
    figures = [one for one in binding.fields if is_figure(one.column) and one.cells]
    if not binding.kind.readable or all(one.origin.states_unit for one in figures):
        return None
    scales = {1, *(one.origin.multiply for one in figures)}
    measures = {None} | {
        split_header(one.label)[1].measure or one.origin.measure or split_name(one.column.name)[1]
        for one in figures
    }
    for cell in dict.fromkeys(cells):
        # In capitals, a lone G or T is a management unit.
        unit = Unit() if cell in ("G", "T") else split_header(f"({cell})")[1]
        if unit.scale not in scales or unit.measure not in measures:
            return cell
    return None
