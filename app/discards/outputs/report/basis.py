"""What one fishery's report rests on: its results, and the ledger as it stood for them."""

import copy
import math
from collections.abc import Iterable, Sequence
from functools import cached_property

from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.releases import released_run_ids
from discards.ledger.digests import canonical
from discards.ledger.runs.history import History
from discards.ledger.runs.records import Request, Run
from discards.outputs.extents import Extent, Extents
from discards.outputs.fleets import WHOLE, Fleet, Nesting
from discards.outputs.report.discretion import Discretion
from discards.outputs.report.judged import Judged
from discards.outputs.report.result import Result, having
from discards.outputs.stored import results as stored
from discards.outputs.stored.lineage import read_by, with_upstream
from discards.outputs.sums import Sums
from discards.store.database import Row

_MOST_ROWS, _MOST_ROWS_AMONG_SPECIES = 300, 10
_LONGEST_SHORT_LINEAGE = 1500


class Basis:
    """With a year, nothing later is seen. With a release, nothing recorded after it is."""

    def __init__(
        self,
        history: History,
        year: int | None,
        release: str | None,
        public: bool,
        species: str | None,
    ) -> None:
        self.history, self.database = history, history.database
        self.year, self.release = year, release
        fishery = history.fishery
        self.species = species if fishery.is_mixed else fishery.species
        self.is_mixed = fishery.is_mixed and species is None
        """True if ``results`` can be of several species."""
        self.most_rows = _MOST_ROWS
        """For a table of strata."""
        frozen = stored.release_named(self.database, release)
        self.snapshot = history.snapshot(BASE, frozen["event_id"] if frozen else None)
        self.runs = [run for run in self._standing_runs() if self.covers(run.year)]
        """The latest run of each estimator and year, those that gave nothing included."""
        wanted = None if self.species is None else [self.species]
        rows = stored.estimates_of(self.database, self.run_ids, wanted)
        own = sorted(row["estimate_id"] for row in rows)
        lineage = with_upstream(self.database, own)
        self.read = read_by(self.database, lineage)
        self.discretion = Discretion(history, lineage, public)
        self.nesting = Nesting(self.snapshot.parents)
        self._extents = Extents(history, self.snapshot.runs.values())
        self.judged = Judged(self.database, fishery.code, release, self.nesting, self._extents)
        self.sums = Sums(self.database)
        self._results: dict[int, Result] = {}
        self._keep(rows)
        rows += self._fetch(lineage)
        is_short = len(lineage) <= _LONGEST_SHORT_LINEAGE
        self.short_lineage = {row["estimate_id"]: row for row in rows} if is_short else {}
        """The results and all that they rest on, as stored, even if withheld. Empty if many."""
        self._narrow([self._results[estimate_id] for estimate_id in own])

    def by_species(self) -> dict[str | None, "Basis"]:
        """For each species, the same basis with that species' results alone."""
        divided = {}
        for species, own in grouped(self.in_all_scenarios, lambda r: r.species).items():
            one = divided[species] = copy.copy(self)
            one.species, one.is_mixed = species, False
            one.most_rows = _MOST_ROWS_AMONG_SPECIES
            one._narrow(own)
        return divided

    @property
    def run_ids(self) -> list[int]:
        return [run.run_id for run in self.runs if run.run_id is not None]

    def covers(self, year: int | None) -> bool:
        return year is None or self.year is None or year <= self.year

    def result(self, estimate_id: int) -> Result:
        return self._results[estimate_id]

    def include(self, estimate_ids: Iterable[int]) -> None:
        """Make earlier versions' estimates, and all that they rest on, known to ``result``."""
        if unknown := [one for one in estimate_ids if one not in self._results]:
            self._fetch(with_upstream(self.database, unknown))

    def operands(self, result: Result) -> dict[str, float]:
        return self.operands_of([result]).get(result.estimate_id, {})

    def operands_of(self, results: Iterable[Result]) -> dict[int, dict[str, float]]:
        return stored.operands_of(self.database, [result.estimate_id for result in results])

    def latest(self, estimator: str, **wanted: object) -> list[Result]:
        """An estimator's results for the year asked for, or else for its last."""
        found = having(self.results, estimator=estimator, **wanted)
        last = self.year or max((result.year or 0 for result in found), default=0)
        return having(found, year=(last, None))

    def sum_of(self, parts: Sequence[Result], place: Fleet = WHOLE) -> Result:
        """The stored total of these results if there is one, or else their sum."""
        if len(parts) == 1:
            return parts[0]
        if any(part.is_withheld for part in parts):
            return Result.summing(parts, place, None)
        total = self.stored_total(parts, place)
        return total or Result.summing(parts, place, self.sums.of([p.estimate_id for p in parts]))

    def stored_total(self, parts: Sequence[Result], place: Fleet = WHOLE) -> Result | None:
        first = parts[0]
        total = self._totals.get((first.run_id, first.method, first.species, first.quantity, place))
        if total and math.isclose(total.value, math.fsum(part.value for part in parts)):
            return total.made_of(parts)
        return None

    def expect_sums(self, parts: Iterable[Result]) -> None:
        self.sums.expect(part.estimate_id for part in parts)

    def fleet_extent(self, results: Iterable[Result]) -> Extent | None:
        """Of the fleet's records that one year's results were made from, if they all share them."""
        found = {
            self.fleet_extent(one.parts)
            if one.is_sum
            else self._extents.of_fleet(one.estimator, one.year)
            for one in results
        }
        return found.pop() if len(found) == 1 else None

    def area_name(self, area: str) -> str:
        name = self._area_names.get(area)
        if not name:
            return f"Area {area}" if area[0].isdigit() else area
        return name if area.lower() in name.lower().replace(" ", "-") else f"{name} ({area})"

    def place(self, area: str | None, sector: str | None) -> str:
        parts = [area and self.area_name(area), sector]
        return ", ".join(filter(None, parts)) or "Whole fishery"

    def stratum_of(self, result: Result) -> str:
        """Its place, with any further dimensions."""
        place = [self.place(result.area, result.sector)] * bool(result.area or result.sector)
        further = [f"{name} {value}" for name, value in result.dimensions.items()]
        return ", ".join([*place, *further]) or self.place(None, None)

    @cached_property
    def _area_names(self) -> dict[str, str | None]:
        request = Request("rows", "areas", canonical({"years": None, "where": {}}))
        return {row["area"]: row["name"] for row in self.snapshot.answer(request)[1].records()}

    def _narrow(self, results: list[Result]) -> None:
        self.in_all_scenarios = results
        self.results = [result for result in results if result.scenario == BASE]
        self._totals = {
            (r.run_id, r.method, r.species, r.quantity, Fleet(r.area, r.sector)): r
            for r in self.results
            if r.is_total and not r.category and not r.dimensions
        }

    def _standing_runs(self) -> list[Run]:
        if self.release is None:
            snapshots = map(self.history.snapshot, self.history.scenarios)
            return [run for snapshot in snapshots for run in snapshot.runs.values()]
        frozen = released_run_ids(self.database, self.release)
        runs = self.snapshot.runs.values()
        years = {run.year for run in runs if run.run_id in frozen}
        return [r for r in runs if r.run_id in frozen or (r.year in years and not r.has_estimates)]

    def _fetch(self, estimate_ids: list[int]) -> list[Row]:
        unknown = [one for one in estimate_ids if one not in self._results]
        rows = stored.estimates(self.database, unknown) if unknown else []
        self._keep(rows)
        return rows

    def _keep(self, rows: list[Row]) -> None:
        for result in map(Result.of, rows):
            is_withheld = result.estimate_id in self.discretion.withheld
            self._results[result.estimate_id] = result.blanked() if is_withheld else result
