"""Totals over a stratum's sampled pots, as operands that carry their sampling error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from discards.estimators.crab.flags import (
    FEW_VESSELS,
    NO_SE_UNKNOWN_TRIP,
    NO_SE_UNKNOWN_VESSEL,
    OMITS_POT_SAMPLING,
    UNCLEAR_TRIPS,
)
from discards.estimators.crab.lines import total
from discards.estimators.crab.pots import Pots
from discards.estimators.crab.tickets import Tickets
from discards.estimators.crab.trips import Trips
from discards.estimators.crab.worksheet import Figure
from discards.estimators.flags import NO_FPC, NO_SE_ONE_TRIP, NO_SE_TALLY
from discards.estimators.names import vessel_key
from discards.grouping import grouped_by
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import NOT_NEGATIVE, Uncertain, lacking, sampled, stated
from discards.methods.arrays import Floats
from discards.methods.limits import Z_95
from discards.methods.trip_sampling import TripSample, Truths, condensed, haul_deviations, sums_by


class Sampling:
    """How one stratum's pots were sampled, and the samples that its rates use, by name."""

    def __init__(
        self,
        reader: Reader,
        at: Mapping[str, str],
        pots: Pots,
        trips: Trips,
        *,
        has_tally: bool,
        by_vessel: bool,
        raised: bool,
    ) -> None:
        self.reader, self.at, self.pots, self.trips = reader, at, pots, trips
        self.by_vessel, self.raised = by_vessel, raised
        self.lifted, self.fleet_trips = trips.design()
        self.no_units: str | None = None
        """The flag that says why the pots cannot be divided among trips or vessels."""
        if not (all(trip.vessel for trip in trips.observed) if by_vessel else trips.are_named):
            unnamed = NO_SE_UNKNOWN_VESSEL if trips.are_named else NO_SE_UNKNOWN_TRIP
            self.no_units = NO_SE_TALLY if has_tally else unnamed
        self.cv: float | None = None
        """What is assumed in place of the error that such pots cannot show."""
        self.flags = {FEW_VESSELS} if not by_vessel and trips.are_on_few_vessels() else set()
        self.flags |= {UNCLEAR_TRIPS} if trips.are_unclear else set()
        self._distinct: dict[bytes, Sample] = {}
        self._samples = {
            name: self._sample(rows) for name, rows in pots.samples.items() if rows.any()
        }

    def __getitem__(self, name: str) -> "Sample | None":
        """None if no pot recorded what it needs."""
        return self._samples.get(name)

    def _sample(self, rows: Truths) -> "Sample":
        key = np.packbits(rows).tobytes()
        if key not in self._distinct:
            self._distinct[key] = Sample(self, rows)
        return self._distinct[key]

    @cached_property
    def within(self) -> dict["Sample", Floats]:
        """Each sample's second term. They share pots, so they are condensed together."""
        samples = [one for one in self._distinct.values() if one.design.within_scales.any()]
        if not samples:
            return {}
        blocks = [sample.pot_deviations() for sample in samples]
        short = condensed(np.hstack(blocks) if len(blocks) > 1 else blocks[0])
        return dict(zip(samples, np.hsplit(short, len(samples)), strict=True))

    def source(
        self,
        what: str,
        *name: object,
        units: Sequence[object] | None = None,
        degrees: float | None = None,
    ) -> Source:
        year = self.reader.year
        label = " ".join([what, "in", *self.at.values(), str(year)])
        sample = ["pot-lifts", year, self.at]
        return self.reader.source(
            label, "pot-lifts", year, *name, units=units, degrees=degrees, sample=sample
        )

    def observed_landings(self, tickets: Tickets, amount: str) -> dict[str, Uncertain]:
        """Where vessels are the sampling unit, leaving one out takes its tickets with it."""
        totals = tickets.landings(amount)
        if not self.by_vessel or self.no_units or not all(c["vessel"] for c in tickets.cells):
            return totals
        groups = grouped_by(
            [c | {"vessel": vessel_key(c["vessel"])} for c in tickets.cells], ["vessel"]
        )
        y, x = np.array(
            [[total(own, n) for n in (amount, "pot_lifts")] for own in groups.values()]
        ).T
        each = np.ones(len(x))
        design = TripSample(each, each, each > 0, vessel=np.arange(len(x)))
        ratio = design.ratio(y[:, None], x)
        if ratio.between is not None:
            vessels, landed = [vessel for (vessel,) in groups], totals[f"their_{amount}"]
            source = self.source(
                "the vessels observed", "vessels", units=vessels, degrees=len(x) - 1
            )
            error = sampled(
                landed.value, (source, ratio.between[:, 0] / ratio.value * landed.value)
            )
            totals[f"their_{amount}"] = error.flagged(*landed.flags)
        return totals


class Sample:
    """The pots that recorded all that some rate needs, summed to trips."""

    def __init__(self, sampling: Sampling, rows: Truths) -> None:
        self._sampling, self.rows = sampling, rows
        pots, trips = sampling.pots, sampling.trips
        lines = np.bincount(pots.trip[rows])
        places = np.flatnonzero(lines)
        self._trip = np.repeat(np.arange(len(places)), lines[places])
        self._columns = pots.columns
        self._sums = sums_by(self._trip, self._by_pot())
        own = [trips.observed[at] for at in places.tolist()]
        self._vessels = [trip.vessel for trip in own]
        self._units: list[object] = [tuple(trip) for trip in own]
        vessel = None
        if sampling.by_vessel and not sampling.no_units:
            names, vessel = np.unique([str(trip.vessel) for trip in own], return_inverse=True)
            self._units = names.tolist()
        pot_lifts = self._sums[:, self._columns["pot_lifts"]]
        self.pot_lifts = float(pot_lifts.sum())
        self.design = TripSample(
            pot_lifts,
            sampling.lifted[places],
            pot_lifts == lines[places],
            sampling.fleet_trips,
            vessel,
            sampling.raised,
        )
        self._raised = replace(self.design, raised=trips.can_raise).weights
        self._totals: dict[str, Figure] = {}

    def pot_deviations(self) -> Floats:
        """A row for each of the stratum's pots, with zeros for those outside this sample."""
        own = haul_deviations(self.design, self._trip, self._by_pot())
        if self.rows.all():
            return own
        deviations = np.zeros((len(self.rows), own.shape[1]))
        deviations[self.rows] = own
        return deviations

    def name(self, operand: str) -> str:
        return f"raised_{operand}" if self.design.raised else operand

    def vessels_with(self, *fates: str) -> int | None:
        """The fewest named vessels behind any of these crab; None if no named vessel had any."""
        counts = []
        for fate in fates:
            had = self._of(self._sums, {fate: 1, f"{fate}_lb": 1}) > 0
            names = set(compress(self._vessels, had.tolist()))
            counts.append(len(names - {None}))
        return min(filter(None, counts), default=None)

    def exact(self, amount: str) -> Figure:
        """A total that stands below the line: the totals above it carry the ratio's whole error."""
        if amount not in self._totals:
            by_trip = self._of(self._sums, {amount: 1})
            own, raised = (
                math.fsum((by_trip * w).tolist()) for w in (self.design.weights, self._raised)
            )
            self._totals[amount] = Figure(own, raised)
        return self._totals[amount]

    def over(self, amount: str, below: Mapping[str, float], *, assumed: bool = True) -> Figure:
        """A total, with the error of its ratio to a weighted sum of other totals."""
        sampling, figure = self._sampling, self.exact(amount)
        value = figure.value
        if sampling.no_units and sampling.cv and assumed:
            source = sampling.source("the assumed tally_cv", "tally", sampling.at)
            reach = math.exp(Z_95 * sampling.cv)
            number = stated(value, value * sampling.cv, source, (value / reach, value * reach))
        elif sampling.no_units:
            number = lacking(value, sampling.no_units)
        else:
            return self._from_trips(figure, amount, below)
        return replace(figure, term=number)

    def _from_trips(self, figure: Figure, amount: str, below: Mapping[str, float]) -> Figure:
        sampling, design, value = self._sampling, self.design, figure.value
        y, x = self._of(self._sums, {amount: 1}), self._of(self._sums, below)
        ratio = design.ratio(y[:, None], x)
        if ratio.between is None:
            reason = NO_SE_UNKNOWN_VESSEL if sampling.by_vessel else NO_SE_ONE_TRIP
            return replace(figure, term=lacking(value, reason))
        stages = [(self._between, ratio.between[:, 0] * ratio.x)]
        second_term = 0.0
        if (within := sampling.within.get(self)) is not None:
            residuals = self._of(within, {amount: 1}) - ratio.value * self._of(within, below)
            stages.append((self._within, residuals))
            second_term = float(residuals @ residuals)
        by_trip = y - ratio.value * x
        if (uneven := design.pooling_deviations(by_trip, second_term)) is not None:
            stages.append((self._pooling, uneven))
        flags = {
            NO_FPC: not (design.is_corrected or sampling.by_vessel),
            OMITS_POT_SAMPLING: design.omits_within,
        }
        is_census = design.is_census and not sampling.by_vessel
        number = sampled(value, *stages, within=(value, value) if is_census else NOT_NEGATIVE)
        number = number.flagged(*sampling.flags, *filter(flags.get, flags))
        return Figure(number, figure.raised, design.is_biased(by_trip))

    @cached_property
    def _between(self) -> Source:
        what, degrees = self.design.unit_name, self.design.units - 1
        return self._sampling.source(
            f"the {what} observed", what, units=self._units, degrees=degrees
        )

    @cached_property
    def _pooling(self) -> Source:
        what, degrees = "pooling unevenly sampled trips", self.design.units - 1
        return self._sampling.source(what, "pooling", units=self._units, degrees=degrees)

    @cached_property
    def _within(self) -> Source:
        design, at = self.design, self._sampling.at
        # With every trip observed, the pots are the only sample.
        degrees = design.within_degrees if design.observes_every_trip else design.units - 1
        return self._sampling.source("the pots sampled", "pots", at, degrees=degrees)

    def _by_pot(self) -> Floats:
        table = self._sampling.pots.amounts
        return table if self.rows.all() else table[self.rows]

    def _of(self, table: Floats, factors: Mapping[str, float]) -> Floats:
        """A weighted sum of some amounts' columns. An amount with no column was always 0."""
        found = np.zeros(len(table))
        for name, factor in factors.items():
            if name in self._columns:
                found += table[:, self._columns[name]] * factor
        return found
