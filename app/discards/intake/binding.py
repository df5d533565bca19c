"""Matching one header row to a layout: which cells give each of the kind's columns."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from discards.intake.dimensions import (
    PERIODS,
    as_period,
    column_for,
    dimension_name,
    further_dimensions,
    with_dimensions,
)
from discards.intake.layout import Filter, Layout, Origin, Section
from discards.intake.units import sizes_like, split_header, split_name
from discards.intake.wide import PLACEHOLDER, SPECIES_HEADERS, for_species, species_headers
from discards.store.kind import DATE, Column, Kind

MONTH = Column("month", "integer", "Month of the date.", minimum=1, maximum=12, stored=False)
DAY = Column("day", "integer", "Day of the month.", minimum=1, maximum=31, stored=False)

CellTest = tuple[int, Callable[[str], bool]]
"""A place in the header, and a test of the text under it."""


@lru_cache(maxsize=4096)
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
    periods = ("year", "quarter", "wave", "month", "day")
    return column.type in ("integer", "number") and column.name not in periods


@dataclass(frozen=True)
class Field:
    """One of the kind's columns in one file: from its cells, or from a constant."""

    column: Column
    origin: Origin
    label: str
    """What messages call it."""
    cells: tuple[int, ...] = ()
    constant: str | None = None
    is_rescaled: bool = False
    """True if the factor in ``origin`` follows from a unit in the file."""

    @property
    def is_percent(self) -> bool:
        """Whether 12.5 in a cell stands for 12.5%."""
        is_divided = self.origin.divide == 100 or self.origin.multiply == 0.01
        is_share = self.column.maximum == 1 and is_divided
        return self.column.name.endswith("_pse") or bool(self.origin.percent_of) or is_share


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
        self.dimensions = further_dimensions(kind, layout.dimensions)
        self.kind, self.layout, self.names = with_dimensions(kind, self.dimensions), layout, names
        self._columns = input_columns(self.kind)
        self._keys = [header_key(name) for name in names]
        self._places: dict[str, list[int]] = {}
        for at, key in enumerate(self._keys):
            self._places.setdefault(key, []).append(at)
        self._titles, self._file_name = titles, file_name
        self.used: set[int] = set()
        self.lacking = [name for name in layout.recognise if self._place(name) is None]
        self.is_recognised = not self.lacking
        self.absences: dict[str, None] = {}
        """What the layout says of optional columns that are not there."""
        sections = [layout.whole, *(section for section in layout.sheets if section.covers(sheet))]
        self.filters = self._tests([rule for section in sections for rule in section.set_aside])
        self.doubts = self._tests(layout.doubts)
        self._tested = set(self.used)
        shared = {name: origin for section in sections for name, origin in section.columns.items()}
        rows = [
            (origins, row.when)
            for row in layout.rows or [Section()]
            if row.covers(sheet)
            for origins in self._by_species({**shared, **row.columns})
        ]
        self.parts = [self._part(*row) for row in rows]
        taken = {at for one in self.fields for at in one.cells}
        for part, (origins, _) in zip(self.parts, rows, strict=True):
            listed = {target(self._columns, name)[0].name for name in origins}
            self._add_own_names(part, listed, taken)
            self._add_other_units(part, listed, taken)
            self._add_dimensions(part, listed)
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
        keys = [(key, "%" in name) for key, name in zip(self._keys, self.names, strict=True)]
        placed = {at for one in self.fields if one.origin.after for at in one.cells}
        return [self.names[at] for at in self.used - placed if keys.count(keys[at]) > 1]

    def keep(self, parts: list[Part]) -> None:
        """Read only these parts."""
        self.parts = parts
        self.used = self._tested | {at for part in parts for at in part.when}
        self.used |= {at for one in self.fields for at in one.cells}

    def _place(self, header: str) -> int | None:
        """``released`` is not ``% released``, where the file has both."""
        if not (places := self._places.get(header_key(header))):
            return None
        return min(places, key=lambda at: ("%" in self.names[at]) != ("%" in header))

    def _find(self, headers: Sequence[str], optional: bool) -> int | None:
        for at in map(self._place, headers):
            if at is not None:
                self.used.add(at)
                return at
        if not optional:
            self.lacking.append(" or ".join(headers))
        return None

    def _tests(self, rules: Sequence[Filter]) -> list[tuple[Filter, list[CellTest]]]:
        """Each rule with its tests, if the file has their columns."""
        found: list[tuple[Filter, list[CellTest]]] = []
        for rule in rules:
            places = [(self._find([one.column], rule.optional), one.catches) for one in rule.tests]
            tests: list[CellTest] = [(at, catches) for at, catches in places if at is not None]
            if len(tests) == len(places):
                found.append((rule, tests))
        return found

    def _by_species(self, origins: dict[str, Origin]) -> list[dict[str, Origin]]:
        """Where headers hold ``{species}``, the origins for each species that the file has."""
        if not species_headers(origins):
            return [origins]
        words = [
            word
            for word in self.layout.species
            for header in species_headers(origins)
            if self._place(header.replace(PLACEHOLDER, word)) is not None
        ]
        return [for_species(origins, word) for word in dict.fromkeys(words or self.layout.species)]

    def _part(self, origins: Mapping[str, Origin], when: Mapping[str, tuple[str, ...]]) -> Part:
        part = Part()
        for header, values in when.items():
            if (at := self._find([header], False)) is not None:
                part.when[at] = values
        for name, origin in origins.items():
            column, measure = target(self._columns, name)
            if column.dimension in PERIODS:
                origin = as_period(column.dimension, origin)
            if found := self._field(column, replace(origin, measure=measure)):
                part.fields[column.name] = found
            elif origin.if_absent:
                self.absences[origin.if_absent] = None
        return part

    def _follower(self, header: str, after: str) -> int | None:
        """R tells repeated headers apart by a number: PSE, PSE.1."""
        at = self._place(after)
        following = "" if at is None else "".join(self._keys[at + 1 : at + 2])
        if at is None or following.rstrip("0123456789") != header_key(header):
            return None
        self.used.add(at + 1)
        return at + 1

    def _field(self, column: Column, origin: Origin) -> Field | None:
        at = self._find(origin.headers[:-1] if origin.after else origin.headers, True)
        if at is None and origin.after and origin.headers:
            at = self._follower(origin.headers[-1], origin.after)
        if at is not None:
            return Field(column, origin, self.names[at], (at,))
        several = origin.sum or origin.join
        cells = tuple(at for at in map(self._place, several) if at is not None)
        if cells and (origin.join or len(cells) == len(several)):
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
        for name, column in self._columns.items():
            spellings = SPECIES_HEADERS if name == "species" and column.type == "code" else (name,)
            at = next((at for at in map(self._place, spellings) if at is not None), None)
            if name in listed or at is None:
                continue
            # Beside a date or without a year, a month or a day is just another column.
            if column in (MONTH, DAY) and (
                "date" in part.fields or ("year" if column == MONTH else "month") not in part.fields
            ):
                continue
            if at not in taken and (column.required or at not in part.when):
                self._add(part, column, at)

    def _add_other_units(self, part: Part, listed: set[str], taken: set[int]) -> None:
        """Headers that are a figure's name with another unit: retained_kg, catch (thousands)."""
        read = taken | {at for one in part.fields.values() for at in one.cells}
        for at, header in enumerate(self.names):
            text, unit = split_header(header)
            if not unit or at in read:
                continue
            for column in filter(is_figure, self._columns.values()):
                stem, measure = split_name(column.name)
                if header_key(stem) != header_key(text):
                    continue
                if measure:
                    fits = unit.measure in sizes_like(measure)
                else:
                    is_share = column.maximum == 1 or stem.endswith(("_se", "_pse"))
                    fits = not unit.measure and (is_share or not unit.is_percent)
                spellings = [f"{stem}_{one}" for one in sizes_like(measure)] or [stem]
                if fits and {*part.fields, *listed}.isdisjoint(spellings):
                    self._add(part, column, at)

    def _add_dimensions(self, part: Part, listed: set[str]) -> None:
        """Those asked for, and a month or a quarter that no stored date gives."""
        dated = {"date", "day"} & part.fields.keys()
        has_date = dated and any(column.name == "date" for column in self.kind.stored_columns)
        for name in dict.fromkeys([*self.dimensions, *PERIODS]):
            column, is_asked = self._columns.get(column_for(name)), name in self.dimensions
            if column is None or column.name in listed:
                continue
            origin = as_period(name, Origin()) if name in PERIODS else Origin()
            month = part.fields.get("month")
            if name == "month" and month and (is_asked or not has_date):
                part.fields[column.name] = replace(
                    month, column=column, origin=as_period(name, month.origin)
                )
            elif (at := self._place(name)) is not None:
                if is_asked or not (has_date or name in listed):
                    self._add(part, column, at, origin)
            elif is_asked and not (name in PERIODS and (has_date or month)):
                self.lacking.append(name)

    def _add(self, part: Part, column: Column, at: int, origin: Origin | None = None) -> None:
        self.used.add(at)
        part.fields[column.name] = Field(column, origin or Origin(), self.names[at], (at,))

    def _require_columns(self, part: Part) -> None:
        if self.layout.name and self.lacking:
            return
        groups: list[tuple[str, ...]] = [
            ("year", "date") if column.name == "year" else (column.name,)
            for column in self.kind.columns
            if column.required and column.in_file and column.default is None and not column.derive
            if column.name != "species" or not self.kind.has_species
        ]
        if not self.layout.merge_on:
            groups += self.kind.any_of
        self.lacking += [" or ".join(group) for group in groups if not part.fields.keys() & group]


def captured(found: re.Match[str]) -> str:
    """What a layout's pattern picks out: its first group, or all of it."""
    return (found[1] if found.re.groups else found[0]) or ""


def target(columns: Mapping[str, Column], name: str) -> tuple[Column, str | None]:
    """The column that a layout's key gives, and the key's unit if that is not the column's."""
    if found := columns.get(name) or columns.get(column_for(dimension_name(name))):
        return found, None
    stem, measure = split_name(name)
    for unit in sizes_like(measure):
        if found := columns.get(f"{stem}_{unit}"):
            return found, measure
    raise KeyError(name)
