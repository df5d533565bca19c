"""Fisheries and their lists of codes."""

import re
from dataclasses import dataclass

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.store import tables
from discards.store.database import Database
from discards.store.views import KIND_VIEWS
from discards.wording import did_you_mean, spelling_key

POUNDS_IN = {"lb": 1.0, "kg": 1 / 0.45359237, "t": 1000 / 0.45359237}
"""The units that a fishery's weights can have. The pound is defined as 0.45359237 kg."""

_NAMES = {"area": {"areas": "name"}, "port": {"ports": "name", "port-aliases": "alias"}}
"""For a list of codes, the kinds that give them other names, and in which column."""


@dataclass(frozen=True)
class Fishery:
    fishery_id: int
    code: str
    species: str
    season_start_month: int
    is_mixed: bool = False
    """True if it has any number of species, as codes. ``species`` then only describes it."""
    weight_unit: str = "lb"


def all_fisheries(database: Database) -> list[Fishery]:
    rows = database.rows(sa.select(tables.fisheries).order_by("fishery_id"))
    return [Fishery(**{name: v for name, v in row.items() if v is not None}) for row in rows]


def find_fishery(database: Database, code: str) -> Fishery:
    known = {fishery.code: fishery for fishery in all_fisheries(database)}
    if code.lower() not in known:
        raise DiscardsError(
            f'"{code}" is not a fishery in {database.path}.{did_you_mean(code, known)} '
            "Add one with `discards fishery add CODE --species TEXT`."
        )
    return known[code.lower()]


def chosen_fisheries(database: Database, code: str | None) -> list[Fishery]:
    return all_fisheries(database) if code is None else [find_fishery(database, code)]


def add_fishery(
    database: Database,
    code: str,
    species: str,
    season_start_month: int,
    is_mixed: bool = False,
    weight_unit: str = "lb",
) -> Fishery:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]*", code):
        raise DiscardsError(
            f'"{code}" cannot be a fishery code. Use letters, digits and hyphens, as in snow-crab.'
        )
    if not species.strip():
        raise DiscardsError("Name the species with --species, or give --mixed for several.")
    if weight_unit not in POUNDS_IN:
        raise DiscardsError(f'The weight unit must be lb, kg or t, not "{weight_unit}".')
    require_month(season_start_month)
    if code.lower() in {fishery.code for fishery in all_fisheries(database)}:
        raise DiscardsError(f"{code} is already a fishery. `discards fishery list` shows them.")
    fishery_id = database.next_id(tables.fisheries)
    fishery = Fishery(
        fishery_id, code.lower(), species.strip(), season_start_month, is_mixed, weight_unit
    )
    database.insert(tables.fisheries, [vars(fishery)])
    return fishery


def require_month(month: int) -> None:
    if not 1 <= month <= 12:
        raise DiscardsError(f"A season cannot start in month {month}. Give 1 to 12.")


class Codes:
    """A fishery's codes, found by any letter case or spacing, by full name, or by alias."""

    def __init__(self, database: Database, fishery: Fishery) -> None:
        self.database = database
        self.fishery = fishery
        self.ids: dict[tuple[str, str], int] = {}
        self._spellings: dict[str, dict[str, str]] = {}
        self._names: dict[str, dict[str, str]] = {}
        for row in database.rows(sa.select(tables.codes).filter_by(fishery_id=fishery.fishery_id)):
            self.ids[row["dimension"], row["code"]] = row["code_id"]

    def of(self, dimension: str) -> list[str]:
        return [code for listed, code in self.ids if listed == dimension]

    def find(self, dimension: str, text: str) -> str | None:
        if (dimension, text) in self.ids:
            return text
        if dimension not in self._spellings:
            self._spellings[dimension] = {spelling_key(code): code for code in self.of(dimension)}
        key, spellings = spelling_key(text), self._spellings[dimension]
        # A code beats any name.
        if key in spellings or not spellings or dimension not in _NAMES:
            return spellings.get(key)
        if dimension not in self._names:
            self._names[dimension] = self._read_names(dimension)
        return self._names[dimension].get(key)

    def unknown(self, dimension: str, text: str) -> str:
        """The sentence that refuses a code, with the nearest match."""
        noun = dimension.replace("_", " ")
        article = "an" if noun[0] in "aeiou" else "a"
        hint = did_you_mean(text, self.of(dimension))
        return f'"{text}" is not {article} {noun} of {self.fishery.code}.{hint}'

    def require(self, dimension: str, text: str) -> str:
        code = self.find(dimension, text)
        if code is None:
            raise DiscardsError(self.unknown(dimension, text))
        return code

    def add(self, dimension: str, codes: list[str]) -> None:
        first = self.database.next_id(tables.codes)
        rows = []
        for code_id, code in enumerate(codes, first):
            self.ids[dimension, code] = code_id
            owner = {"fishery_id": self.fishery.fishery_id, "dimension": dimension}
            rows.append({"code_id": code_id, "code": code, **owner})
        self.database.insert(tables.codes, rows)
        self._spellings.pop(dimension, None)

    def _read_names(self, dimension: str) -> dict[str, str]:
        """A name that two codes share identifies neither."""
        lists = [
            sa.select(view.c[name], view.c[dimension]).where(
                view.c.fishery == self.fishery.code, view.c[name].is_not(None)
            )
            for kind, name in _NAMES[dimension].items()
            for view in [KIND_VIEWS[kind]]
        ]
        meanings: dict[str, set[str]] = {}
        for name, code in self.database.execute(sa.union_all(*lists)).all():
            meanings.setdefault(spelling_key(name), set()).add(code)
        return {key: codes.pop() for key, codes in meanings.items() if len(codes) == 1}
