"""Layouts: TOML files that say how an agency's columns become a kind's."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path

from discards.errors import DiscardsError
from discards.intake.dates import ORDERS, DateOrder
from discards.intake.formats.encodings import decoded
from discards.intake.numbers import Decimal
from discards.intake.settings import Settings
from discards.wording import did_you_mean, spelling_key

_FOLDER = Path(__file__).parent / "layouts"


@dataclass(frozen=True)
class Dialect:
    """What a file may leave open. An option settles it, or else the layout."""

    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise DiscardsError(f'decimal must be "point" or "comma", not "{self.decimal}".')
        if self.date_order not in (None, *ORDERS):
            raise DiscardsError(f'date_order must be mdy, dmy or ymd, not "{self.date_order}".')
        try:
            codecs.decode(b"", self.encoding or "utf-8") + ""
        except (LookupError, TypeError):
            raise DiscardsError(f'"{self.encoding}" is not an encoding, as cp1250 is.') from None

    def over(self, other: "Dialect") -> "Dialect":
        return Dialect(**{key: own or getattr(other, key) for key, own in vars(self).items()})


@dataclass(frozen=True)
class Origin:
    """Where one of a kind's columns comes from. With nothing set, it is not read."""

    headers: tuple[str, ...] = ()
    """The first of these that the file has."""
    sum: tuple[str, ...] = ()
    join: tuple[str, ...] = ()
    title: str | None = None
    file_name: str | None = None
    value: str | None = None
    optional: bool = False
    if_absent: str | None = None
    pattern: str | None = None
    missing: tuple[str, ...] = ()
    codes: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    multiply: float = 1
    divide: float = 1
    percent_of: str | None = None
    after: str | None = None
    """A header that the last of ``headers`` must follow, as a bare ``PSE`` does its estimate."""
    states_unit: bool = False
    """True if the layout does its own arithmetic, so that a unit in the header is allowed for."""
    add_codes: bool = False
    measure: str | None = None
    """The unit in the layout's key, where that is not the kind's: kg, for ``retained_kg``."""


@dataclass(frozen=True)
class Filter:
    """Rows to set aside or to doubt, by what one column holds."""

    column: str
    reason: str
    one_of: tuple[str, ...] = ()
    none_of: tuple[str, ...] = ()
    matches: str | None = None
    optional: bool = False
    also: "Filter | None" = None
    """A test of another column, which must hold too."""
    varies: str | None = None
    """For a doubt: a pattern that should find the same in every row."""

    @property
    def tests(self) -> list["Filter"]:
        return [self, *(self.also.tests if self.also else ())]

    def catches(self, text: str) -> bool:
        if self.matches is not None:
            return bool(re.search(self.matches, text, re.IGNORECASE))
        listed = spelling_key(text) in map(spelling_key, self.one_of or self.none_of)
        return listed == bool(self.one_of)


@dataclass(frozen=True)
class Section:
    """The whole layout, one of its ``[[sheets]]``, or one of its ``[[rows]]``."""

    columns: Mapping[str, Origin] = field(default_factory=dict)
    set_aside: tuple[Filter, ...] = ()
    sheet: str | None = None
    when: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def covers(self, sheet: str | None) -> bool:
        return self.sheet is None or bool(re.fullmatch(self.sheet, sheet or "", re.IGNORECASE))


@dataclass(frozen=True)
class Layout:
    """With no name, the kind's own column names."""

    name: str | None = None
    kind: str = ""
    description: str = ""
    text: str | None = None
    recognise: tuple[str, ...] = ()
    dialect: Dialect = Dialect()
    missing: tuple[str, ...] = ()
    whole: Section = Section()
    sheets: tuple[Section, ...] = ()
    rows: tuple[Section, ...] = ()
    merge_on: tuple[str, ...] = ()
    doubts: tuple[Filter, ...] = ()
    dimensions: tuple[str, ...] = ()
    species: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For the file's word for each species, the names that it goes by."""
    areas: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The areas that lie within each."""

    @property
    def sections(self) -> tuple[Section, ...]:
        return self.whole, *self.sheets, *self.rows

    def gives(self, column: str) -> bool:
        """Whether it sets the column to a value that is in no cell."""
        origins = (section.columns.get(column) for section in self.sections)
        return any(one and (one.value or one.title or one.file_name) for one in origins)


@cache
def built_in_layouts() -> dict[str, Layout]:
    return {path.stem: _read(path, path.stem) for path in sorted(_FOLDER.glob("*.toml"))}


def layout_named(name: str) -> Layout:
    if name in built_in_layouts():
        return built_in_layouts()[name]
    path = Path(name).expanduser()
    if not path.is_file():
        raise DiscardsError(
            f'"{name}" is neither a built-in layout nor a file.'
            f"{did_you_mean(name, built_in_layouts())} `discards kinds` lists the layouts."
        )
    return _read(path, path.name)


def _read(path: Path, name: str) -> Layout:
    try:
        text = decoded(path.read_bytes())
        top = Settings(tomllib.loads(text), "")
        layout = Layout(
            name,
            re.sub(r"[\s_]+", "-", top.need("kind").strip().lower()),
            top.get("description", str, ""),
            text,
            top.texts("recognise"),
            Dialect(**{key.name: top.get(key.name, str) for key in fields(Dialect)}),
            top.texts("missing"),
            Section(_columns(top), _filters(top)),
            tuple(map(_sheet, top.tables("sheets"))),
            tuple(map(_row, top.tables("rows"))),
            top.texts("merge_on"),
            _filters(top, "doubt"),
            top.texts("dimensions"),
            top.lists("species"),
            top.lists("areas"),
        )
        top.finish()
    except (tomllib.TOMLDecodeError, UnicodeError, DiscardsError) as error:
        raise DiscardsError(f"The layout {name} cannot be used: {error}") from None
    return layout


def _sheet(table: Settings) -> Section:
    table.need("sheet")
    section = Section(_columns(table), _filters(table), table.pattern("sheet"))
    table.finish()
    return section


def _row(table: Settings) -> Section:
    section = Section(_columns(table), (), table.pattern("sheet"), table.lists("when"))
    table.finish()
    return section


def _filters(parent: Settings, key: str = "set_aside") -> tuple[Filter, ...]:
    return tuple(_filter(table, key, table.need("reason")) for table in parent.tables(key))


def _filter(table: Settings, key: str, reason: str) -> Filter:
    tests = table.texts("one_of"), table.texts("none_of"), table.pattern("matches")
    optional, second = table.get("optional", bool, False), table.table("and")
    also = _filter(second, key, reason) if second.content else None
    varies = table.pattern("varies") if table.place == "doubt." else None
    rule = Filter(table.need("column"), reason, *tests, optional, also, varies)
    table.finish()
    if sum(map(bool, (*tests, varies))) != 1:
        raise DiscardsError(f"each {key} needs one of one_of, none_of and matches.")
    return rule


def _columns(parent: Settings) -> dict[str, Origin]:
    columns = parent.table("columns")
    return {name: _origin(columns, name) for name in columns.content}


def _origin(columns: Settings, name: str) -> Origin:
    if columns.content[name] is False:
        return Origin(optional=True)
    if not isinstance(columns.content[name], dict):
        return Origin(columns.texts(name))
    table = columns.table(name)
    value = table.get("value", object)
    if_absent = table.get("if_absent", str)
    origin = Origin(
        table.texts("from"),
        table.texts("sum"),
        table.texts("join"),
        table.pattern("title"),
        table.pattern("file_name"),
        None if value is None else str(value),
        table.get("optional", bool, False) or if_absent is not None,
        if_absent,
        table.pattern("pattern"),
        table.texts("missing"),
        {spelling_key(old): str(new) for old, new in table.table("codes").content.items()},
        table.get("strict", bool, False),
        table.factor("multiply"),
        table.factor("divide"),
        table.get("percent_of", str),
        table.get("after", str),
        not table.content.keys().isdisjoint(("multiply", "divide", "percent_of")),
        table.get("add_codes", bool, False),
    )
    table.finish()
    places = origin.headers, origin.sum, origin.join, origin.title, origin.file_name
    if not any(places) and value is None:
        raise DiscardsError(f"{table.place[:-1]} needs from, sum, join, title, file_name or value.")
    return origin
