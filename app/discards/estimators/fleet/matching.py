"""A year's observed trips, each set against the fleet's record of it or of its place."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from discards.estimators import agreement
from discards.estimators.agreement import ANYWHERE, Doubt, Place, Places, Tolerance
from discards.estimators.fleet.assumptions import RAISED_BY
from discards.estimators.fleet.cells import WHERE, Array, first_rows, numbered
from discards.estimators.fleet.fished import KIND
from discards.estimators.fleet.season import Season
from discards.estimators.names import name_key, vessel_key
from discards.estimators.shared_assumptions import PLACES
from discards.ledger.runs.reader import Reader
from discards.methods.months import are_by_month
from discards.wording import first_few

_AMOUNTS = {"kept": "kept weight", "effort": "effort"}
_SAME_TRIPS = Tolerance(1.5, 0.25)
"""Landings may be gutted, and an observer's weights judged by eye. A pound is 2.2 times off."""
_OTHER_TRIPS = Tolerance(1.8, 0.8)
_ALIKE = 1.5


class Matching:
    """Arrays have an entry for each observed trip, by its ``trip_number``."""

    def __init__(self, reader: Reader, season: Season, strata: Sequence[str], method: str) -> None:
        self._strata = strata
        self._hauls, self._fleet = hauls, fleet = season.observed.hauls, season.fished.frame
        self._trip = season.hauls["trip_number"]
        self._first = first_rows(self._trip)
        self._haul_place, self._observed = _places(hauls)
        self._row_place, self._fished = _places(fleet)
        column = RAISED_BY[method] if season.fished.recorded(method).all() else "trips"
        amounts = np.bincount(self._row_place, fleet[column]).tolist()
        sampled = np.unique(self._haul_place[season.hauls["sampled"]])
        self._places = Places(
            reader,
            strata,
            [self._observed[at] for at in sampled],
            dict(zip(self._fished, amounts, strict=True)),
        )
        self._match = self._matched()
        """The fleet's ``trip_number`` for each; -1 if it has none, and -2 if that is unclear."""

    def doubts(self) -> list[Doubt]:
        return self._lacking() + self._places.doubts(len(self._first)) + self._all_observed()

    def doubts_of_units(self, method: str) -> list[Doubt]:
        if method not in _AMOUNTS:
            return []
        on_same_trips = bool(2 * np.count_nonzero(self._match >= 0) >= len(self._match))
        tolerance = _SAME_TRIPS if on_same_trips else _OTHER_TRIPS
        expect = self._on_own_record if on_same_trips else self._usual_at_place
        ours, theirs = self._on_whole_trips(method), expect(method)
        place = self._haul_place[self._first]
        factors = agreement.factors_by_place(ours, theirs, place, tolerance)
        found = []
        for at, factor in factors.items():
            # Larger boats, or hauls left unlisted, move effort and catch alike. A unit does not.
            [other] = _AMOUNTS.keys() - {method}
            pairs = np.array([self._on_whole_trips(other), expect(other)])
            pairs = pairs[:, ~np.isnan(pairs.sum(axis=0)) & (at is None or place == at)]
            seen, recorded = pairs.sum(axis=1)
            is_alike = seen and 1 / _ALIKE < recorded / seen / factor < _ALIKE
            # But nothing honest leaves the fleet's record of a trip short of what was seen on it.
            if is_alike and (factor > 1 or not on_same_trips):
                continue
            remedy = (
                f"Give {RAISED_BY[method]} one unit in both files, and load the wrong one again "
                "with --replace. Check too that each trip's hauls are all listed, or counted in "
                "trip_hauls."
            )
            where = ANYWHERE if at is None else self._observed[at]
            what = f"{_AMOUNTS[method]} per trip"
            found.append(
                agreement.files_disagree(
                    what, KIND, factor, where, remedy, on_same_trips=on_same_trips
                )
            )
        return found

    def _matched(self) -> Array:
        ours = self._hauls.iloc[self._first]
        theirs = self._fleet.iloc[first_rows(self._fleet["trip_number"].to_numpy())]
        theirs = theirs[theirs["is_named"]]
        match = _same_trips(ours, theirs)
        if len(theirs) and (left := match == -1).any():
            # Names are tidied one by one, so only where they differ as written.
            spare = theirs[~theirs["trip_number"].isin(match)]
            match[left] = _same_trips(_tidied(ours[left]), _tidied(spare))
        return match

    def _lacking(self) -> list[Doubt]:
        """Trips that no row of the fleet can hold: by name, or else by place or month."""
        unmatched, fleet = self._match == -1, self._fleet
        if not unmatched.any():
            return []
        unnamed = np.unique(self._row_place[~fleet["is_named"].to_numpy()])
        if not unmatched.all():
            tallied = self._places.region(self._fished[at] for at in unnamed)
            untallied = [self._places.common(place) not in tallied for place in self._observed]
            lacking = unmatched & self._on_every_haul(np.array(untallied)[self._haul_place])
            names = [f"trip {trip}" for trip in self._hauls["trip"].iloc[self._first[lacking]]]
            return self._incomplete(lacking, first_few(names))
        month = self._hauls["month"]
        months = agreement.months_lacking(self._strata, month.unique(), fleet["month"].unique())
        is_unfished = np.array(list(map(self._places.fleet_lacks, self._observed)))
        lacking = self._on_every_haul(is_unfished[self._haul_place] | month.isin(months).to_numpy())
        where = sorted((self._observed[at] for at in np.flatnonzero(is_unfished)), key=str)
        found = self._incomplete(lacking, f"they have no row for {agreement.listed(where, months)}")
        if not len(unnamed):
            # Observers and logbooks often number their trips apart.
            message = f"No observed trip has its name in the {KIND}, which must include them."
            found.append(Doubt(None, message, "If they are left out, load them with --append."))
        return found

    def _all_observed(self) -> list[Doubt]:
        """A trip counts where the fleet's record of it begins, or else the observers'."""
        fleet = self._fleet
        number, trips = fleet["trip_number"].to_numpy(), fleet["trips"].to_numpy(float)
        first = first_rows(number)
        is_whole = fleet["is_named"].to_numpy() & (trips == 1)
        is_repeat = is_whole & (first[number] != np.arange(len(fleet)))
        spots = numbered(fleet, *WHERE)
        names = list(fleet.iloc[first_rows(spots)][list(WHERE)].itertuples(index=False, name=None))
        matched = spots[first[self._match[self._match >= 0]]]
        others = self._hauls.iloc[self._first[self._match < 0]][list(WHERE)]
        observed = Counter(names[at] for at in matched.tolist())
        observed.update(others.itertuples(index=False, name=None))
        fished = np.bincount(spots, np.where(is_repeat, 0, np.nan_to_num(trips))).tolist()
        strata = [*self._strata]
        tallied = fleet["month"].to_numpy()[fleet["is_tally"].to_numpy() & (trips > 1)]
        if len(tallied) and not are_by_month({int(m) for m in set(tallied) if m and m.isdecimal()}):
            # Tallies of a quarter or a year may hold the unobserved trips of any month.
            strata.append("month")
        by_spot = dict(zip(names, fished, strict=True))
        return agreement.parts_all_observed(KIND, strata, observed, by_spot)

    def _incomplete(self, lacking: Array, which: str) -> list[Doubt]:
        if not (count := int(lacking.sum())):
            return []
        places = [self._observed[at] for at in np.unique(self._haul_place[lacking[self._trip]])]
        return [agreement.fleet_incomplete(KIND, count, len(lacking), which, places)]

    def _on_every_haul(self, holds: Array) -> Array:
        return np.asarray(np.bincount(self._trip, ~holds) == 0)

    def _on_whole_trips(self, method: str) -> Array:
        """The observers' amount, raised from the hauls that have one to all that were made."""
        amounts = self._hauls[RAISED_BY[method]].to_numpy(float)
        known = ~np.isnan(amounts)
        mean = _over(
            np.bincount(self._trip, np.where(known, amounts, 0)), np.bincount(self._trip, known)
        )
        return np.asarray(mean * self._hauls["made"].to_numpy()[self._first])

    def _on_own_record(self, method: str) -> Array:
        sums = np.bincount(self._fleet["trip_number"], self._fleet[RAISED_BY[method]])
        return np.where(self._match >= 0, sums[np.maximum(self._match, 0)], np.nan)

    def _usual_at_place(self, method: str) -> Array:
        """The fleet's mean for a trip where each began, since observers may favour some places."""
        fleet = self._fleet
        trips, number = fleet["trips"].to_numpy(float), fleet["trip_number"].to_numpy()
        if fleet["is_tally"].all() and (trips == 1).all():
            # These may be tallies with no count of trips, which Design looks for.
            return np.full(len(self._first), np.nan)
        is_whole = fleet["is_named"].to_numpy() & (trips == 1)
        first = np.where(is_whole, first_rows(number)[number], np.arange(len(fleet)))
        weights = fleet[RAISED_BY[method]].to_numpy(float), trips * (first == np.arange(len(fleet)))
        sums = np.array(
            [np.bincount(self._row_place[first], w, len(self._fished)) for w in weights]
        )
        within: dict[Place, Any] = {}
        for place, own in zip(map(self._places.common, self._fished), sums.T, strict=True):
            for key in {place, (place[0], None), (None, place[1]), ANYWHERE}:
                within[key] = within.get(key, 0) + own
        usual = []
        for place in map(self._places.common, self._observed):
            keys = (place, (None, place[1]), (place[0], None), ANYWHERE)
            usual.append(next(within[key] for key in keys if key in within))
        return np.asarray(_over(*np.array(usual).T)[self._haul_place[self._first]])


def _places(frame: pd.DataFrame) -> tuple[Array, list[Place]]:
    """Each row's number among the distinct places, and those."""
    numbers = numbered(frame, *PLACES)
    distinct = frame.iloc[first_rows(numbers)][list(PLACES)]
    return numbers, list(distinct.itertuples(index=False, name=None))


def _same_trips(ours: pd.DataFrame, theirs: pd.DataFrame) -> Array:
    """Where either file names no vessel, the trip's name will do."""
    theirs = theirs[theirs["trip"].isin(ours["trip"])]
    match = np.full(len(ours), -1)
    left = ours[["trip", "vessel"]].assign(at=np.arange(len(ours)))
    right = theirs[["trip", "vessel", "trip_number"]]
    # Apart, since trips that are numbered within their vessels would pair off by the million.
    has_ours, has_theirs = left["vessel"].notna(), right["vessel"].notna()
    pairs = pd.concat(
        [
            left[has_ours].merge(right[has_theirs], on=["trip", "vessel"]),
            left[has_ours].merge(right[~has_theirs], on="trip"),
            left[~has_ours].merge(right, on="trip"),
        ]
    )
    is_unclear = pairs["at"].duplicated(keep=False) | pairs["trip_number"].duplicated(keep=False)
    match[pairs["at"].to_numpy(int)] = np.where(is_unclear, -2, pairs["trip_number"])
    return match


def _tidied(trips: pd.DataFrame) -> pd.DataFrame:
    tidied = {}
    for name, key in (("trip", name_key), ("vessel", vessel_key)):
        codes, distinct = pd.factorize(trips[name].to_numpy())
        keys = np.array([*map(key, distinct), None], object)
        tidied[name] = pd.Series(keys[codes], trips.index, object)
    return trips.assign(**tidied)


def _over(above: Array, below: Array) -> Array:
    return np.asarray(above / np.where(below > 0, below, np.nan))
