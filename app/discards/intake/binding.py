"""Matching one header row to a layout: which cells give each of the kind's columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from discards.errors import DiscardsError
from discards.intake.layout import Filter, Layout, Origin, Section
from discards.store.kind import DATE, Column, Kind
from discards.wording import did_you_mean

MONTH = Column("month", "integer", "Month of the date.", minimum=1, maximum=12, stored=False)
DAY = Column("day", "integer", "Day of the month.", minimum=1, maximum=31, stored=False)


def header_key(text: str) -> str:
    """``Whole Weight (sum)`` and R's ``Whole.Weight..sum.`` are one header."""
    return re.sub(r"[\W_]", "", text.lower())


def input_columns(kind: Kind) -> dict[str, Column]:
    """The columns a file can give. Wherever there is a year, a date can stand for it."""
    columns = {column.name: column for column in kind.columns if column.in_file}
    if "year" in columns:
        for column in (replace(DATE, stored=False), MONTH, DAY):
            columns.setdefault(column.name, column)
    return columns


def is_figure(column: Column) -> bool:
    """Whether it holds a count or a measure. Other columns say what a row is about."""
    return column.type in ("integer", "number") and column.name not in ("year", "month", "day")


@dataclass(frozen=True)
class Field:
    """One of the kind's columns in one file: from its cells, or from a constant."""

    column: Column
    origin: Origin
    label: str
    """What messages call it."""
    cells: tuple[int, ...] = ()
    constant: str | None = None


@dataclass
class Part:
    """One row that each row of the file gives. Only a wide file has several."""

    fields: dict[str, Field] = field(default_factory=dict)
    when: dict[int, tuple[str, ...]] = field(default_factory=dict)


class Binding:
    """``lacking`` is empty if the header has all that the layout and the kind need."""

    def __init__(
        self,
        kind: Kind,
        layout: Layout,
        names: Sequence[str],
        sheet: str | None,
        titles: Sequence[str],
        file_name: str,
    ) -> None:
        self.kind, self.layout, self.names = kind, layout, names
        self._keys = [header_key(name) for name in names]
        self._titles, self._file_name = titles, file_name
        self.used: set[int] = set()
        self.lacking = [name for name in layout.recognise if header_key(name) not in self._keys]
        self.is_recognised = not self.lacking
        self.absences: dict[str, None] = {}
        """What the layout says of optional columns that are not there."""
        sections = [layout.whole, *(section for section in layout.sheets if section.covers(sheet))]
        self.filters: list[tuple[int, Filter]] = [
            (at, rule)
            for section in sections
            for rule in section.set_aside
            if (at := self._find([rule.column], rule.optional)) is not None
        ]
        shared = {name: origin for section in sections for name, origin in section.columns.items()}
        rows = [row for row in layout.rows or [Section()] if row.covers(sheet)]
        self.parts = [self._part({**shared, **row.columns}, row.when) for row in rows]
        named = set(self.used)
        for part, row in zip(self.parts, rows, strict=True):
            self._add_own_names(part, {*shared, *row.columns}, named)
            self._require_columns(part)
        self.lacking = list(dict.fromkeys(self.lacking))

    @property
    def fields(self) -> list[Field]:
        return [one for part in self.parts for one in part.fields.values()]

    @property
    def figures(self) -> dict[int, Column]:
        """The counts and measures, by their place in the header."""
        return {at: one.column for one in self.fields if is_figure(one.column) for at in one.cells}

    def repeated(self) -> list[str]:
        return [self.names[at] for at in self.used if self._keys.count(self._keys[at]) > 1]

    def _find(self, headers: Sequence[str], optional: bool) -> int | None:
        for key in map(header_key, headers):
            if key in self._keys:
                self.used.add(at := self._keys.index(key))
                return at
        if not optional:
            self.lacking.append(" or ".join(headers))
        return None

    def _part(self, origins: Mapping[str, Origin], when: Mapping[str, tuple[str, ...]]) -> Part:
        columns = input_columns(self.kind)
        part = Part()
        for header, values in when.items():
            if (at := self._find([header], False)) is not None:
                part.when[at] = values
        for name, origin in origins.items():
            if found := self._field(columns[name], origin):
                part.fields[name] = found
            elif origin.if_absent:
                self.absences[origin.if_absent] = None
        return part

    def _field(self, column: Column, origin: Origin) -> Field | None:
        if (at := self._find(origin.headers, True)) is not None:
            return Field(column, origin, self.names[at], (at,))
        several = origin.sum or origin.join
        if several and all(header_key(header) in self._keys for header in several):
            cells = tuple(self._keys.index(header_key(header)) for header in several)
            self.used.update(cells)
            return Field(column, origin, " + ".join(self.names[at] for at in cells), cells)
        searches = [(origin.title, title) for title in self._titles]
        for pattern, text in [*searches, (origin.file_name, self._file_name)]:
            if pattern and (found := re.search(pattern, text, re.IGNORECASE)):
                return Field(column, origin, column.name, constant=captured(found))
        if origin.value is not None:
            return Field(column, origin, column.name, constant=origin.value)
        if not origin.optional:
            wanted = [*origin.headers, " and ".join(several)]
            wanted.append(f"a title row like {origin.title}" if origin.title else "")
            wanted.append(f"a file name like {origin.file_name}" if origin.file_name else "")
            self.lacking.append(" or ".join(filter(None, wanted)))
        return None

    def _add_own_names(self, part: Part, listed: set[str], taken: set[int]) -> None:
        for name, column in input_columns(self.kind).items():
            if name in listed or (key := header_key(name)) not in self._keys:
                continue
            # Beside a date or without a year, a month or a day is just another column.
            if column in (MONTH, DAY) and (
                "date" in part.fields or ("year" if column == MONTH else "month") not in part.fields
            ):
                continue
            if (at := self._keys.index(key)) not in taken:
                self.used.add(at)
                part.fields[name] = Field(column, Origin(), self.names[at], (at,))

    def _require_columns(self, part: Part) -> None:
        if self.layout.name and self.lacking:
            return
        groups: list[tuple[str, ...]] = [
            ("year", "date") if column.name == "year" else (column.name,)
            for column in self.kind.columns
            if column.required and column.in_file and column.default is None and not column.derive
        ]
        if not self.layout.merge_on:
            groups += self.kind.any_of
        self.lacking += [" or ".join(group) for group in groups if not part.fields.keys() & group]


def captured(found: re.Match[str]) -> str:
    """What a layout's pattern picks out: its first group, or all of it."""
    return (found[1] if found.re.groups else found[0]) or ""


def require_fit(layout: Layout, kind: Kind) -> None:
    """Refuse a layout that asks of the kind what it does not have."""
    start = f"The layout {layout.name} cannot be used:"
    if layout.kind != kind.name:
        raise DiscardsError(f"{start} it is for {layout.kind}, not {kind.name}.")
    columns = input_columns(kind)
    origins = [
        entry
        for section in (layout.whole, *layout.sheets, *layout.rows)
        for entry in section.columns.items()
    ]
    bases = [origin.percent_of for _, origin in origins if origin.percent_of]
    for name in [*(name for name, _ in origins), *bases, *layout.merge_on]:
        if name not in columns:
            hint = did_you_mean(name, columns)
            raise DiscardsError(f'{start} "{name}" is not a column of {kind.name}.{hint}')
    for name, origin in origins:
        if origin.join and (columns[name].type != "text" or columns[name].choices):
            raise DiscardsError(f"{start} {name} is not free text, so it cannot be joined.")
        scaled = origin.multiply != 1 or origin.divide != 1 or origin.percent_of
        if (origin.sum or scaled) and columns[name].type not in ("integer", "number"):
            raise DiscardsError(f"{start} {name} is not a number, so it takes no arithmetic.")
