"""Which versions a later change could bear on. This spares `show` the import of the estimators."""

import json
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.store.database import Database, is_among
from discards.store.tables import assumptions, fisheries, inputs, loads, runs, slices, withdrawals
from discards.version import VERSION


class Latest(NamedTuple):
    """The latest run of an estimator, year and scenario."""

    fishery: str
    estimator: str
    year: int | None
    scenario: str
    fishery_id: int
    run_id: int
    event_id: int
    software: str
    last_change: int
    """The fishery's last load or assumption, or the ledger's last withdrawal."""


class _Change(NamedTuple):
    event_id: int
    is_load: bool
    name: str
    """Of a kind or an assumption."""
    scenario: str
    first_year: int | None
    last_year: int | None

    def touches(self, years: list[int] | None) -> bool:
        first, last = self.first_year or 0, self.last_year or 9999
        return years is None or any(first <= year <= last for year in years)


class _Read(NamedTuple):
    type: str
    name: str
    years: list[int] | None


def suspects(database: Database, is_asked: Callable[[Latest], bool]) -> list[Latest]:
    """Of the runs asked about, those that may be stale. Only ``Staleness`` can say if they are."""
    found = []
    latest = map(Latest._make, database.table(_latest()).rows)
    for own in grouped(latest, lambda run: run.fishery).values():
        asked = [run for run in own if is_asked(run)]
        found += [run for run in asked if run.software != VERSION]
        if older := [r for r in asked if r.software == VERSION and r.event_id < r.last_change]:
            found += filter(_Bearing(database, own).is_suspect, older)
    return found


class _Bearing:
    """One fishery's changes, set against the kinds, assumptions and years that its runs read."""

    def __init__(self, database: Database, latest: list[Latest]) -> None:
        changes = _changes(latest[0].fishery_id, min(run.event_id for run in latest))
        self._changes = [_Change(*row) for row in database.table(changes).rows]
        self._reads: dict[int, list[_Read]] = {}
        for run_id, *asked, years, year in database.table(_reads(r.run_id for r in latest)).rows:
            when = json.loads(years or "null") if year is None else [int(year)]
            self._reads.setdefault(run_id, []).append(_Read(asked[0], asked[1], when))
        self._runs = grouped(latest, lambda run: (run.estimator, run.scenario))
        self._last_run = {r.scenario: r.event_id for r in sorted(latest, key=lambda r: r.event_id)}
        self.is_suspect = cache(self._is_suspect)

    def _is_suspect(self, run: Latest) -> bool:
        later = [
            change
            for change in self._changes
            if change.event_id > run.event_id and change.scenario in (BASE, run.scenario)
        ]
        # The tree of areas decides which assumptions apply.
        if any(change.is_load and change.name == "areas" for change in later):
            return True
        return bool(later) and any(
            self._may_differ(run, read, later) for read in self._reads.get(run.run_id, ())
        )

    def _may_differ(self, run: Latest, read: _Read, later: list[_Change]) -> bool:
        if read.type == "estimates":
            return self._upstream_may_differ(run, read, later)
        # Another year's codes can put this year's in doubt, which `estimate` then settles.
        unsettled = self._last_run[run.scenario]
        return any(
            change.touches(read.years) or (change.is_load and change.event_id > unsettled)
            for change in later
            if change.name == read.name
        )

    def _upstream_may_differ(self, run: Latest, read: _Read, later: list[_Change]) -> bool:
        made = self._runs.get((read.name, run.scenario), [])
        made = [one for one in made if read.years is None or one.year in read.years]
        if any(one.event_id > run.event_id or self.is_suspect(one) for one in made):
            return True
        # Where that estimator has read nothing yet, any change may have given it data.
        known = {one.year for one in made if one.run_id in self._reads}
        unknown = read.years and [year for year in read.years if year not in known]
        return any(change.touches(unknown) for change in later)


def _latest() -> sa.Select[Any]:
    def last(table: sa.Table, *where: sa.ColumnElement[bool]) -> sa.ScalarSelect[Any]:
        return sa.select(sa.func.max(table.c.event_id)).where(*where).scalar_subquery()

    key = (fisheries.c.code, *runs.c["estimator", "year", "scenario"], fisheries.c.fishery_id)
    own = [last(one, one.c.fishery_id == fisheries.c.fishery_id) for one in (loads, assumptions)]
    return (
        sa.select(*key, sa.func.max(runs.c.run_id), sa.func.max(runs.c.event_id))
        .add_columns(sa.func.arg_max(runs.c.software, runs.c.run_id))
        .add_columns(sa.func.greatest(*own, last(withdrawals), 0))
        .join_from(runs, fisheries, runs.c.fishery_id == fisheries.c.fishery_id)
        .group_by(*key)
    )


def _changes(fishery_id: int, since: int) -> sa.CompoundSelect[Any]:
    """What was loaded or assumed, each with the last event that made or withdrew it."""
    gone, stated = withdrawals.c, assumptions.c
    loaded_at = sa.func.coalesce(gone.event_id, loads.c.event_id)
    stated_at = sa.func.coalesce(gone.event_id, stated.event_id)
    is_gone = (gone.assumption_id == stated.assumption_id) | (gone.load_id == stated.load_id)
    years = slices.c.year.label("first_year"), slices.c.year.label("last_year")
    return sa.union(
        sa.select(loaded_at, sa.true(), loads.c.kind, sa.literal(BASE), *years)
        .select_from(slices.join(loads).outerjoin(withdrawals, gone.load_id == loads.c.load_id))
        .where(loads.c.fishery_id == fishery_id, loaded_at > since, slices.c.action != "unchanged"),
        sa.select(stated_at, sa.false(), *stated["name", "scenario", "first_year", "last_year"])
        .select_from(assumptions.outerjoin(withdrawals, is_gone))
        .where(stated.fishery_id == fishery_id, stated_at > since),
    )


def _reads(run_ids: Iterable[int]) -> sa.Select[Any]:
    """A read of facts or estimates has ``years``, and one of an assumption a ``year``."""
    when = [sa.func.json_extract_string(inputs.c.request, f"$.{n}") for n in ("years", "year")]
    listed = sa.select(*inputs.c["run_id", "type", "name"], *when).distinct()
    return listed.where(is_among(inputs.c.run_id, run_ids))
