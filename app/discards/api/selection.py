"""Turning a user's filters into conditions, and refusing those that name nothing."""

import json
from collections.abc import Mapping
from typing import Any, TypedDict

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.ledger.assumptions.entries import BASE
from discards.outputs.species_notes import species_of
from discards.store import tables, views
from discards.store.database import Database, as_list
from discards.store.fisheries import Codes, Fishery, chosen_fisheries, find_fishery
from discards.wording import did_you_mean, spelling_key

_NAMES = {
    "estimator": tables.runs.c.estimator,
    "method": tables.estimates.c.method,
    "quantity": tables.estimates.c.quantity,
    "scenario": tables.assumptions.c.scenario,
    "release": tables.releases.c.name,
}


class Filters(TypedDict, total=False):
    """The filters of ``show``."""

    estimator: str | None
    fishery: str | None
    year: int | None
    area: str | None
    sector: str | None
    category: str | None
    quantity: str | None
    method: str | None
    scenario: str | None
    release: str | None
    species: str | None
    where: Mapping[str, str] | None


def select_from(database: Database, view: sa.TableClause, **filters: Any) -> sa.Select[Any]:
    """The rows of a view that match the filters."""
    return sa.select(view).where(*matching(view, stored_values(database, **filters)))


def matching(view: sa.FromClause, wanted: Mapping[str, list[Any]]) -> list[sa.ColumnElement[bool]]:
    return [
        view.c[name] == values[0]
        if len(values) == 1
        else view.c[name].in_(sa.select(sa.func.unnest(as_list(values))))
        for name, values in wanted.items()
    ]


def stored_values(
    database: Database, where: Mapping[str, str] | None = None, **filters: Any
) -> dict[str, list[Any]]:
    """The values that each filtered column may have. Fisheries may spell one code differently."""
    if unknown := filters.keys() - Filters.__optional_keys__:
        known = ", ".join(Filters.__annotations__)
        raise DiscardsError(f"{min(unknown)} is no filter. They are: {known}.")
    given, further = with_where(filters, where)
    wanted = {name: [value] for name, value in given.items()}
    for name, value in given.items():
        if name == "fishery":
            wanted[name] = [find_fishery(database, value).code]
        elif name in ("area", "sector", "species"):
            wanted[name] = _codes(database, given.get("fishery"), name, value)
        elif name in _NAMES:
            _require_known(database, name, value)
    if further:
        wanted["dimensions"] = _dimensions(database, further)
    return wanted


def with_where(
    options: Mapping[str, Any], where: Mapping[str, str] | None
) -> tuple[dict[str, Any], dict[str, str]]:
    """The options that are given, with those that came by ``--where``; and the rest of that."""
    given = {name: value for name, value in options.items() if value is not None}
    further = dict(where or {})
    for name in ("species", "area", "sector", "category"):
        if name in further and name in given:
            raise DiscardsError(f"The {name} is given twice. Use --{name} alone.")
        if name in further:
            given[name] = further.pop(name)
    return given, further


def _codes(database: Database, fishery: str | None, dimension: str, text: str) -> list[str]:
    chosen = chosen_fisheries(database, fishery)
    if dimension == "species":
        found = [name for one in chosen for name in species_named(database, one, text)]
        known = (name for one in chosen for name in species_of(database, one))
    else:
        codes = [Codes(database, one) for one in chosen]
        found = [code for own in codes if (code := own.find(dimension, text))]
        known = (code for own in codes for code in own.of(dimension))
    if not found:
        raise DiscardsError(f'There is no {dimension} "{text}".{did_you_mean(text, known)}')
    return list(dict.fromkeys(found))


def species_named(database: Database, fishery: Fishery, text: str) -> list[str]:
    """As this fishery spells it, if it has that species."""
    names = {spelling_key(name): name for name in species_of(database, fishery)}
    key = spelling_key(text)
    meant = [key] if key in names else _same_species(database, fishery, text)
    return [names[one] for one in dict.fromkeys(meant) if one in names]


def _same_species(database: Database, fishery: Fishery, name: str) -> list[str]:
    entries = views.rate_assumptions.c
    stated = sa.select(entries.dimensions, entries.text_value).where(
        entries.fishery == fishery.code, entries.name == "same_species"
    )
    return [
        spelling_key(species)
        for scope, species in database.table(stated).rows
        if spelling_key(json.loads(scope or "{}").get("name", "")) == spelling_key(name)
    ]


def _dimensions(database: Database, further: Mapping[str, str]) -> list[str]:
    """Each stored combination of further dimensions that has these values."""
    texts = database.execute(sa.select(tables.estimates.c.dimensions).distinct()).scalars()
    stored: dict[str, dict[str, str]] = {text: json.loads(text) for text in texts if text}
    kept = set(stored)
    for name, value in further.items():
        values = {text: str(own[name]) for text, own in stored.items() if name in own}
        if not values:
            names = {known for own in stored.values() for known in own}
            raise DiscardsError(f'No estimate is split by "{name}".{did_you_mean(name, names)}')
        same = {text for text in values if spelling_key(values[text]) == spelling_key(str(value))}
        if not same:
            hint = did_you_mean(str(value), values.values())
            raise DiscardsError(f'There are no results for {name} "{value}".{hint}')
        kept &= same
    return sorted(kept) or [""]


def _require_known(database: Database, name: str, value: str) -> None:
    if (name, value) == ("scenario", BASE):
        return
    listed = database.execute(sa.select(_NAMES[name]).distinct()).scalars()
    known = {*filter(None, listed), *[BASE] * (name == "scenario")}
    if value not in known:
        what = f"is no {name}" if name in ("scenario", "release") else f"are no results for {name}"
        raise DiscardsError(f'There {what} "{value}".{did_you_mean(value, known)}')


def implied_columns(database: Database, fisheries: set[str]) -> list[str]:
    """The species goes without saying where no fishery has more than one."""
    mixed = {one.code for one in chosen_fisheries(database, None) if one.is_mixed}
    return [] if mixed & fisheries else ["species"]
