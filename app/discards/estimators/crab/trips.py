"""One stratum's observed trips, set against the trips on its fish tickets."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discards.estimators.crab.lines import Cell, total
from discards.estimators.names import name_key, vessel_key
from discards.methods.arrays import Floats
from discards.methods.trip_sampling import BEYOND_CHANCE, SLIGHT_SHARE


class Trip(NamedTuple):
    sector: str | None
    vessel: str | None
    name: str | None

    def may_be(self, other: "Trip") -> bool:
        """Either file may leave out the sector or the vessel."""
        pairs = (self.sector, other.sector), (self.vessel, other.vessel)
        return all(ours == theirs or None in (ours, theirs) for ours, theirs in pairs)


def are_named_alike(pots: Sequence[Cell], tickets: Sequence[Cell]) -> bool:
    """Whether a year's two files share their trips' names. A few matches would be chance."""
    ours, theirs = ({cell["trip"] for cell in cells} - {None} for cells in (pots, tickets))
    if not ours <= theirs:
        ours, theirs = set(map(name_key, ours)), set(map(name_key, theirs))
    return 2 * len(ours & theirs) >= len(ours)


class Trips:
    """Each array has an entry for each observed trip. Pots of no named trip are one more."""

    def __init__(self, pots: Sequence[Cell], tickets: Sequence[Cell], named_alike: bool) -> None:
        places: dict[Trip, int] = {}
        of_pots, self.are_unclear = _trips_of(pots)
        self.of_cell = np.array([places.setdefault(trip, len(places)) for trip in of_pots])
        self.observed = list(places)
        self.vessels = {trip.vessel for trip in places if trip.vessel}
        self.are_named = all(trip.name for trip in places)
        self._cells, self._tickets = pots, tickets
        self._listed = self._summed("pot_lifts")
        self._landings: dict[Trip, float] = {}
        """The pot lifts of each trip on the tickets; NaN where some are blank."""
        self._lines: dict[Trip, list[Cell]] = {}
        for cell, named in zip(tickets, _trips_of(tickets)[0], strict=True):
            if not cell["is_tally"]:
                trip = named if named.name else named._replace(name=str(cell["date"]))
                lifts = math.nan if cell["pot_lifts"] is None else cell["pot_lifts"]
                self._landings[trip] = self._landings.get(trip, 0.0) + lifts
                self._lines.setdefault(trip, []).append(cell)
        is_counted = tickets and not any(cell["is_tally"] for cell in tickets)
        self.in_fleet = len(self._landings) if is_counted else None
        """The fleet's trips, unless a tally hides some."""
        self._matches = self._match()
        self._ticketed = self._ticketed_pots()
        matched = np.count_nonzero(~np.isnan(self._ticketed))
        self.can_raise = named_alike and bool(2 * matched >= len(places))

    def design(self) -> tuple[Floats, float]:
        """The pots that each trip lifted, and the N of the variance; infinite if it is unusable."""
        fleet = self.in_fleet or math.inf
        if self.can_raise:
            lifted = np.maximum(self._ticketed, self._listed)
            known = ~np.isnan(lifted)
            usual = lifted[known].sum() / self._listed[known].sum()
            return np.where(known, lifted, self._listed * usual), fleet
        lifts, n = np.array(list(self._landings.values())), len(self.observed)
        is_slight = n / fleet <= SLIGHT_SHARE
        if fleet == math.inf or n > fleet or np.isnan(lifts).any():
            return self._listed, fleet if is_slight else math.inf
        # Whole trips would hold about the fleet's mean number of pots.
        expected, spread = n * lifts.mean(), math.sqrt(n * (1 - n / fleet)) * lifts.std()
        is_short = expected - self._listed.sum() > BEYOND_CHANCE * spread + 0.5
        if is_short and (not is_slight or np.array_equal(self._listed, self._summed("lines"))):
            return self._listed * expected / self._listed.sum(), fleet
        return self._listed, fleet

    def without_tickets(self) -> list[str]:
        """The named trips that no ticket can hold, as the observers wrote them."""
        if all(self._matches) or not any(cell["trip"] for cell in self._tickets):
            return []
        loose = {_trip(c) for c in self._tickets if not c["trip"] and c["observed"] is not False}
        written = {vessel_key(cell["vessel"]): cell["vessel"] for cell in self._cells}
        return [
            f"trip {trip.name}" + (f" of {written[trip.vessel]}" if trip.vessel else "")
            for at, trip in enumerate(self.observed)
            if trip.name and not self._matches[at] and not any(map(trip.may_be, loose))
        ]

    def tickets_of(self) -> list[list[Cell]]:
        """Each observed trip's own tickets; none where they are unknown or in doubt."""
        return [self._lines[found[0]] if len(found) == 1 else [] for found in self._matches]

    def are_all_observed(self) -> bool:
        """Whether the tickets hold no other trip; or, where trips are unknown, no other pot."""
        if self.are_named and self.in_fleet:
            return len(self.observed) == self.in_fleet
        return bool(self._listed.sum() == total(self._tickets, "pot_lifts"))

    def are_on_few_vessels(self) -> bool:
        """Whether a random sample of as many trips would have reached twice as many vessels."""
        trips_of = Counter(trip.vessel for trip in self._landings)
        if not self.in_fleet or None in trips_of or not all(t.vessel for t in self.observed):
            return False
        missed = max(1 - len(self.observed) / self.in_fleet, 0)
        return 2 * len(self.vessels) < sum(1 - missed**trips for trips in trips_of.values())

    def _summed(self, amount: str) -> Floats:
        return np.asarray(np.bincount(self.of_cell, [cell[amount] for cell in self._cells]), float)

    def _match(self) -> list[list[Trip]]:
        """For each observed trip, the tickets' trips that it could be."""
        if all(trip in self._landings for trip in self.observed):
            return [[trip] for trip in self.observed]
        by_name: dict[str | None, list[Trip]] = {}
        for trip in self._landings:
            by_name.setdefault(name_key(trip.name), []).append(trip)
        return [
            [trip]
            if trip in self._landings
            else list(filter(trip.may_be, by_name.get(name_key(trip.name), ())))
            for trip in self.observed
        ]

    def _ticketed_pots(self) -> Floats:
        """The pot lifts on each trip's own ticket; NaN where that is unknown or in doubt."""
        claims = Counter(trip for found in self._matches for trip in found)
        return np.array(
            [
                self._landings[found[0]] if len(found) == 1 == claims[found[0]] else math.nan
                for found in self._matches
            ]
        )


def _trips_of(cells: Sequence[Cell]) -> tuple[list[Trip], bool]:
    """Each cell's trip, and whether any is in doubt.

    A vessel or sector that is written on only some lines of a trip holds for all of them.
    """
    trips = list(map(_trip, cells))
    by_blanks: dict[tuple[bool, bool], list[Trip]] = {}
    for trip in dict.fromkeys(trip for trip in trips if trip.name):
        by_blanks.setdefault((trip.sector is None, trip.vessel is None), []).append(trip)
    if len(by_blanks) < 2:
        return trips, False
    fullest: dict[str | None, list[Trip]] = {}
    whole, is_unclear = {}, False
    for trip in (trip for blanks in sorted(by_blanks, key=sum) for trip in by_blanks[blanks]):
        known = fullest.setdefault(trip.name, [])
        holders = list(filter(trip.may_be, known))
        if len(holders) == 1:
            whole[trip] = holders[0]
        else:
            is_unclear |= bool(holders)
            known.append(trip)
    return [whole.get(trip, trip) for trip in trips], is_unclear


def _trip(cell: Cell) -> Trip:
    return Trip(cell["sector"], vessel_key(cell["vessel"]), cell["trip"])
