"""Weights of released fish, from a retention curve fitted to the harvest: Meyer (2007), eq. 5."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from discards.estimators.sport.areas import AreaTree, Place, warn_of_subarea_scopes
from discards.estimators.sport.choice import survey_for
from discards.estimators.sport.flags import NO_SE_FIT
from discards.estimators.sport.lengths import (
    LACK,
    LENGTH_ASSUMPTIONS,
    Sample,
    harvests,
    measured_ports,
    sample_of,
)
from discards.estimators.sport.samples import lender_of, smallest_parts, wider_areas
from discards.estimators.sport.survey import surveys_of
from discards.estimators.sport.survey_errors import KIND
from discards.ledger.assumptions.declaration import Assumption, proportion
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import (
    ANY,
    Uncertain,
    about_value,
    as_uncertain,
    lacking,
    through,
)
from discards.methods.arrays import Floats
from discards.methods.length_weight import pound_classes
from discards.methods.retention import Leverage, RetentionProblem, leverages, released_per_kept

RETENTION_MAX = proportion("retention_max", "Share of the largest fish caught that are kept.")
RETENTION_AT_ANCHOR = proportion(
    "retention_at_anchor", "Share of the fish caught at the anchor weight that are kept."
)
ANCHOR_WEIGHT = Assumption(
    "anchor_weight",
    "Net weight at which retention_at_anchor holds.",
    "lb",
    minimum=0,
    maximum=10_000,
    exclusive=True,
)
CURVE = (RETENTION_MAX, RETENTION_AT_ANCHOR, ANCHOR_WEIGHT)


@dataclass(frozen=True)
class _Harvest:
    """Samples, and what each counts for. Classes are a pound wide in any fishery."""

    samples: Sequence[tuple[Uncertain, Sample]]
    pound: float

    def classes(self) -> tuple[Floats, Floats]:
        """Each class's lower bound in pounds, and its share of the fish."""
        weights = [one.weights / self.pound for _, one in self.samples]
        fish = [one.counts * size.value / math.fsum(one.counts) for size, one in self.samples]
        return pound_classes(np.concatenate(weights), np.concatenate(fish))

    def pull(self, reader: Reader, leverage: Leverage, *curve: float) -> Uncertain:
        """How the samples and their weights move a result of the fit."""

        def mean(sample: Sample) -> Uncertain:
            # A fish moves with a and b as if its class moved with it.
            to_midpoint = (
                np.floor(sample.weights / self.pound) + 0.5
            ) * self.pound - sample.weights
            return sample.mean(
                reader,
                lambda w: leverage.at(w + to_midpoint) * released_per_kept(w + to_midpoint, *curve),
            )

        numbers = [number for size, sample in self.samples for number in (size, mean(sample))]
        return through(lambda *x: float(np.average(x[1::2], weights=x[::2])), numbers)


def run(reader: Reader) -> None:
    tree = AreaTree(reader)
    warn_of_subarea_scopes(reader, tree, *CURVE)
    for sector, ports in measured_ports(reader, tree, warn=False).items():
        areas = [*ports, *wider_areas(reader, tree, sector, ports)]
        for area in sorted({tree.outermost(area) for area in areas}):
            with reader.attempt(area, sector) as stratum:
                _fit(stratum, tree, ports, {"area": area, "sector": sector})


def _fit(reader: Reader, tree: AreaTree, ports: dict[str, list[str]], at: dict[str, Any]) -> None:
    harvest_mean = reader.branch().estimate("harvest-weight", quantity="harvest_mean_weight", **at)
    if harvest_mean is None:
        raise Missing("It needs harvest-weight's mean for the whole area.")
    sampled, fitted = reader.branch(), reader.branch()
    most, anchor, anchor_weight = (fitted.require(declared.name, **at) for declared in CURVE)
    sizes = _samples(sampled, tree, ports, **at)
    place = Place(**at)
    survey = survey_for(sampled, surveys_of(reader, tree), place)
    harvest = survey.count(sampled, "harvest", place).number
    released = survey.count(sampled, "released", place).number
    if harvest.value == 0:
        raise Missing("The survey has no harvest, so there is nothing to fit a curve to.")
    bounds, shares = sizes.classes()
    kept_share = harvest.value / (harvest.value + released.value)
    weights = (bounds + 0.5) * sizes.pound
    problem = RetentionProblem(weights, shares, kept_share, most.value, anchor_weight.value)
    steepness = problem.fit(anchor.value)
    if steepness is None:
        raise _no_fit(reader, problem, anchor, at)

    curve = {term.name: reader.number(term) for term in (most, anchor, anchor_weight)}

    def error(leverage: Leverage) -> Uncertain:
        def predicted(*assumed: float) -> float:
            each = released_per_kept(weights, steepness, *assumed)
            return math.fsum(shares * leverage.at(weights) * each)

        pull = sizes.pull(reader, leverage, steepness, *(one.value for one in curve.values()))
        pull += through(predicted, list(curve.values())) + released / harvest * leverage.on_releases
        return replace(pull, least=0.0, most=math.inf)

    of_kappa, of_mean = map(error, leverages(problem, anchor.value, steepness))
    unit = reader.weight_unit
    kappa = sampled.emit(
        "kappa",
        "the gentlest slope of the retention curve at which the releases predicted from the "
        "harvest's one-pound classes add up to the survey's",
        curve | {"harvest": harvest, "released": released},
        value=steepness,
        error=of_kappa,
        unit=f"per {unit}",
        # The curve is fitted to the same samples as the mean, substitutes and all.
        flags=about_value(reader.number(harvest_mean).flags),
        **at,
    )
    w50 = reader.emit(
        "w50",
        "anchor_weight + ln(retention_max / retention_at_anchor - 1) / kappa",
        curve | {"kappa": kappa},
        unit=unit,
        possible=ANY,
        **at,
    )
    shape: dict[str, Term] = {most.name: most, "kappa": kappa, "w50": w50}
    fish = np.array(
        [
            _weight_class(reader, sampled, int(bound), harvest, share, shape, at).value
            for bound, share in zip(bounds, shares, strict=True)
        ]
    )
    mean = reader.emit(
        "released_mean_weight",
        "sum_of_weight_times_released_at_weight / sum_of_released_at_weight",
        {
            "sum_of_weight_times_released_at_weight": math.fsum(fish * weights),
            "sum_of_released_at_weight": math.fsum(fish),
            **shape,
        },
        error=of_mean,
        unit=unit,
        **at,
    )
    operands = {mean.quantity: mean, harvest_mean.quantity: harvest_mean}
    reader.emit("weight_ratio", " / ".join(operands), operands, unit="ratio", **at)


def _samples(
    reader: Reader, tree: AreaTree, ports: dict[str, list[str]], area: str, sector: str
) -> _Harvest:
    parts = smallest_parts(tree, area, ports)
    raised = {area: as_uncertain(1.0)}
    if parts != [area]:
        raised = harvests(reader, tree, area, parts, sector)
    samples = []
    for part, harvest in raised.items():
        lender = lender_of(reader, tree, part, sector, ports, LACK).area
        samples.append((harvest, sample_of(reader, lender, ports[lender], sector)))
    return _Harvest(samples, reader.weight_from("lb"))


def _weight_class(
    reader: Reader,
    sampled: Reader,
    bound: int,
    harvest: Uncertain,
    share: float,
    shape: Mapping[str, Term],
    at: Mapping[str, Any],
) -> Estimate:
    at = {**at, "category": f"{bound}-{bound + 1} lb", "dimensions": {"weight_lb": str(bound)}}
    at |= {"unit": "fish", "error": lacking(0.0, NO_SE_FIT)}
    operands: dict[str, Term] = {"harvest": harvest, "class_share": share}
    kept = sampled.emit("harvest_at_weight", "harvest * class_share", operands, **at)
    return reader.emit(
        "released_at_weight",
        "harvest_at_weight * ((1 + exp(-kappa * (weight - w50))) / retention_max - 1)",
        {kept.quantity: kept, "weight": (bound + 0.5) * reader.weight_from("lb"), **shape},
        **at,
    )


def _no_fit(
    reader: Reader, problem: RetentionProblem, anchor: Assumed, at: Mapping[str, Any]
) -> Missing:
    limits = problem.anchor_range()
    if limits is not None:
        # Rounded inwards, so that the values printed do fit.
        digits = max(3, 1 - math.floor(math.log10(max(limits[1] - limits[0], 1e-12))))
        low = (math.floor(limits[0] * 10**digits) + 1) / 10**digits
        high = (math.ceil(limits[1] * 10**digits) - 1) / 10**digits
        return Missing(
            f"A retention_at_anchor of {anchor.value:g} cannot fit: no curve through it predicts "
            f"the survey's releases. Values from {low:.{digits}f} to {high:.{digits}f} would.",
            reader.assume_command(RETENTION_AT_ANCHOR.name, **at),
        )
    if problem.kept_share >= problem.retention_max:
        return Missing(
            f"No curve can fit: {problem.kept_share:.3f} of the catch was kept, which is not "
            f"below the retention_max of {problem.retention_max:g}.",
            reader.assume_command(RETENTION_MAX.name, **at),
        )
    return Missing(
        f"No curve can fit: the anchor_weight of {problem.anchor_weight:g} {reader.weight_unit} "
        "is not below the mean weight of the harvest.",
        reader.assume_command(ANCHOR_WEIGHT.name, **at),
    )


ESTIMATOR = Estimator(
    name="retention-curve",
    summary="Weights of released fish, from a logistic curve of the chance that a fish is kept.",
    revision=2,
    reasons={2: "The fit has an interval, from the errors of the survey and of the boats sampled."},
    run=run,
    runs_on=("lengths",),
    kinds=("lengths", KIND),
    assumptions=(*CURVE, *LENGTH_ASSUMPTIONS),
    upstream=("harvest-weight",),
)
