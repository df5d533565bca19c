"""Reading estimates. Only a figure that may be stale imports the estimators."""

from collections.abc import Collection, Mapping
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from discards.api.selection import implied_columns, matching, select_from, stored_values
from discards.api.tabular import tabular
from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.suspects import suspects
from discards.outputs.listing import Listing
from discards.store import tables, views
from discards.store.database import Database, DatabasePath, Row, is_among, open_database
from discards.store.fisheries import find_fishery
from discards.store.result_table import Table
from discards.wording import spans

NOTHING = "No estimates match. `discards estimate` makes them and says what it lacks."


@tabular
def show(
    estimator: str | None = None,
    *,
    fishery: str | None = None,
    year: int | None = None,
    area: str | None = None,
    sector: str | None = None,
    category: str | None = None,
    quantity: str | None = None,
    method: str | None = None,
    scenario: str | None = "base",
    release: str | None = None,
    species: str | None = None,
    where: Mapping[str, str] | None = None,
    db: DatabasePath = None,
) -> Table:
    """Current estimates, or those of a release. ``scenario=None`` gives every scenario's.

    ``where`` filters by further dimensions. ``preferred`` marks the method that
    ``preferred_method`` names.
    """
    filters = {"fishery": fishery, "estimator": estimator, "year": year, "area": area}
    filters |= {"sector": sector, "category": category, "quantity": quantity, "method": method}
    with open_database(db) as database:
        table = estimates_in(
            database, scenario=scenario, release=release, species=species, where=where, **filters
        )
        table.messages += _omitted_from_catch(database, table, release)
        if release is None:
            at = [table.columns.index(n) for n in ("fishery", "estimator", "year", "scenario")]
            table.messages += _out_of_date(database, set(map(itemgetter(*at), table.rows)))
        return table


def _out_of_date(database: Database, shown: Collection[tuple[Any, ...]]) -> list[str]:
    """``shown`` has fishery, estimator, year and scenario. No estimator means any annual figure."""
    if not shown:
        return []
    found = suspects(database, lambda run: run[:4] in shown or (run[0], None, *run[2:4]) in shown)
    if unnamed := {run.run_id for run in found if run[:4] not in shown}:
        made = tables.estimates.c
        counted = sa.select(made.run_id).distinct().where(made.annual_column.is_not(None))
        unnamed -= set(database.execute(counted.where(is_among(made.run_id, unnamed))).scalars())
        found = [run for run in found if run.run_id not in unnamed]
    if not found:
        return []
    from discards.api.staleness import stale_version_warnings

    return stale_version_warnings(database, found)


def _omitted_from_catch(database: Database, table: Table, release: str | None) -> list[str]:
    """Total catch is held against a limit, and `total` does not give it."""
    of_catch = [(row[1], row[4]) for row in table.rows if row[2] == "total-catch"]
    if not of_catch:
        return []
    from discards.ledger.runs.catalog import Catalog
    from discards.ledger.runs.history import History
    from discards.outputs.omissions import current_warnings

    lines = []
    for code, own in grouped(of_catch, lambda pair: pair[0]).items():
        # Only stored results are read, so the estimators need not be imported.
        history = History(database, find_fishery(database, code), Catalog([]))
        lines += current_warnings(history, {year for _, year in own}, release=release)
    return lines


def estimates_in(database: Database, *, release: str | None = None, **filters: Any) -> Table:
    view = views.estimate_details if release is None else views.release_estimates
    chosen = select_from(database, view, release=release, **filters)
    if release is None:
        # Literal ids keep DuckDB from reading every past version's estimates.
        current = sa.select(views.versions.c.run_id).where(views.versions.c.is_current)
        chosen = chosen.where(is_among(view.c.run_id, database.execute(current).scalars()))
    table = database.table(_in_order(chosen, view).order_by("estimate_id"))
    preferred = _preferred(database, release)
    # By method, so that what rests on a preferred method, such as total catch, is marked too.
    table.rows = [
        (*r[:-1], (r[1], r[3] or r[2], r[4], r[-1], r[6]) in preferred, r[-1]) for r in table.rows
    ]
    table.columns.insert(-1, "preferred")
    return _listing(database, table)


def _in_order(chosen: sa.Select[Any], view: sa.TableClause) -> sa.Select[Any]:
    return chosen.with_only_columns(*view.c[*views.current_estimates.c.keys()]).order_by(
        "fishery", "estimator", "year", view.c.scenario != BASE, "scenario"
    )


def _preferred(database: Database, release: str | None) -> set[tuple[Any, ...]]:
    preferred: set[tuple[Any, ...]] = set()
    stated = sa.select(tables.assumptions.c.name).filter_by(name="preferred_method").limit(1)
    if database.table(stated).rows:
        figures = views.annual_figures.c
        method = sa.func.coalesce(figures.method, figures.estimator)
        for *key, sector in database.table(
            sa.select(figures.fishery, method, *figures["year", "species", "sector"]).where(
                figures.is_preferred, figures.release == release
            )
        ).rows:
            preferred.update([(*key, sector), (*key, None)])
    return preferred


def _listing(database: Database, table: Table) -> Listing:
    at = table.columns.index("fishery")
    implied = implied_columns(database, {row[at] for row in table.rows})
    messages = table.messages if table.rows else [*table.messages, NOTHING]
    return Listing(table.columns, table.rows, messages, implied=implied)


def overview(db: DatabasePath) -> Table:
    """The yearly totals, the latest and largest first, and how to get at all the rest."""
    totals, versions = views.annual_totals.c, views.versions.c
    sizes = totals["dead_weight", "dead_weight_highest", "dead_count", "released"]
    with open_database(db) as database:
        table = database.table(
            sa.select(views.annual_totals)
            .where(totals.release.is_(None))
            .order_by("fishery", totals.year.desc(), *map(sa.desc, sizes), "species")
        )
        current = database.table(sa.select(versions.run_id).where(versions.is_current).limit(1))
        shown = {(row["fishery"], None, row["year"], BASE) for row in table.records()}
        stale = _out_of_date(database, shown)
    table.messages = [NOTHING]
    if current.rows:
        table.messages = [
            "These yearly totals are rounded. `discards total` gives limits, --annual the parts."
            if table.rows
            else "There are no yearly totals.",
            "Narrow with --fishery, --year, --species, --area, --sector or --quantity,",
            "or by an estimator's name; `discards estimators` lists them. --all gives every row.",
            *stale,
        ]
    return table


@tabular
def annual(
    *,
    fishery: str | None = None,
    year: int | None = None,
    area: str | None = None,
    sector: str | None = None,
    release: str | None = None,
    species: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """Released, dead count and dead weight by year, area and sector: rows that are safe to sum.

    Where ``is_complete`` is false, the year has a part with no row. ``total`` sums with care.
    """
    with open_database(db) as database:
        view = views.annual_choices
        wanted = stored_values(
            database, fishery=fishery, year=year, area=area, sector=sector, species=species
        )
        stored_values(database, release=release)
        table = database.table(
            sa.select(*view.c[*views.annual_discards.c.keys()])
            .where(view.c.release == release, *matching(view, wanted))
            .order_by("fishery", "year", "species", "area", "sector")
        )
        rows = table.records()
        if any(row["estimator"] is None for row in rows):
            table.messages.append(
                "Where several methods stand, only the lowest and highest are given. "
                "Choose one with `discards assume preferred_method METHOD`."
            )
        table.messages += _incomplete_years(database, rows, wanted, release)
        if release is None:
            shown = {(row["fishery"], row["estimator"], row["year"], BASE) for row in rows}
            table.messages += _out_of_date(database, shown)
        return _listing(database, table)


def _incomplete_years(
    database: Database, rows: list[Row], wanted: Mapping[str, list[Any]], release: str | None
) -> list[str]:
    """A species or a year that has no row at all cannot say so in ``is_complete``."""
    lacking = {(row["fishery"], row["year"]) for row in rows if not row["is_complete"]}
    if not wanted.keys() & {"area", "sector"}:
        gaps = views.annual_gaps
        shown = {(row["fishery"], row["year"], row["species"]) for row in rows}
        shown |= {(fishery, year, None) for fishery, year, _ in shown}
        listed = sa.select(*gaps.c["fishery", "year", "species"]).distinct()
        found = database.table(listed.where(gaps.c.release == release, *matching(gaps, wanted)))
        lacking |= {gap[:2] for gap in found.rows if gap not in shown}
    return [
        f"Warning: {code} {spans(year for fishery, year in lacking if fishery == code)}: the year "
        "is incomplete. A part that was fished has no figure, so these rows are not its total. "
        f"`discards status --fishery {code}` says what is lacking."
        for code in sorted({fishery for fishery, _ in lacking})
    ]


@tabular
def history(
    estimator: str | None = None,
    *,
    fishery: str | None = None,
    year: int | None = None,
    area: str | None = None,
    sector: str | None = None,
    category: str | None = None,
    quantity: str | None = None,
    method: str | None = None,
    scenario: str | None = None,
    species: str | None = None,
    where: Mapping[str, str] | None = None,
    db: DatabasePath = None,
) -> Table:
    """Every version of the estimates that match, with each one's versions together."""
    filters = {"fishery": fishery, "estimator": estimator, "year": year, "area": area}
    filters |= {"sector": sector, "category": category, "quantity": quantity, "method": method}
    with open_database(db) as database:
        view = views.estimate_history
        same = view.c["fishery", "estimator", "year", "scenario", "method", "area", "sector"]
        first = sa.func.min(view.c.estimate_id).over(
            partition_by=[*same, *view.c["category", "dimensions", "quantity", "species"]]
        )
        chosen = select_from(
            database, view, scenario=scenario, species=species, where=where, **filters
        )
        return _listing(
            database, database.table(_in_order(chosen, view).order_by(first, "version"))
        )
