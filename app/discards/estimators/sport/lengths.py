"""The weights of an area's sampled fish, and how much of the harvest each sample stands for."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from discards.estimators.sport.areas import AreaTree, Place
from discards.estimators.sport.choice import SURVEY_ASSUMPTIONS, survey_for
from discards.estimators.sport.flags import NO_BOATS, NO_SE_ONE_FISH
from discards.estimators.sport.samples import (
    FOR_ONE_AREA,
    SUBSTITUTE_AREA,
    assumed_shares,
    sampled_ports,
)
from discards.estimators.sport.survey import surveys_of
from discards.estimators.sport.survey_errors import KIND
from discards.ledger.assumptions.declaration import BY_AREA, Assumption, proportion
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import Uncertain, lacking, sampled, through
from discards.methods.arrays import Floats, Indices
from discards.methods.length_weight import cluster_deviations, mean_of, predicted_weights
from discards.store.kinds.sport.port_samples import LONGEST_LIKELY_CM, SHORTEST_LIKELY_CM

COEFFICIENT = Assumption(
    "length_weight_a",
    "The a of net weight, in the fishery's unit, = a x length in centimetres ^ b.",
    minimum=0,
    maximum=1,
    exclusive=True,
    scope=(BY_AREA,),
)
EXPONENT = Assumption(
    "length_weight_b",
    "The b of net weight, in the fishery's unit, = a x length in centimetres ^ b.",
    minimum=0,
    maximum=5,
    exclusive=True,
    scope=(BY_AREA,),
)
HARVEST_SHARE = proportion(
    "harvest_share", "A subarea's share of the harvest, in place of the survey's.", FOR_ONE_AREA
)
LENGTH_ASSUMPTIONS = (COEFFICIENT, EXPONENT, HARVEST_SHARE, SUBSTITUTE_AREA, *SURVEY_ASSUMPTIONS)
LACK = "measured fish"

Row = dict[str, Any]


class _Clusters(NamedTuple):
    """The units in which fish were sampled."""

    names: list[Hashable]
    of_row: Indices
    copies: Floats
    has_single_fish: bool


@dataclass(frozen=True)
class Sample:
    lengths: Floats
    weights: Floats
    counts: Floats
    a: Assumed
    b: Assumed
    clusters: _Clusters
    source: Source

    @property
    def has_unlikely_length(self) -> bool:
        return bool(
            self.lengths.min() < SHORTEST_LIKELY_CM or self.lengths.max() > LONGEST_LIKELY_CM
        )

    def mean(self, reader: Reader, of: Callable[[Floats], Floats] = np.asarray) -> Uncertain:
        """The mean of a function of the fish's weights, with the errors of the boats, a and b."""
        values, clusters = of(self.weights), self.clusters
        if clusters.copies.sum() < 2:
            return lacking(mean_of(values, self.counts), NO_SE_ONE_FISH)
        deviations = cluster_deviations(values, self.counts, clusters.of_row, clusters.copies)
        mean = through(
            lambda a, b: mean_of(of(predicted_weights(self.lengths, a, b)), self.counts),
            [reader.number(one).taken_as_exact("length_weight") for one in (self.a, self.b)],
        )
        mean += sampled(0.0, (self.source, deviations))
        return mean.flagged(*[NO_BOATS] * clusters.has_single_fish)


def measured_ports(
    reader: Reader, tree: AreaTree, *, warn: bool = True
) -> dict[str, dict[str, list[str]]]:
    """The ports with a measured fish, by sector and then by area."""
    found: dict[str, dict[str, list[str]]] = {}
    for sector, areas in sampled_ports(reader, tree, "lengths", warn=warn).items():
        for area, ports in areas.items():
            if _measured(reader.branch(), ports, sector):
                found.setdefault(sector, {})[area] = ports
    return found


def sample_of(reader: Reader, area: str, ports: list[str], sector: str) -> Sample:
    a, b = (reader.require(declared.name, area=area) for declared in (COEFFICIENT, EXPONENT))
    rows = _measured(reader, ports, sector)
    lengths, counts = (np.array([r[name] for r in rows], float) for name in ("length_cm", "count"))
    weights = predicted_weights(lengths, a.value, b.value)

    def variance(clusters: _Clusters) -> float:
        deviations = cluster_deviations(weights, counts, clusters.of_row, clusters.copies)
        return float(deviations @ deviations)

    # A name such as "private" can stand for many boats, and would hide how much they differ.
    ways = [_clusters(rows, [unit(row) for row in rows], counts) for unit in (_boat, _trip)]
    usable = [clusters for clusters in ways if clusters.copies.sum() > 1]
    clusters = max(usable, key=variance) if usable else _clusters(rows, [None] * len(rows), counts)
    source = reader.source(
        f"the fish measured in {area} {sector}, {reader.year}",
        "lengths",
        reader.year,
        units=clusters.names,
        degrees=clusters.copies.sum() - 1,
        sample=["lengths", reader.year, area, sector],
    )
    return Sample(lengths, weights, counts, a, b, clusters, source)


def harvests(
    reader: Reader, tree: AreaTree, area: str, parts: list[str], sector: str
) -> dict[str, Uncertain]:
    """What each subarea that has any counts for: its surveyed harvest, or its assumed share."""
    found = _harvests(reader, tree, area, parts, sector)
    return {p: one.taken_as_exact(HARVEST_SHARE.name) for p, one in found.items() if one.value > 0}


def _harvests(
    reader: Reader, tree: AreaTree, area: str, parts: list[str], sector: str
) -> dict[str, Uncertain]:
    if assumed := assumed_shares(reader, HARVEST_SHARE.name, parts, sector):
        return {part: reader.number(share) for part, share in assumed.items()}
    surveys, survey = surveys_of(reader, tree), None
    if any(one.has(Place(area, sector)) for one in surveys.values()):
        survey = survey_for(reader, surveys, Place(tree.outermost(area), sector))
    unlisted = [part for part in parts if not (survey and survey.has(Place(part, sector)))]
    if unlisted or survey is None:
        which = "by subarea" if unlisted == parts else f"for {', '.join(map(tree.named, unlisted))}"
        raise Missing(
            f"The {survey.name if survey else 'survey'} estimates have no harvest {which} to "
            "weight the samples with. Load it, or assume each subarea's harvest_share.",
            reader.load_command(KIND),
        )
    counts = {part: survey.count(reader, "harvest", Place(part, sector)).number for part in parts}
    if not any(count.value for count in counts.values()):
        raise Missing("The survey has no harvest in any subarea, so there is no mean weight.")
    return counts


def _measured(reader: Reader, ports: list[str], sector: str) -> list[Row]:
    rows = reader.records("lengths", present=["length_cm", "count"], port=ports, sector=sector)
    return [row for row in rows if row["length_cm"] > 0 and row["count"] > 0]


def _boat(row: Row) -> Hashable:
    return (row["port"], row["boat"]) if row["boat"] else _trip(row)


def _trip(row: Row) -> Hashable:
    """With no boat named, a port's day holds all of that day's boats."""
    known = (row["boat"], row["trip"], row["date"])
    return (row["port"], *known) if any(known) else None


def _clusters(rows: Sequence[Row], units: Sequence[Hashable], counts: Floats) -> _Clusters:
    """A fish that has no unit is one itself, and those of one length are listed together."""
    places: dict[Hashable, int] = {}
    names = (
        unit or (row["port"], row["sector"], row["species"], row["length_cm"])
        for row, unit in zip(rows, units, strict=True)
    )
    of_row = np.array([places.setdefault(name, len(places)) for name in names], np.intp)
    is_single = np.array([unit is None for unit in units])
    copies = np.maximum(np.bincount(of_row, counts * is_single), 1.0)
    return _Clusters(list(places), of_row, copies, bool(is_single.any()))
