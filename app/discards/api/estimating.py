"""Stating assumptions and running estimators."""

from collections.abc import Mapping
from dataclasses import replace

from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.estimators import catalog
from discards.ledger.assumptions import (
    already_in_force,
    how_it_meets,
    record_entries,
    what_it_rests_on,
)
from discards.ledger.estimating import bring_up_to_date
from discards.ledger.history import History
from discards.ledger.running import years_with_data
from discards.ledger.scopes import OWN_OPTIONS, entry_text
from discards.ledger.statements import Statement, StatementChecker, range_text
from discards.store.database import Database, DatabasePath, open_database
from discards.store.fisheries import Codes, chosen_fisheries, find_fishery
from discards.store.result_table import Table


def histories(database: Database, fishery: str | None) -> list[History]:
    return [History(database, one, catalog()) for one in chosen_fisheries(database, fishery)]


@tabular
def assume(
    name: str,
    value: float | str | None = None,
    *,
    fishery: str,
    source: str,
    from_estimate: int | None = None,
    area: str | None = None,
    sector: str | None = None,
    category: str | None = None,
    where: Mapping[str, str] | None = None,
    years: int | str | None = None,
    scenario: str = "base",
    reason: str | None = None,
    se: float | None = None,
    add_codes: bool = False,
    db: DatabasePath = None,
) -> Table:
    """State an assumption, and return its entry.

    ``from_estimate`` alone adopts that estimate with its uncertainty. With a value, it records
    a judgement and what it rests on.
    """
    scope = dict(zip(OWN_OPTIONS, (area, sector, category), strict=True))
    for dimension in where or {}:
        if scope.get(dimension) is not None:
            raise DiscardsError(f"The {dimension} is given twice. Use --{dimension} alone.")
    scope.update(where or {})
    statement = Statement(name, value, source, scope, years, scenario, reason, se, from_estimate)
    with open_database(db, write=True) as database, database.transaction():
        history = History(database, find_fishery(database, fishery), catalog())
        checker = StatementChecker(catalog(), Codes(database, history.fishery), add_codes)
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
            messages.append(f"Recorded assumption {entry.assumption_id}: {entry_text(entry)}.")
            messages += what_it_rests_on(database, entry)
            messages += how_it_meets(entry, before.entries, before.parents)
            after = replace(before, entries=[*before.entries, entry])
            users = catalog().users_of(entry.name)
            if users and not any(years_with_data(after, user) for user in users):
                names = " and ".join(user.name for user in users)
                messages.append(f"It is for {names}, which this fishery has no data for yet.")
        table = database.table(
            "SELECT * FROM rate_assumptions WHERE assumption_id = ?", [entry.assumption_id]
        )
    table.messages = messages
    return table


@tabular
def estimate(
    estimator: str | None = None,
    *,
    fishery: str | None = None,
    year: int | None = None,
    scenario: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """Run all that the data allow and that is out of date, and return the new versions.

    Upstream estimators run first. Every scenario runs unless one is named.
    """
    with open_database(db, write=True) as database, database.transaction():
        return bring_up_to_date(histories(database, fishery), estimator, year, scenario)


@tabular
def known_estimators() -> Table:
    """The estimators, and what each needs."""
    return Table(
        ["estimator", "summary", "methods", "runs_on", "reads", "assumptions", "upstream"],
        [
            (e.name, e.summary, *(", ".join(names) or None for names in lists))
            for e in catalog().estimators.values()
            for lists in [
                (e.methods, e.runs_on, e.kinds, [a.name for a in e.assumptions], e.upstream)
            ]
        ],
    )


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
