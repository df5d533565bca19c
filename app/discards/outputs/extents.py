"""Where and when each year's records have fishing, and what they lack of earlier years'.

Figures that are not stratified by place or month show neither, so the records themselves are read.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from discards.grouping import grouped
from discards.ledger.runs.history import History
from discards.ledger.runs.records import Run
from discards.methods.months import are_by_month
from discards.outputs.fleets import WHOLE, Fleet, Nesting
from discards.outputs.stored import inputs
from discards.store.database import Row

YEARS_REMEMBERED = 3
"""For how long a place is expected again. One that has closed need not be mentioned for ever."""
SLIGHT = 0.1
"""A share of a year's fishing."""
_FEWEST_ROWS = 5
"""A place or a part of the year with fewer trips or interviews often has none by chance."""
_FEWEST_MONTHS_MISSING, _MOST_COVERED = 2, 0.75
"""A season that opens or closes a few weeks off last year's is still a like one."""


class Records(NamedTuple):
    kind: str
    amount: str
    """The column that measures the fishing."""
    is_census: bool = True
    """False for a survey, whose figures say for themselves which part of the year they cover."""


_TICKETS = Records("fish-tickets", "pot_lifts")
_RAISED_TO = {
    "fleet-discards": Records("fleet-trips", "trips"),
    "observer-expansion": _TICKETS,
    "unobserved-season": _TICKETS,
    "release-mortality": Records("survey-samples", "weight", is_census=False),
}
"""The records that set the size of each estimator's annual figures."""


class Extent:
    """One year's records of one kind, from ``inputs.fishing_in``."""

    def __init__(self, cells: Sequence[Row]) -> None:
        measure = "amount" if all(cell["is_measured"] for cell in cells) else "rows"
        whole = sum(cell[measure] for cell in cells) or 1
        self._cells = [c | {"share": c[measure] / whole} for c in cells if c["amount"] != 0]
        self.fished = grouped(self._cells, _place)
        # Beside other fishing, zeros that name no place say nothing.
        self._zeros = [c for c in cells if c["amount"] == 0 and (any(_place(c)) or not self.fished)]
        self.closed = set(map(_place, self._zeros)) - self.fished.keys()

    def fished_for(self, species: str | None) -> set[Fleet]:
        return {_place(cell) for cell in self._cells if cell["species"] in (None, species)}

    def closed_to(self, species: str | None) -> set[Fleet]:
        """Zeros for one species close a place to it, though others are fished there."""
        return self.closed | {_place(cell) for cell in self._zeros if cell["species"] == species}

    @cached_property
    def months(self) -> frozenset[int]:
        """Empty if the rows do not tell."""
        months = frozenset(cell["month"] for cell in self._cells)
        tallied = {cell["month"] for cell in self._cells if cell["is_tally"]}
        if None in months or (tallied and not are_by_month(tallied)):
            return frozenset()
        return months

    def is_shorter_than(self, other: "Extent") -> bool:
        own, more = len(self.months), len(other.months)
        if more - own < _FEWEST_MONTHS_MISSING or not 0 < own <= _MOST_COVERED * more:
            return False
        lost = (cell for cell in other._cells if cell["month"] not in self.months)
        # A file lacks months on end, where a small fleet skips one here and there.
        gaps = grouped(lost, lambda cell: min(self.months, key=lambda m: (cell["month"] - m) % 12))
        return any(_is_beyond_chance(gap) and _share(gap) >= SLIGHT for gap in gaps.values())

    def lacks(self, then: "Extent", places: Iterable[Fleet], nesting: Nesting) -> list[Fleet]:
        """Which of an earlier year's ``places`` have no row, each under its widest name."""
        absent = [p for p in places if not any(nesting.holds(p, own) for own in self.fished)]
        named = grouped(absent, lambda place: self._widest(place, nesting))
        cells = {name: [c for p in own for c in then.fished[p]] for name, own in named.items()}
        found = [name for name in cells if _is_beyond_chance(cells[name])]
        lost = sum(_share(cells[name]) for name in found)
        # Fishing that has moved, or is coded in another way, is still in the figure.
        gained = sum(_share(self.fished[p]) for p in self.fished.keys() - then.fished.keys())
        return found if lost >= SLIGHT and gained < lost / 2 else []

    def _widest(self, place: Fleet, nesting: Nesting) -> Fleet:
        for wider in (Fleet(place.area, None), Fleet(None, place.sector)):
            if not any(nesting.holds(wider, own) for own in (*self.fished, *self.closed)):
                return wider
        return place


class Shortfall(NamedTuple):
    year: int
    estimators: frozenset[str]
    """Those whose figures it bears on."""
    place: Fleet | None
    """None where it is months that the year lacks."""


class Extents:
    """Of the records as they stood for these runs, which are each year's latest."""

    def __init__(self, history: History, runs: Iterable[Run]) -> None:
        self._history = history
        raising = (run for run in runs if run.estimator in _RAISED_TO and run.has_estimates)
        in_order = sorted(raising, key=lambda run: run.event_id or 0)
        self._runs = grouped(in_order, lambda run: _RAISED_TO[run.estimator])
        self._read: dict[Records, dict[int, Extent]] = {}

    def shortfalls(self, nesting: Nesting) -> list[Shortfall]:
        found = []
        for records in self._runs:
            users = frozenset(name for name, own in _RAISED_TO.items() if own == records)
            years = self._of(records)
            for year, extent in years.items():
                found += [Shortfall(year, users, one) for one in _lacking(years, year, nesting)]
                last = years.get(year - 1)
                if records.is_census and last and extent.is_shorter_than(last):
                    found.append(Shortfall(year, users, None))
        return found

    def has_closed(self, part: Row, year: int, nesting: Nesting) -> bool:
        """Whether by ``year`` zeros stand for all the fishing behind an earlier annual figure."""
        records, place, species = _RAISED_TO.get(part["estimator"]), _place(part), part["species"]
        years = self._of(records) if records else {}
        closed: set[Fleet] = set()
        for since in years.keys() & range(part["year"] + 1, year + 1):
            closed |= years[since].closed_to(species) - (set() if since == year else {WHOLE})
        if not closed:
            return False
        then = years[part["year"]].fished_for(species) if part["year"] in years else ()
        within = [one for one in then if nesting.holds(place, one)] or [place]
        return all(any(nesting.overlap(one, other) for other in closed) for one in within)

    def of_fleet(self, estimator: str, year: int | None) -> Extent | None:
        records = _RAISED_TO.get(estimator)
        return self._of(records).get(year or 0) if records and records.is_census else None

    def _of(self, records: Records) -> dict[int, Extent]:
        if records not in self._read:
            runs = {run.year: run for run in self._runs.get(records, ()) if run.year}
            slices = {
                part.slice_id: year
                for year, run in runs.items()
                if len(runs) > 1
                for part in self._history.snapshot_of(run).slices_of(records.kind, [year])
            }
            cells = []
            # One year has nothing to be held against.
            if len(set(slices.values())) > 1:
                cells = inputs.fishing_in(self._history.database, *records[:2], slices)
            years = grouped(cells, lambda cell: slices[cell["slice_id"]])
            self._read[records] = {year: Extent(own) for year, own in years.items()}
        return self._read[records]


def _lacking(years: Mapping[int, Extent], year: int, nesting: Nesting) -> list[Fleet]:
    now, found = years[year], []
    seen, closed = set(now.fished), set(now.closed)
    for earlier in range(year - 1, year - 1 - YEARS_REMEMBERED, -1):
        if then := years.get(earlier):
            places = then.fished.keys() - seen
            still_open = (p for p in places if not any(nesting.overlap(p, c) for c in closed))
            found += now.lacks(then, still_open, nesting)
            seen.update(then.fished)
            # A year with no fishing at all says nothing of the places that open again.
            closed.update(then.closed - {WHOLE})
    return found


def _place(cell: Row) -> Fleet:
    return Fleet(cell["area"], cell["sector"])


def _share(cells: Iterable[Row]) -> float:
    return sum(float(cell["share"]) for cell in cells)


def _is_beyond_chance(cells: Sequence[Row]) -> bool:
    is_tallied = any(cell["is_tally"] for cell in cells)
    return is_tallied or sum(cell["rows"] for cell in cells) >= _FEWEST_ROWS
