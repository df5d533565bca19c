"""Doubts from setting a year's observed trips against the whole fleet's records of that year."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import compress, product
from typing import NamedTuple

import numpy as np

from discards.estimators.flags import (
    ALL_OBSERVED,
    FILES_DISAGREE,
    FLEET_INCOMPLETE,
    PART_ALL_OBSERVED,
    UNOBSERVED_PLACES,
)
from discards.estimators.shared_assumptions import PLACES, STRATA, in_order
from discards.ledger.assumptions.scopes import enclosing_areas
from discards.ledger.runs.reader import Reader
from discards.methods.agreement import (
    chance_of_all_observed,
    chance_of_missing,
    factor_beyond,
    log_choices,
)
from discards.methods.arrays import Floats
from discards.methods.months import are_by_month
from discards.methods.trip_sampling import Numbers
from discards.wording import counted, first_few, number_text

Place = tuple[str | None, ...]
"""An area and a sector. A blank may be any."""
ANYWHERE: Place = (None, None)

_SLIGHT, _LARGE = 0.1, 1 / 3
"""Shares of the fishing."""
_SELDOM = 0.01
_FEWEST_ALL_OBSERVED = 5
_ANY = "*any*"
Spot = tuple[str | None, ...]
"""A place and a month."""
_OF_SPOT = (*PLACES, "month")
_PARTS = (("sector",), ("area",), PLACES, ("month",))


class Doubt(NamedTuple):
    flag: str | None
    """None for what is worth a note, and too slight or unsure for a flag."""
    message: str
    remedy: str
    places: Collection[Place] = (ANYWHERE,)


class Tolerance(NamedTuple):
    """How two honest records of an amount may differ: by a factor in all, and by a CV a trip."""

    factor: float
    spread: float


def tell(reader: Reader, doubts: Iterable[Doubt]) -> None:
    for doubt in doubts:
        reader.warn(doubt.message, doubt.remedy)


def flags_at(doubts: Iterable[Doubt], stratum: Mapping[str, str | None]) -> set[str]:
    place = tuple(map(stratum.get, PLACES))
    return {one.flag for one in doubts if one.flag and place in Region(one.places)}


class Region:
    """Holds each place that may be one of some places."""

    def __init__(self, places: Iterable[Place]) -> None:
        self._keys = {key for place in places for key in product(*((code, _ANY) for code in place))}

    def __contains__(self, place: Place) -> bool:
        options = ((code, None) if code else (_ANY,) for code in place)
        return not self._keys.isdisjoint(product(*options))


class Places:
    """Where observers were, and how much the fleet fished in each place.

    What ``strata`` keep apart is passed over, since a stratum that lacks either says so itself.
    """

    def __init__(
        self,
        reader: Reader,
        strata: Sequence[str],
        observed: Collection[Place],
        fished: Mapping[Place, float],
    ) -> None:
        self._reader, self._strata, self._fished = reader, strata, fished
        self._outer: Mapping[str | None, str] = {}
        self._unlike: list[str] = []
        if _codes(observed, 0) != _codes(fished, 0) and "area" not in strata:
            self._outer = _outermost(reader, _codes(observed, 0), _codes(fished, 0))
        for at, name in enumerate(PLACES):
            ours, theirs = (_codes(map(self.common, side), at) for side in (observed, fished))
            self._unlike += [name] * bool(ours and theirs and ours.isdisjoint(theirs))
        self._observed, self._of_fleet = self.region(observed), self.region(fished)

    def common(self, place: Place) -> Place:
        """The place in terms that both files use."""
        codes = self._outer.get(place[0], place[0]), place[1]
        return _keeping(codes, {*PLACES} - {*self._unlike})

    def region(self, places: Iterable[Place]) -> Region:
        return Region(map(self.common, places))

    def fleet_lacks(self, place: Place) -> bool:
        return self._is_hidden_gap(place, self._of_fleet)

    def doubts(self, trips: int) -> list[Doubt]:
        unlike = [
            Doubt(
                None,
                f"The observers' records and the fleet's have no {name} in common.",
                f"Check that they are of one fishery, and spell each {name} alike in both.",
            )
            for name in self._unlike
            if name not in self._strata
        ]
        return unlike + self._unobserved(trips)

    def _unobserved(self, trips: int) -> list[Doubt]:
        """A random sample misses small places, and its interval allows for that."""
        missed = [p for p in self._fished if self._is_hidden_gap(p, self._observed)]
        if not missed or not (whole := sum(self._fished.values())):
            return []
        amounts: dict[Place, float] = {}
        for place, amount in self._fished.items():
            amounts[self.common(place)] = amounts.get(self.common(place), 0) + amount
        shares, lacking = np.array(list(amounts.values())) / whole, set(map(self.common, missed))
        is_missed = np.array([place in lacking for place in amounts])
        share, largest = shares[is_missed].sum(), shares[is_missed].max()
        if share < _SLIGHT or (
            largest < _LARGE and chance_of_missing(shares, is_missed, trips) > _SELDOM
        ):
            return []
        missed.sort(key=lambda place: (-self._fished[place], str(place)))
        finer = in_order({*self._strata, *compress(PLACES, missed[0])})
        # The share is rough, since a place's own fishing may be confidential.
        message = (
            f"About {round(share, 1):.0%} of the fishing was where nothing was observed, and is "
            f"given the rate of the rest: {listed(missed)}."
        )
        remedy = (
            "Load the observers' records for there. If there are none, to estimate only what was "
            f"observed: {self._reader.assume_command(STRATA.name, ','.join(finer))}"
        )
        return [Doubt(UNOBSERVED_PLACES, message, remedy, missed)]

    def _is_hidden_gap(self, place: Place, region: Region) -> bool:
        place = self.common(place)
        stratum = _keeping(place, self._strata)
        return place not in region and stratum in region


def months_lacking(
    strata: Sequence[str], observed: Iterable[str | None], fished: Collection[str | None]
) -> set[str]:
    """The observed months in which the fleet has nothing, nor in the next, when it may land."""
    if {"month", "quarter"} & set(strata) or not all(m and m.isdecimal() for m in fished):
        return set()
    months = {int(month) for month in fished if month}
    if not are_by_month(months):
        return set()
    numbered = (month for month in observed if month and month.isdecimal())
    return {month for month in numbered if months.isdisjoint([int(month), int(month) % 12 + 1])}


def fleet_incomplete(
    kind: str, lacking: int, trips: int, which: str, places: Collection[Place]
) -> Doubt:
    """One stray trip, or a few in a hundred, may have landed in the next year or another area."""
    is_many = lacking >= trips / 4 or (lacking > 1 and lacking >= trips / 20)
    return Doubt(
        FLEET_INCOMPLETE if is_many else None,
        f"The {kind} lack {lacking:,} of {counted(trips, 'observed trip')}: {which}.",
        f"Load the whole year's {kind} with --replace, observed trips included, and spell trips, "
        "vessels, areas and sectors alike in both files.",
        places,
    )


def flags_if_all_observed(trips: int, holds_for_year: Callable[[], bool]) -> set[str]:
    """For a stratum whose ``trips`` were all observed, as chance may have it if they are few."""
    return {ALL_OBSERVED} if trips >= _FEWEST_ALL_OBSERVED or holds_for_year() else set()


def parts_all_observed(
    kind: str, strata: Sequence[str], observed: Mapping[Spot, float], fished: Mapping[Spot, float]
) -> list[Doubt]:
    """From the trips of each spot. A stratum whose trips were all observed says so itself."""
    seen, fleet = round(sum(observed.values())), round(sum(fished.values()))
    for names in _PARTS:
        ours, theirs = _summed(observed, names), _summed(fished, names)
        # Trips that name no part may be the unobserved ones of any.
        unplaced = sum(theirs.pop(part) for part in list(theirs) if None in part)
        if set(names) <= set(strata) or unplaced > _SLIGHT * fleet:
            continue
        full = sorted((part for part in theirs if 0 < theirs[part] <= ours[part]), key=str)
        trips = round(sum(theirs[part] for part in full))
        if trips < max(_FEWEST_ALL_OBSERVED, _SLIGHT * seen):
            continue
        if chance_of_all_observed(trips, seen, fleet) < _SELDOM * _chance_of(full, theirs, names):
            return [_all_observed_in(kind, [dict(zip(names, p, strict=True)) for p in full])]
    return []


def _chance_of(some: Sequence[Spot], parts: Collection[Spot], names: Sequence[str]) -> float:
    """One over the number of sets that would be as striking: any as large, or any run of months."""
    if "month" in names:
        is_among = [part in some for part in sorted(parts, key=lambda part: str(part[0]).zfill(2))]
        if sum(one and not is_among[at - 1] for at, one in enumerate(is_among)) == 1:
            return 1 / len(parts)
    return math.exp(-log_choices(len(parts), len(some)))


def _all_observed_in(kind: str, parts: Sequence[Mapping[str, str | None]]) -> Doubt:
    places = [tuple(map(part.get, PLACES)) for part in parts]
    months = [month for part in parts if (month := part.get("month"))]
    return Doubt(
        PART_ALL_OBSERVED,
        f"Every trip in the {kind} was observed in {listed(filter(any, places), months)}, unlike "
        "the rest.",
        "If they lack the unobserved trips, load those with --append. If coverage there was "
        f"full, raise it apart, with {' and '.join(parts[0])} among the strata.",
        places,
    )


def _summed(trips: Mapping[Spot, float], names: Sequence[str]) -> dict[Spot, float]:
    sums: dict[Spot, float] = defaultdict(float)
    for spot, count in trips.items():
        sums[tuple(spot[_OF_SPOT.index(name)] for name in names)] += count
    return sums


def factors_by_place(
    observed: Floats, expected: Floats, place: Numbers, tolerance: Tolerance
) -> dict[int | None, float]:
    """How far the fleet's figure is off: for all the trips (None), or else at each place.

    One port's or one gear's file may have a unit of its own.
    """
    known = ~np.isnan(observed + expected)
    observed, expected, place = observed[known], expected[known], place[known]
    if factor := factor_beyond(observed, expected, *tolerance):
        return {None: factor}
    order = np.argsort(place, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(place[order])) + 1)
    return {
        int(place[rows[0]]): factor
        for rows in groups
        if (factor := factor_beyond(observed[rows], expected[rows], *tolerance))
    }


def files_disagree(
    what: str, kind: str, factor: float, place: Place, remedy: str, *, on_same_trips: bool
) -> Doubt:
    where = f", in {listed([place])}" * any(place)
    return Doubt(
        FILES_DISAGREE.of(what.replace(" ", "-")),
        f"The {kind} give {number_text(float(f'{factor:.2g}'))} times the {what} that observers "
        f"recorded{' on the same trips' * on_same_trips}{where}.",
        remedy,
        [place],
    )


def listed(places: Iterable[Place], months: Iterable[str] = ()) -> str:
    names = [" ".join(filter(None, place)) for place in places]
    names += [f"month {month}" for month in sorted(months, key=int)]
    return first_few(list(dict.fromkeys(names)))


def _keeping(place: Place, names: Collection[str]) -> Place:
    return tuple(code if name in names else None for name, code in zip(PLACES, place, strict=True))


def _codes(places: Iterable[Place], at: int) -> set[str]:
    return {code for place in places if (code := place[at])}


def _outermost(reader: Reader, ours: set[str], theirs: set[str]) -> dict[str | None, str]:
    """For each area, the widest around it that either file names: one may give subareas."""
    if not ours or not theirs:
        return {}
    parents: dict[str, str | None] = {}
    named = asked = ours | theirs
    while asked:
        rows = reader.branch().records("areas", years="all", area=asked)
        parents |= dict.fromkeys(asked) | {row["area"]: row["parent"] for row in rows}
        asked = set(filter(None, parents.values())) - parents.keys()
    return {area: [a for a in enclosing_areas(area, parents) if a in named][-1] for area in named}
