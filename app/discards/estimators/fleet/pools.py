"""The sums that give a stratum its rates: of its own observed trips, or of a wider pool's."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from discards.estimators.flags import NO_SE_ONE_TRIP, SE_OMITS
from discards.estimators.fleet.design import Design
from discards.estimators.fleet.observations import DISCARDED
from discards.ledger.runs.flags import NONE_OBSERVED
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.sources import Source, Term, terms_of
from discards.ledger.runs.uncertain import NOT_NEGATIVE, Uncertain
from discards.methods.limits import ROUNDING
from discards.methods.trip_sampling import Ratio, haul_ratio, sums_by


class Pool:
    """The raised sums of some cells' hauls. Each sum carries the error of its ratio to ``x``."""

    def __init__(self, reader: Reader, design: Design, label: str) -> None:
        self._reader, self._design, self._label = reader, design, label
        season, sample = design.season, design.sample
        self.cells, self.flags = design.cells, design.doubts()
        self.years = tuple(sorted({cell[0] for cell in design.cells}))
        self.trips, self.fleet_trips = len(sample.sampled), design.fleet_trips
        self.is_corrected = sample.is_corrected
        observed_years = set(season.hauls["year"][design.rows].tolist())
        self.has_kept = observed_years <= season.observed.years_with_kept
        """False if a year of the pool has no kept catch at all, which is then not recorded."""
        self.sums: dict[tuple[str | None, str, str], dict[str | None, Uncertain]] = {}
        """By species, fate and measure, then by category."""
        self.unknown: set[tuple[str | None, str, str]] = set()
        """The keys of ``sums`` for which some catch lacks the measure."""
        self.vessels: dict[Uncertain, int] = {}
        """How many vessels contributed to each sum that is not zero."""
        self.x, self.none = self._add_up()
        """``none`` is the sum of whatever no haul had."""

    def _add_up(self) -> tuple[float, Uncertain]:
        design = self._design
        columns, y = design.season.caught(design.rows)
        is_known = ~np.isnan(y.sum(axis=0))
        self.unknown.update((*sort[:2], measure) for sort, measure in compress(columns, ~is_known))
        y = y.compress(is_known, axis=1)
        ratio = haul_ratio(design.sample, design.trip, y, design.raising_amounts())
        between = self._source("observed {}", design.sample.unit_name, design.units)
        none, stages = self._zero(between, ratio), self._stages(between, ratio)
        flags = none.flags - {NONE_OBSERVED}
        must_vary = bool(stages) and not design.sample.is_census
        values = ratio.y.tolist()
        vessels = np.count_nonzero(sums_by(design.vessel[design.trip], y), axis=0).tolist()
        for at, ((species, fate, category), measure) in enumerate(compress(columns, is_known)):
            found = none
            if values[at]:
                terms = {stage[at]: ratio.x for stage in stages if stage[at].variance}
                found = Uncertain(values[at], terms or none.terms, *NOT_NEGATIVE, flags)
                # Trips that agree exactly do not show that the rest would. A kept catch may
                # be all that is raised by, and is then known.
                spread = sum(term.variance for term in terms) ** 0.5 * ratio.x
                if must_vary and fate == DISCARDED and spread <= ROUNDING * values[at]:
                    found = found.flagged(SE_OMITS.of("trip-sampling"))
                self.vessels[found] = vessels[at]
            self.sums.setdefault((species, fate, measure), {})[category] = found
        return ratio.x, none

    def _zero(self, between: Source, ratio: Ratio) -> Uncertain:
        terms, flags = {Term(between, b"", 0.0): 1.0}, self._design.doubts_of_errors()
        if not self._design.sample.is_census:
            # Only a census can show that there were none.
            if ratio.between is None:
                terms, flags = {}, frozenset([NO_SE_ONE_TRIP])
            flags |= {NONE_OBSERVED}
        return Uncertain(0.0, terms, *NOT_NEGATIVE, flags)

    def _stages(self, between: Source, ratio: Ratio) -> list[list[Term]]:
        """For each stage of sampling, the term of each of the ratio's columns."""
        stages = [] if ratio.between is None else [terms_of(between, ratio.between.T)]
        if ratio.within is not None and ratio.within_rows is not None:
            rows = self._design.rows[ratio.within_rows]
            hauls = self._design.season.names(rows, "year", "vessel", "trip", "haul")
            within = self._source("{} within trips", "hauls", hauls)
            stages.append(terms_of(within, ratio.within.T))
        return stages

    def _source(self, wording: str, unit: str, units: Sequence[object]) -> Source:
        return self._reader.source(
            f"{wording.format(unit)}, {self._label}",
            "fleet",
            unit,
            units=units,
            degrees=max(self._design.sample.units - 1, 1),
            sample=list(self.cells),
        )
