"""The observed pots set against the fish tickets: where each was, and what each found kept."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from discards.estimators import agreement
from discards.estimators.agreement import ANYWHERE, Doubt, Place, Places, Tolerance
from discards.estimators.crab import tickets
from discards.estimators.crab.lines import Cell, total
from discards.estimators.crab.pots import Pots
from discards.estimators.crab.trips import Trips
from discards.estimators.names import name_key
from discards.grouping import grouped
from discards.ledger.runs.reader import Reader
from discards.methods.arrays import Floats

_PER_ANIMAL = Tolerance(1.5, 0.12)
_PER_POT = {True: Tolerance(1.8, 0.5), False: Tolerance(3, 0.8)}
"""On the same trips, and on others: boats that carry observers may fish far better."""
_RATES = {
    "weight per animal": ("retained_lb", "retained", "weighed retained"),
    "catch per pot": ("retained", "pot_lifts", "catch"),
    "weight per pot": ("retained_lb", "pot_lifts", "weighed retained"),
}
"""What is divided by what, and the sample of pots that has both."""


def doubts_of_places(
    reader: Reader, strata: Sequence[str], pots: Sequence[Cell], fished: Sequence[Cell]
) -> list[Doubt]:
    if not pots or not fished:
        return []
    amounts = ("pot_lifts", "retained_lb", "retained", "lines")
    amount = next(name for name in amounts if total(fished, name))
    sums = {place: total(own, amount) or 0 for place, own in grouped(fished, _place).items()}
    observed = set(map(_place, pots))
    places = Places(reader, strata, observed, sums)
    trips = grouped(pots, lambda cell: (cell["vessel"], cell["trip"] or cell["key"]))
    found = places.doubts(len(trips)) + _all_observed(strata, pots, fished)
    if all(cell["trip"] for cell in (*pots, *fished)):
        # Each stratum names the trips that have no ticket.
        return found
    unfished = set(filter(places.fleet_lacks, observed))
    months = agreement.months_lacking(
        strata, {cell["month"] for cell in pots}, {cell["month"] for cell in fished}
    )
    if not unfished and not months:
        return found
    named = {name_key(cell["trip"]) for cell in fished} - {None}
    lacking = [
        own
        for own in trips.values()
        if name_key(own[0]["trip"]) not in named
        and all(_place(cell) in unfished or cell["month"] in months for cell in own)
    ]
    if lacking:
        which = f"they have no row for {agreement.listed(sorted(unfished, key=str), months)}"
        where = {_place(cell) for own in lacking for cell in own}
        found.append(
            agreement.fleet_incomplete(tickets.KIND, len(lacking), len(trips), which, where)
        )
    return found


def _all_observed(
    strata: Sequence[str], pots: Sequence[Cell], fished: Sequence[Cell]
) -> list[Doubt]:
    """A trip counts where its first ticket is, or else its first pots. Tallies hide trips."""
    if any(cell["is_tally"] for cell in fished) or not all(cell["trip"] for cell in pots):
        return []
    ours, theirs = (
        {(c["vessel"], c["trip"] or c["date"]): (*_place(c), c["month"]) for c in reversed(cells)}
        for cells in (pots, fished)
    )
    observed = Counter(theirs.get(trip, spot) for trip, spot in ours.items())
    return agreement.parts_all_observed(tickets.KIND, strata, observed, Counter(theirs.values()))


def doubts_of_units(
    reader: Reader, pots: Pots, trips: Trips, observed: Sequence[Cell], fished: Sequence[Cell]
) -> list[Doubt]:
    """Of one stratum. Only some pots of a trip are sampled, so rates are compared and not sums."""
    place_of = dict(zip(trips.of_cell.tolist(), map(_place, observed), strict=True))
    numbers: dict[Place, int] = {}
    place = np.array([numbers.setdefault(place_of[n], len(numbers)) for n in range(len(place_of))])
    by_place = grouped(fished, _place)
    remedy = (
        "Check the units and columns of both files, and load the wrong one again with --replace."
    )
    for what, (above, below, sample) in _RATES.items():
        if above not in pots.columns or below not in pots.columns:
            continue
        ours, base = (pots.by_trip(name, sample) for name in (above, below))
        rates = _rates(trips.tickets_of(), above, below)
        on_same_trips = bool(2 * np.count_nonzero(~np.isnan(rates)) >= len(rates))
        if not on_same_trips:
            rates = _rates([by_place.get(one, fished) for one in numbers], above, below)[place]
        if above == "retained_lb":
            rates *= reader.weight_from("lb")
        tolerance = _PER_POT[on_same_trips] if below == "pot_lifts" else _PER_ANIMAL
        expected = np.where(base > 0, base * rates, np.nan)
        if factors := agreement.factors_by_place(ours, expected, place, tolerance):
            # The later rates would only tell of the same slip.
            return [
                agreement.files_disagree(
                    what,
                    tickets.KIND,
                    factor,
                    ANYWHERE if at is None else list(numbers)[at],
                    remedy,
                    on_same_trips=on_same_trips,
                )
                for at, factor in factors.items()
            ]
    return []


def _rates(groups: Sequence[Sequence[Cell]], above: str, below: str) -> Floats:
    """For each group of tickets, from those that give both amounts; NaN if none does."""
    rates = np.full(len(groups), np.nan)
    for at, cells in enumerate(groups):
        if known := [cell for cell in cells if cell[above] is not None and cell[below]]:
            rates[at] = sum(cell[above] for cell in known) / sum(cell[below] for cell in known)
    return rates


def _place(cell: Cell) -> Place:
    return cell["area"], cell["sector"]
