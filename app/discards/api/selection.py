"""Turning a user's filters into SQL, and refusing those that name nothing."""

from typing import Any

from discards.errors import DiscardsError
from discards.store.database import Database
from discards.store.fisheries import Codes, chosen_fisheries, find_fishery
from discards.wording import did_you_mean

_NAMES = {
    "estimator": "SELECT DISTINCT estimator FROM runs",
    "method": "SELECT DISTINCT method FROM estimates WHERE method IS NOT NULL",
    "quantity": "SELECT DISTINCT quantity FROM estimates",
    "scenario": "SELECT scenario FROM assumptions UNION SELECT 'base'",
    "release": "SELECT name FROM releases",
}


def conditions(database: Database, **filters: Any) -> tuple[str, list[Any]]:
    """SQL that keeps the rows matching the filters, and its parameters."""
    given = checked(database, **filters)
    return " AND ".join(["true", *(f'"{name}" = ?' for name in given)]), list(given.values())


def checked(database: Database, **filters: Any) -> dict[str, Any]:
    """The filters that are not None, with codes as they are stored."""
    given = {name: value for name, value in filters.items() if value is not None}
    fishery = given.get("fishery")
    for name, value in given.items():
        if name == "fishery":
            given[name] = find_fishery(database, value).code
        elif name in ("area", "sector"):
            given[name] = _code(database, fishery, name, value)
        elif name in _NAMES:
            _require_known(database, name, value)
    return given


def _code(database: Database, fishery: str | None, dimension: str, text: str) -> str:
    lists = [Codes(database, one) for one in chosen_fisheries(database, fishery)]
    for codes in lists:
        if code := codes.find(dimension, text):
            return code
    known = [code for codes in lists for code in codes.of(dimension)]
    raise DiscardsError(f'There is no {dimension} "{text}".{did_you_mean(text, known)}')


def _require_known(database: Database, name: str, value: str) -> None:
    known = database.column(_NAMES[name])
    if value not in known:
        what = f"is no {name}" if name in ("scenario", "release") else f"are no results for {name}"
        raise DiscardsError(f'There {what} "{value}".{did_you_mean(value, known)}')
