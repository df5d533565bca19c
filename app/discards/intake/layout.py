"""Layouts: TOML files that say how an agency's columns become a kind's."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any

from discards.errors import DiscardsError
from discards.intake.dates import ORDERS, DateOrder
from discards.intake.numbers import Decimal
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


@dataclass(frozen=True)
class Filter:
    """Rows to set aside, by what one column holds."""

    column: str
    reason: str
    one_of: tuple[str, ...] = ()
    none_of: tuple[str, ...] = ()
    matches: str | None = None
    optional: bool = False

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
        text = path.read_text(encoding="utf-8-sig")
        top = _Table(tomllib.loads(text), "")
        layout = Layout(
            name,
            top.need("kind"),
            top.get("description", str, ""),
            text,
            top.texts("recognise"),
            Dialect(**{key.name: top.get(key.name, str) for key in fields(Dialect)}),
            top.texts("missing"),
            Section(_columns(top), _filters(top)),
            tuple(map(_sheet, top.tables("sheets"))),
            tuple(map(_row, top.tables("rows"))),
            top.texts("merge_on"),
        )
        top.finish()
    except (tomllib.TOMLDecodeError, UnicodeError, DiscardsError) as error:
        raise DiscardsError(f"The layout {name} cannot be used: {error}") from None
    return layout


class _Table:
    """A TOML table that refuses a value of the wrong type, and keys that nothing asked for."""

    def __init__(self, content: Any, place: str) -> None:
        if not isinstance(content, dict):
            raise DiscardsError(f"{place.rstrip('.')} must be a table.")
        self.content: dict[str, Any] = content
        self.place = place
        self.asked: list[str] = []

    def get(self, key: str, expected: Any, default: Any = None) -> Any:
        self.asked.append(key)
        value = self.content.get(key, default)
        if key in self.content and not isinstance(value, expected):
            raise DiscardsError(f"{self.place}{key} cannot be {value!r}.")
        return value

    def need(self, key: str) -> str:
        if not (text := self.get(key, str)):
            raise DiscardsError(f'it needs {self.place}{key} = "...".')
        return str(text)

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.get(key, str | int | float | list, [])
        return tuple(map(str, value if isinstance(value, list) else [value]))

    def pattern(self, key: str) -> str | None:
        pattern: str | None = self.get(key, str)
        try:
            re.compile(pattern or "")
        except re.error as error:
            raise DiscardsError(f"{self.place}{key} is no regular expression: {error}.") from None
        return pattern

    def factor(self, key: str) -> float:
        factor = float(self.get(key, int | float, 1))
        if not 0 < factor < float("inf"):
            raise DiscardsError(f"{self.place}{key} must be above 0.")
        return factor

    def table(self, key: str) -> "_Table":
        return _Table(self.get(key, dict, {}), f"{self.place}{key}.")

    def tables(self, key: str) -> list["_Table"]:
        return [_Table(one, f"{self.place}{key}.") for one in self.get(key, list, [])]

    def finish(self) -> None:
        for key in self.content:
            if key not in self.asked:
                hint = did_you_mean(key, self.asked)
                raise DiscardsError(f"{self.place}{key} is not a setting.{hint}")


def _sheet(table: _Table) -> Section:
    table.need("sheet")
    section = Section(_columns(table), _filters(table), table.pattern("sheet"))
    table.finish()
    return section


def _row(table: _Table) -> Section:
    when = table.table("when")
    conditions = {header: when.texts(header) for header in when.content}
    section = Section(_columns(table), (), table.pattern("sheet"), conditions)
    table.finish()
    return section


def _filters(parent: _Table) -> tuple[Filter, ...]:
    filters = []
    for table in parent.tables("set_aside"):
        tests = table.texts("one_of"), table.texts("none_of"), table.pattern("matches")
        optional = table.get("optional", bool, False)
        filters.append(Filter(table.need("column"), table.need("reason"), *tests, optional))
        table.finish()
        if sum(map(bool, tests)) != 1:
            raise DiscardsError("each set_aside needs one of one_of, none_of and matches.")
    return tuple(filters)


def _columns(parent: _Table) -> dict[str, Origin]:
    columns = parent.table("columns")
    return {name: _origin(columns, name) for name in columns.content}


def _origin(columns: _Table, name: str) -> Origin:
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
    )
    table.finish()
    places = origin.headers, origin.sum, origin.join, origin.title, origin.file_name
    if not any(places) and value is None:
        raise DiscardsError(f"{table.place[:-1]} needs from, sum, join, title, file_name or value.")
    return origin
