"""What one stratum's figures are made from, and the doubts about how its two files agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from discards.estimators.agreement import flags_at, flags_if_all_observed, tell
from discards.estimators.crab import pots, tickets
from discards.estimators.crab.assumptions import RAISED, TRIP_WEIGHTING
from discards.estimators.crab.comparison import doubts_of_units
from discards.estimators.crab.flags import (
    FEW_VESSELS,
    NOT_RAISED,
    TRIP_WITHOUT_TICKET,
    ZERO_WEIGHT,
)
from discards.estimators.crab.lines import Cell, Lines
from discards.estimators.crab.samples import Sampling
from discards.estimators.crab.trips import Trips, are_named_alike
from discards.estimators.crab.worksheet import Figure, Worksheet
from discards.estimators.flags import OBSERVED_EXCEEDS_FLEET
from discards.estimators.shared_assumptions import SAMPLING_UNIT, TALLY_CV
from discards.ledger.runs.reader import Reader
from discards.wording import counted, first_few

_TRIPS_NAMED = 20


@dataclass(frozen=True)
class Season:
    """A year's records, read once for all its strata."""

    pots: pots.SeasonPots
    tickets: Lines
    measured: Sequence[Mapping[str, Any]]
    """The stratum, fate and vessel of each group of males that observers measured."""

    @cached_property
    def trips_are_named_alike(self) -> bool:
        return are_named_alike(self.pots.lines.cells, self.tickets.cells)

    @cached_property
    def is_all_observed(self) -> bool:
        observed, fished = self.pots.lines.cells, self.tickets.cells
        return Trips(observed, fished, self.trips_are_named_alike).are_all_observed()


class Stratum:
    """Each reader here is a branch that rests on what its name says."""

    def __init__(
        self,
        reader: Reader,
        season: Season,
        at: Mapping[str, str],
        observed: Sequence[Cell],
        fished: Sequence[Cell],
    ) -> None:
        self.reader, self.season, self.at, self._cells = reader, season, at, observed
        self._where: dict[str, Any] = dict(at)
        self.sheet = Worksheet(at, season.pots.lines.flags | season.tickets.flags)
        self.tickets = tickets.Tickets(season.tickets.read(reader, at), fished)
        self.trips = Trips(observed, fished, season.trips_are_named_alike)
        self.pots = season.pots.of(observed, self.trips.of_cell)
        self.flags: set[str] = set()
        """Doubts about the fleet's totals, for all that is expanded to them."""
        self._on_pots = self.with_witnesses(season.pots.lines.read(reader, at), observed, at)
        self.on_both = season.tickets.read(self._on_pots, at)
        if (self.trips.are_named and len(self.trips.observed) > 1) or self.trips.can_raise:
            # A rate's error, and its trips' weights, depend on the tickets.
            self._on_pots = self.on_both.branch()
        self.sampling = self._sampling(self._on_pots)

    @cached_property
    def on_counts(self) -> Reader:
        return self._on_filled(pots.COUNTS)

    @cached_property
    def on_females(self) -> Reader:
        return self._on_filled(["female", "legal_retained"])

    @cached_property
    def on_weights(self) -> Reader:
        reader = self._on_filled([*pots.COUNTS, *pots.WEIGHTS])
        for fate, rows in self.pots.weightless.items():
            if rows and self.trips.vessels and self.pots.weighed[fate].any():
                trips = set(self.pots.trip[self.pots.weighed[fate]].tolist())
                own = zip(self._cells, self.trips.of_cell, strict=True)
                vessels = {cell["vessel"] for cell, trip in own if trip in trips}
                present = ["vessel", f"{fate}_lb"]
                reader.cite(pots.KIND, present=present, **self._where, vessel=vessels)
        return reader

    def with_witnesses(
        self, reader: Reader, records: Sequence[Mapping[str, Any]], at: Mapping[str, str]
    ) -> Reader:
        """If observers' records name no vessel, read those that can have carried them.

        Confidentiality then counts these vessels in their place.
        """
        if not any(record["vessel"] for record in records):
            where: dict[str, Any] = {"present": ["vessel"], **at}
            carriers = [cell for cell in self.tickets.cells if cell["observed"] is not False]
            if carriers and all(cell["vessel"] for cell in carriers):
                reader.cite(tickets.KIND, **where, observed=[True, None])
            if all(cell["vessel"] for cell in self._cells):
                reader.cite(pots.KIND, **where)
        return reader

    def check(self) -> None:
        """Emit the observers' coverage, and flag what the tickets cannot account for."""
        trips, reader = self.trips, self.reader
        compared = {
            "pot_lifts": (self.pots.pot_lifts, self.tickets.known("pot_lifts")),
            "trips": (len(trips.observed) if trips.are_named else None, trips.in_fleet),
        }
        if lacking := trips.without_tickets():
            self.flags.add(TRIP_WITHOUT_TICKET)
            reader.warn(
                f"No fish ticket matches {len(lacking):,} of "
                f"{counted(len(trips.observed), 'observed trip')}: "
                f"{first_few(lacking, _TRIPS_NAMED)}.",
                "Give each trip one name in both files, and a ticket even if it landed nothing.",
            )
        doubts = doubts_of_units(reader, self.pots, trips, self._cells, self.tickets.cells)
        tell(reader, doubts)
        self.flags |= flags_at(doubts, self.at)
        if trips.are_all_observed():
            count = len(trips.observed)
            self.flags |= flags_if_all_observed(count, lambda: self.season.is_all_observed)
        for name, (observed, fleet) in compared.items():
            if observed is None or fleet is None:
                continue
            if observed > fleet:
                self.flags.add(OBSERVED_EXCEEDS_FLEET.of(name))
                reader.warn(
                    f"Observers recorded more {name} than the fish tickets hold.",
                    "Check that the tickets cover the whole fleet, observed vessels included.",
                )
            if fleet:
                operands = {f"observed_{name}": observed, f"fleet_{name}": fleet}
                self.sheet.emit(
                    self.on_both,
                    "observer_coverage",
                    " / ".join(operands),
                    {name: Figure.of(value) for name, value in operands.items()},
                    unit="proportion",
                    category=name,
                    flags=self.flags,
                )

    def weight_flags(self, fate: str) -> list[str]:
        if not (rows := self.pots.weightless.get(fate)):
            return []
        self.reader.warn(
            f"{counted(rows, 'row')} of pot-lifts give {fate} crab a weight of 0, which is taken "
            "as not weighed.",
            "Leave the weight blank where there is none.",
        )
        return [ZERO_WEIGHT]

    def _sampling(self, reader: Reader) -> Sampling:
        raised = reader.require(TRIP_WEIGHTING.name).text == RAISED
        if raised and not self.trips.can_raise:
            self.sheet.flags.add(NOT_RAISED)
            reader.warn(
                "Most observed trips match no ticket's pot_lifts, so their pots are pooled.",
                "Give the pots and the tickets the same trip column.",
            )
        sampling = Sampling(
            reader,
            self.at,
            self.pots,
            self.trips,
            has_tally=any(cell["is_tally"] for cell in self._cells),
            by_vessel=reader.require(SAMPLING_UNIT.name).text == "vessel",
            raised=raised and self.trips.can_raise,
        )
        if FEW_VESSELS in sampling.flags:
            reader.warn(
                f"The observed trips are on only {counted(len(self.trips.vessels), 'vessel')}. "
                "If observers were placed by vessel, the intervals are too narrow.",
                reader.assume_command(SAMPLING_UNIT.name, "vessel"),
            )
        if sampling.no_units and not self.trips.are_named:
            if cv := reader.assumption(TALLY_CV.name, **self._where):
                sampling.cv = cv.value
            else:
                reader.warn(
                    "The observed pots are not given by trip, so there are no intervals unless a "
                    "coefficient of variation is assumed.",
                    reader.assume_command(TALLY_CV.name),
                )
        return sampling

    def _on_filled(self, columns: Sequence[str]) -> Reader:
        """Pots that filled in more than the rest give rates of their own, so each set is read."""
        reader = self._on_pots.branch()
        if self.trips.vessels or self.trips.are_named:
            for present in self.pots.partly_filled(columns):
                reader.cite(pots.KIND, present=present, **self._where)
        return reader
