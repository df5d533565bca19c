"""What the whole fleet fished, cell by cell."""

import json
import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import sqlalchemy as sa

from discards.estimators.fleet.assumptions import RAISED_BY
from discards.estimators.fleet.cells import (
    WHERE,
    Array,
    Cell,
    frame_of,
    named,
    numbered,
    of_strata,
    rows_by_cell,
    rows_in,
)
from discards.estimators.wholes import Settled, settle
from discards.ledger.runs.reader import Reader

KIND = "fleet-trips"
_AMOUNTS = list(RAISED_BY.values())
_PLACE = ["area", "sector", "vessel", "dimensions", "date", "is_tally"]


class Fished:
    def __init__(self, reader: Reader, years: Sequence[int], strata: Sequence[str]) -> None:
        columns = of_strata(strata) | named(*_AMOUNTS, "vessel", "trip", "is_tally", *WHERE)
        frame = frame_of(reader, KIND, years, columns)
        frame["is_named"] = frame["trip"].notna()
        self.settled = Settled()
        """What was made of tallies that could hold other rows."""
        if frame["is_tally"].any():
            frame = frame[self._counted(reader, years, frame)].reset_index(drop=True)
        frame["trip_number"] = numbered(frame, "year", "vessel", "trip")
        self.frame = frame
        self.rows = rows_by_cell(frame, strata)
        kept = (*_AMOUNTS, "trip_number", "is_named", "is_tally")
        self._columns = {name: frame[name].to_numpy() for name in kept}
        self._trips: dict[tuple[Cell, ...], float] = {}
        self.has_crossing_trips = sum(map(self.trips, zip(self.rows))) > self.trips(self.rows)

    def trips(self, cells: Iterable[Cell]) -> float:
        """A named trip counts once, however many rows it has."""
        if (key := tuple(cells)) not in self._trips:
            rows = rows_in(self.rows, key)
            names = ("trips", "trip_number", "is_named")
            trips, trip, is_named = (self._columns[name][rows] for name in names)
            is_whole = is_named & (trips == 1)
            named_trips = len(set(trip[is_whole].tolist()))
            self._trips[key] = named_trips + math.fsum(trips[~is_whole].tolist())
        return self._trips[key]

    def has_unnamed_trips(self, cells: Iterable[Cell]) -> bool:
        """Whether every row is one trip with no name, as in a file that has no `trips`."""
        rows = rows_in(self.rows, cells)
        is_unnamed = self._columns["is_tally"][rows] & (self._columns["trips"][rows] == 1)
        return bool(len(rows) and is_unnamed.all())

    def amount(self, cell: Cell, method: str) -> float:
        """What a method raises to. NaN if any row lacks it."""
        if method == "trips":
            return self.trips([cell])
        return math.fsum(self._columns[RAISED_BY[method]][self.rows[cell]].tolist())

    def has_any(self, cell: Cell) -> bool:
        """Whether the fleet has trips, effort or kept weight in a cell."""
        rows = rows_in(self.rows, [cell])
        return any((self._columns[name][rows] > 0).any() for name in _AMOUNTS)

    def seems_closed(self, cell: Cell) -> bool:
        """Whether its rows are unnamed trips with an effort or kept weight of 0, and no more."""
        rows = rows_in(self.rows, [cell])
        amounts = np.concatenate([self._columns[name][rows] for name in ("effort", "kept_all_kg")])
        return self.has_unnamed_trips([cell]) and set(amounts[~np.isnan(amounts)]) == {0}

    def recorded(self, method: str) -> Array:
        return ~np.isnan(self._columns[RAISED_BY[method]])

    def _counted(
        self, reader: Reader, years: Sequence[int], frame: pd.DataFrame
    ) -> "pd.Series[bool]":
        """Which rows are left once each tally that only adds up others is taken out."""
        columns = named("year", *_PLACE) | {"date": sa.column("date").is_not(None)}
        places = frame_of(reader, KIND, years, columns).join(frame[_AMOUNTS])
        grouped = places.groupby(["year", *_PLACE], dropna=False, sort=False)
        sums = grouped[_AMOUNTS].sum(skipna=False).reset_index().astype(object)
        groups = sums.where(sums.notna(), None).to_dict("records")
        further = [json.loads(group["dimensions"] or "{}") for group in groups]
        names = sorted({name for one in further for name in one})
        rows = [
            {**dict.fromkeys(names), **own, **group, "date": group["date"] or None, "group": at}
            for at, (group, own) in enumerate(zip(groups, further, strict=True))
        ]
        spare = []
        for year in years:
            settled = settle(
                [row for row in rows if row["year"] == year],
                _AMOUNTS,
                details=["area", "sector", "vessel", "date", *names],
                nesting={"area": reader.enclosing},
            )
            spare += [row["group"] for row, _ in settled.spare]
            self.settled.doubts += settled.doubts
        return ~grouped.ngroup().isin(spare)
