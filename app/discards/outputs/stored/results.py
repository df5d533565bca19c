"""Runs, estimates and yearly figures."""

from collections.abc import Iterable, Sequence
from datetime import datetime

import sqlalchemy as sa

from discards.ledger.runs.stored_errors import with_codes
from discards.store import tables, views
from discards.store.database import Database, Row, is_among

_DETAILS, _RUNS = views.estimate_details, views.run_history


def release_named(database: Database, name: str | None) -> Row | None:
    """Its ``event_id`` is the moment at which it was frozen."""
    history = views.release_history
    statement = (
        sa.select(history, tables.releases.c.event_id)
        .join_from(history, tables.releases, tables.releases.c.name == history.c.release)
        .where(history.c.release == name)
    )
    return None if name is None else next(iter(database.rows(statement)), None)


def standing_runs(
    database: Database, scenario: str, fishery: str | None, release: str | None
) -> list[Row]:
    """The latest run of each estimator and year, or those that a release froze."""
    frozen = (
        sa.select(tables.release_runs.c.run_id)
        .join(tables.releases)
        .where(tables.releases.c.name == release)
    )
    statement = sa.select(*_RUNS.c["run_id", "fishery", "estimator", "year"]).where(
        _RUNS.c.scenario == scenario,
        _RUNS.c.is_latest if release is None else _RUNS.c.run_id.in_(frozen),
    )
    return database.rows(statement.where(_RUNS.c.fishery == fishery) if fishery else statement)


def years_held(database: Database, release: str | None) -> list[tuple[str, int | None]]:
    """Each fishery's years in a release; or else those with results or data."""
    frozen, versions, slices = views.release_estimates, views.versions, views.current_slices
    if release is not None:
        statement = sa.select(*frozen.c["fishery", "year"]).where(frozen.c.release == release)
        return database.table(statement.distinct()).rows
    return database.table(
        sa.union(
            sa.select(*versions.c["fishery", "year"]).where(versions.c.is_current),
            sa.select(*slices.c["fishery", "year"]).where(slices.c.year.is_not(None)),
        )
    ).rows


def last_made(database: Database, run_ids: Iterable[int]) -> datetime | None:
    versions = views.versions
    statement = sa.select(sa.func.max(versions.c.created_at))
    made: datetime | None = database.execute(
        statement.where(is_among(versions.c.run_id, run_ids))
    ).scalar()
    return made


def notes_of(database: Database, run_ids: Iterable[int]) -> list[Row]:
    notes = tables.run_notes
    labels = _RUNS.c["fishery", "estimator", "year"]
    return database.rows(
        sa.select(notes, *labels)
        .join_from(notes, _RUNS, _RUNS.c.run_id == notes.c.run_id)
        .where(is_among(notes.c.run_id, run_ids))
        .order_by(*labels, notes.c.position)
    )


def estimates_of(
    database: Database, run_ids: Iterable[int], species: Sequence[str] | None
) -> list[Row]:
    """With a species, also those of no one species, such as observer coverage."""
    statement = sa.select(_DETAILS).where(is_among(_DETAILS.c.run_id, run_ids))
    if species is not None:
        statement = statement.where(_DETAILS.c.species.is_(None) | _DETAILS.c.species.in_(species))
    order = _DETAILS.c["fishery", "estimator", "year", "estimate_id"]
    return database.rows(statement.order_by(*order))


def estimates(database: Database, estimate_ids: Iterable[int]) -> list[Row]:
    return database.rows(sa.select(_DETAILS).where(is_among(_DETAILS.c.estimate_id, estimate_ids)))


def operands_of(database: Database, estimate_ids: Iterable[int]) -> dict[int, dict[str, float]]:
    operands = tables.operands
    statement = sa.select(*operands.c["estimate_id", "name", "value"])
    statement = statement.where(is_among(operands.c.estimate_id, estimate_ids))
    found: dict[int, dict[str, float]] = {}
    for estimate_id, name, value in database.table(statement.order_by(*operands.primary_key)).rows:
        found.setdefault(estimate_id, {})[name] = value
    return found


def weighed_fisheries(database: Database, run_ids: Iterable[int]) -> set[str]:
    """Those to which one of these runs gave a weight of discards."""
    statement = sa.select(_DETAILS.c.fishery).where(
        is_among(_DETAILS.c.run_id, run_ids),
        (_DETAILS.c.annual_column == "dead_weight") | (_DETAILS.c.quantity == "discard_weight"),
    )
    return set(database.execute(statement.distinct()).scalars())


def annual_gaps(database: Database, fishery: str | None, release: str | None) -> list[Row]:
    return _annual(database, views.annual_gaps, fishery, release)


def scenario_gaps(database: Database, run_ids: Iterable[int]) -> list[Row]:
    """The rows that annual_gaps would have for runs of another scenario."""
    gaps, fisheries = tables.run_gaps, tables.fisheries
    rows = database.rows(
        with_codes(sa.select(*gaps.c["reason", "method"]), gaps)
        .add_columns(*_RUNS.c["fishery", "year", "estimator"], fisheries.c.is_mixed)
        .add_columns(fisheries.c.species.label("only"))
        .join(_RUNS, _RUNS.c.run_id == gaps.c.run_id)
        .join(fisheries, fisheries.c.code == _RUNS.c.fishery)
        .where(is_among(gaps.c.run_id, run_ids))
        .order_by(gaps.c.run_id, gaps.c.position)
    )
    return [row if row["is_mixed"] else row | {"species": row["only"]} for row in rows]


def has_varying_places(database: Database, fishery_id: int) -> bool:
    """Whether its runs or species may differ in the areas and sectors of their annual_parts."""
    estimates, gaps, runs = tables.estimates, tables.run_gaps, tables.runs
    key = ("run_id", "species_id", "area_id", "sector_id")
    figures = sa.select(*estimates.c[*key]).where(estimates.c.annual_column.is_not(None))
    parts = sa.union_all(figures, sa.select(*gaps.c[*key])).subquery()
    place = sa.func.concat(parts.c.area_id, sa.literal_column("' '"), parts.c.sector_id)
    rows = database.table(
        sa.select(sa.func.list_sort(sa.func.list(place.distinct())), runs.c.digest_form.is_(None))
        .join_from(parts, runs, runs.c.run_id == parts.c.run_id)
        .where(runs.c.fishery_id == fishery_id)
        .group_by(parts.c.run_id, parts.c.species_id, runs.c.digest_form)
        .distinct()
    ).rows
    # The gaps of the first release's runs are worked out from their notes.
    return len(rows) > 1 or any(is_old for _, is_old in rows)


def annual_parts(database: Database, fishery: str | None, release: str | None) -> list[Row]:
    return _annual(database, views.annual_parts, fishery, release)


def _annual(
    database: Database, view: sa.TableClause, fishery: str | None, release: str | None
) -> list[Row]:
    statement = sa.select(view).where(view.c.release == release).order_by(*view.c)
    return database.rows(statement.where(view.c.fishery == fishery) if fishery else statement)
