"""The hauls and fleet trips of one year, or of all the years that pooling may reach."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from discards.estimators.fleet.assumptions import RAISED_BY
from discards.estimators.fleet.cells import Array, Cell, rows_in
from discards.estimators.fleet.fished import Fished
from discards.estimators.fleet.observations import MEASURES, Observations, Sort
from discards.ledger.runs.reader import Reader


class Season:
    """A row is one of ``hauls``, and a trip is its ``trip_number`` there."""

    def __init__(self, reader: Reader, years: Sequence[int], strata: Sequence[str]) -> None:
        self.observed = Observations(reader, years, strata)
        self.fished = Fished(reader, years, strata)
        self.hauls = {name: column.to_numpy() for name, column in self.observed.hauls.items()}
        self._catches = {name: column.to_numpy() for name, column in self.observed.catches.items()}
        self._to_unit = {"weight_kg": reader.weight_from("kg"), "count": 1.0}
        self._weights: dict[str, Array] = {}

    def recorded(self, method: str) -> tuple[Array, Array]:
        """For each sampled haul, and each row of the fleet, whether it has what a method needs."""
        return self._usable[method][self.hauls["sampled"]], self.fished.recorded(method)

    def rows(self, cells: Sequence[Cell], method: str = "trips") -> Array:
        """The sampled hauls of these cells that a method can use."""
        rows = np.sort(rows_in(self.observed.rows, cells))
        return rows.compress(self._usable[method][rows])

    def trips_in(self, rows: Array) -> int:
        return len(set(self.hauls["trip_number"][rows].tolist()))

    def observes_every_trip(self, cells: Sequence[Cell]) -> bool:
        return self.trips_in(self.rows(cells)) == self.fished.trips(cells)

    def names(self, rows: Array, *columns: str) -> list[tuple[object, ...]]:
        return list(zip(*(self.hauls[name][rows].tolist() for name in columns), strict=True))

    def hauls_for_each_sampled(self, method: str) -> Array:
        """Mᵢ/mᵢ of each whole trip, which holds in every stratum that it fished."""
        if method not in self._weights:
            trip = self.hauls["trip_number"]
            made = np.zeros(trip.max() + 1)
            made[trip] = self.hauls["made"]
            self._weights[method] = made / np.maximum(np.bincount(trip, self._usable[method]), 1)
        return self._weights[method]

    @cached_property
    def sampled_on_trip(self) -> Array:
        return np.bincount(self.hauls["trip_number"], self.hauls["sampled"])

    def caught(self, rows: Array) -> tuple[list[tuple[Sort, str]], Array]:
        """A row for each haul and a column for each sort and measure caught, zeros filled in."""
        starts = self._first_catch[rows]
        counts = self._first_catch[rows + 1] - starts
        haul = np.repeat(np.arange(len(rows)), counts)
        at = np.arange(len(haul)) + (starts - (np.cumsum(counts) - counts))[haul]
        sorts, sort = np.unique(self._catches["sort"][at], return_inverse=True)
        places, shape = haul * len(sorts) + sort, (len(rows), len(sorts))
        blocks = [
            np.bincount(places, self._catches[measure][at], np.prod(shape)).reshape(shape)
            * self._to_unit[measure]
            for measure in MEASURES
        ]
        named = [self.observed.sorts[n] for n in sorts.tolist()]
        return [(one, measure) for measure in MEASURES for one in named], np.hstack(blocks)

    @cached_property
    def _usable(self) -> dict[str, Array]:
        sampled = self.hauls["sampled"]
        return {
            method: sampled if method == "trips" else sampled & ~np.isnan(self.hauls[column])
            for method, column in RAISED_BY.items()
        }

    @cached_property
    def _first_catch(self) -> Array:
        return np.searchsorted(self._catches["row"], np.arange(len(self.observed.hauls) + 1))
