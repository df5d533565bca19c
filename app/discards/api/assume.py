"""Stating and listing assumptions."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sqlalchemy as sa

from discards.api.choosing import chosen_estimate
from discards.api.selection import select_from, stored_values, with_where
from discards.api.show import estimates_in
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.estimators import catalog
from discards.ledger.assumptions.adopting import estimate_labels, what_it_rests_on, where_it_spreads
from discards.ledger.assumptions.checks import Statement, StatementChecker, range_text
from discards.ledger.assumptions.declaration import SAME_SPECIES
from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.overlaps import already_in_force, how_it_meets
from discards.ledger.assumptions.recording import record_entries
from discards.ledger.assumptions.scopes import entry_text
from discards.ledger.loads.species_ties import require_species_as_read
from discards.ledger.runs.computation import years_with_data
from discards.ledger.runs.history import History
from discards.outputs.names import listed
from discards.store import views
from discards.store.database import Database, DatabasePath, open_database
from discards.store.fisheries import find_fishery
from discards.store.result_table import Table


@tabular
def assume(
    name: str,
    value: float | str | None = None,
    *,
    fishery: str,
    source: str,
    from_estimate: int | Mapping[str, Any] | None = None,
    area: str | None = None,
    sector: str | None = None,
    category: str | None = None,
    where: Mapping[str, str] | None = None,
    years: int | str | None = None,
    scenario: str = "base",
    reason: str | None = None,
    se: float | None = None,
    add_codes: bool = False,
    species: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """State an assumption, and return its entry.

    ``from_estimate`` alone adopts that estimate with its uncertainty. With a value, it records
    a judgement and what it rests on. It is an id, or a dict of the filters of ``show`` (and
    ``overall``) that one estimate matches.
    """
    own = {"species": species, "area": area, "sector": sector, "category": category}
    scope, further = with_where(own, where)
    with open_database(db, write=True) as database, database.transaction():
        history = History(database, find_fishery(database, fishery), catalog())
        if isinstance(from_estimate, Mapping):
            from_estimate = _found(database, history.fishery.code, from_estimate)
        statement = Statement(
            name, value, source, scope | further, years, scenario, reason, se, from_estimate
        )
        checker = StatementChecker(catalog(), history.codes, add_codes)
        entry = checker.check(statement)
        before = history.snapshot(entry.scenario)
        messages = [f"New {dimension}: {code}" for dimension, code in checker.new_codes]
        if same := already_in_force(entry, before.entries):
            entry = same
            messages.append(f"Already in force: {entry_text(entry)}. Nothing was recorded.")
        else:
            [entry] = record_entries(
                checker.codes, catalog(), [entry], database.record_events("assume")
            )
            if entry.name == SAME_SPECIES.name or "species" in entry.scope:
                require_species_as_read(checker.codes)
            messages.append(f"Recorded assumption {entry.assumption_id}: {entry_text(entry)}.")
            if entry.from_estimate_id is not None:
                adopted = estimate_labels(database, entry.from_estimate_id)
                declared = catalog().assumption(entry.name)
                messages.append(what_it_rests_on(entry, adopted))
                messages += where_it_spreads(
                    entry, adopted, declared, checker.codes, before.parents
                )
            anywhere = {
                other.assumption_id or 0: other
                for each in history.scenarios
                for other in history.snapshot(each).entries
            }
            standing = [anywhere[key] for key in sorted(anywhere)]
            parents = before.parents if "area" in entry.scope else {}
            messages += how_it_meets(entry, standing, parents)
            after = replace(before, entries=[*before.entries, entry])
            users = catalog().users_of(entry.name)
            if users and not any(years_with_data(after, user) for user in users):
                names = listed(user.name for user in users)
                messages.append(f"It is for {names}, which this fishery has no data for yet.")
        table = _as_listed(database, entry)
    table.messages = messages
    return table


def _as_listed(database: Database, entry: Assumed) -> Table:
    """Its row of rate_assumptions. That view is slow, and only an adopted rate needs its joins."""
    view = views.assumption_history if entry.from_estimate_id is None else views.rate_assumptions
    [row] = database.rows(sa.select(view).filter_by(assumption_id=entry.assumption_id))
    year = entry.first_year if entry.first_year == entry.last_year else None
    derived = {"year": year, "is_out_of_date": False}
    return Table.of(views.rate_assumptions.c.keys(), [derived | row])


def _found(database: Database, fishery: str, filters: Mapping[str, Any]) -> int:
    """The assumption's own fishery is searched first, unless another is named."""
    given = dict(filters)
    overall = bool(given.pop("overall", False))
    if given and not given.get("fishery"):
        with suppress(DiscardsError):
            if estimates_in(database, **given | {"fishery": fishery}).rows:
                given["fishery"] = fishery
    return chosen_estimate(database, None, given, overall, "--from-")


@tabular
def assumptions(
    name: str | None = None,
    *,
    fishery: str | None = None,
    year: int | None = None,
    scenario: str | None = None,
    include_past: bool = False,
    species: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """The assumptions in force; with ``include_past``, overridden and withdrawn ones too.

    ``species`` keeps that species' own entries and those for every species.
    """
    view = views.assumption_history if include_past else views.rate_assumptions
    with open_database(db) as database:
        chosen = select_from(database, view, fishery=fishery, scenario=scenario)
        if name is not None:
            chosen = chosen.where(view.c.name == name)
        if species is not None:
            names = stored_values(database, fishery=fishery, species=species)["species"]
            chosen = chosen.where(view.c.species.is_(None) | view.c.species.in_(names))
        if year is not None:
            chosen = chosen.where(
                sa.func.coalesce(view.c.first_year, 0) <= year,
                sa.func.coalesce(view.c.last_year, 9999) >= year,
            )
        if year is not None and not include_past:
            scope = view.c["fishery", "scenario", "name", "area", "sector", "category"]
            newest = chosen.with_only_columns(sa.func.max(view.c.assumption_id)).group_by(
                *scope, view.c.dimensions, view.c.species
            )
            chosen = chosen.where(view.c.assumption_id.in_(newest.correlate(None)))
        order = ("fishery", view.c.scenario != BASE, "scenario", "name", "assumption_id")
        return database.table(chosen.order_by(*order))


@tabular
def known_assumptions(name: str | None = None) -> Table:
    """Every assumption that can be stated, with its range and the ways it can be narrowed."""
    rows = []
    for declared in map(catalog().assumption, [name] if name else sorted(catalog().assumptions)):
        scope = [
            dimension.name + (f" ({', '.join(dimension.choices)})" if dimension.choices else "")
            for dimension in declared.scope
        ]
        users = [estimator.name for estimator in catalog().users_of(declared.name)]
        default = None if declared.default is None else str(declared.default)
        lists = (", ".join(scope) or None, ", ".join(users) or None)
        rows.append(
            (
                declared.name,
                declared.description,
                declared.unit,
                range_text(declared),
                default,
                *lists,
            )
        )
    return Table(["name", "description", "unit", "range", "default", "varies_by", "used_by"], rows)
