"""How the hauls of some cells were sampled from the fleet's, and the doubts about that."""

import math
from collections.abc import Sequence

import numpy as np

from discards.estimators.flags import NO_FPC, SE_OMITS
from discards.estimators.fleet import flags
from discards.estimators.fleet.assumptions import RAISED_BY
from discards.estimators.fleet.cells import Array, Cell
from discards.estimators.fleet.season import Season
from discards.ledger.runs.vessels import hull_of
from discards.methods.trip_sampling import TripSample

_FEW_TRIPS = 5
_LARGER_SHARE = 2


class Design:
    """``trip`` is each row's place among the observed trips; ``vessel`` numbers their vessels."""

    def __init__(self, season: Season, cells: Sequence[Cell], method: str, by_vessel: bool) -> None:
        self.season, self.cells, self._method = season, cells, method
        self.rows = season.rows(cells, method)
        self._numbers, first, self.trip = np.unique(
            season.hauls["trip_number"][self.rows], return_index=True, return_inverse=True
        )
        trips = season.names(self.rows[first], "year", "vessel", "trip")
        vessels: dict[object, int] = {}
        hulls = (hull_of(str(trip[1])) if trip[1] else trip for trip in trips)
        self.vessel = np.array([vessels.setdefault(hull, len(vessels)) for hull in hulls])
        self.units = list[object](vessels if by_vessel else trips)
        self.fleet_trips = season.fished.trips(cells)
        sampled = np.bincount(self.trip).astype(float)
        weights = season.hauls_for_each_sampled(method)[self._numbers]
        self._has_too_few_trips = self._are_tallies(weights[self.trip])
        self.sample = TripSample(
            sampled,
            sampled * weights,
            np.ones(len(trips), bool),
            math.inf if self._has_too_few_trips else self.fleet_trips,
            self.vessel if by_vessel else None,
        )

    def raising_amounts(self) -> Array | None:
        """Each row's x. None where every trip counts as 1."""
        season = self.season
        if self._method != "trips":
            return np.asarray(season.hauls[RAISED_BY[self._method]][self.rows])
        if len(self.cells) == 1 or not season.fished.has_crossing_trips:
            return None
        # The fleet counts a trip once in each of its strata, so the pool must too.
        seen = [np.unique(season.hauls["trip_number"][season.rows([cell])]) for cell in self.cells]
        strata_fished = np.bincount(np.concatenate(seen))[self._numbers]
        return np.asarray(strata_fished / self.sample.hauls)[self.trip]

    def doubts(self) -> set[str]:
        """About the rates themselves."""
        season = self.season
        is_undivided = self._method == "trips" and not season.fished.has_crossing_trips
        go_elsewhere = np.any(self.sample.sampled < season.sampled_on_trip[self._numbers])
        found = {
            flags.FLEET_TRIPS_DOUBTFUL: self._has_too_few_trips,
            flags.HAULS_WITHOUT_AMOUNT: len(self.rows) < len(season.rows(self.cells)),
            flags.TRIPS_CROSS_STRATA: is_undivided and go_elsewhere,
        }
        return {flag for flag, holds in found.items() if holds}

    def doubts_of_errors(self) -> frozenset[str]:
        sample, by_vessel = self.sample, self.sample.vessel is not None
        found = {
            NO_FPC: not by_vessel and not sample.is_corrected,
            SE_OMITS.of("haul-sampling"): sample.omits_within,
            flags.NO_VESSEL: by_vessel and not all(isinstance(unit, str) for unit in self.units),
            flags.FEW_TRIPS: sample.units < min(_FEW_TRIPS, sample.fleet_trips),
        }
        return frozenset(filter(found.get, found))

    def _are_tallies(self, weights: Array) -> bool:
        """Whether the fleet's rows, taken as one trip each, look like tallies of many.

        The observed trips would then be a far larger share of the trips than of what was fished.
        """
        fleet = self.season.fished
        if not fleet.has_unnamed_trips(self.cells):
            return False
        for method in ("effort", "kept"):
            observed = float(self.season.hauls[RAISED_BY[method]][self.rows] @ weights)
            fished = sum(fleet.amount(cell, method) for cell in self.cells if cell in fleet.rows)
            if observed > 0 and fished > 0:
                return len(self._numbers) / self.fleet_trips > _LARGER_SHARE * observed / fished
        return False
