"""Posterior draws as stored estimates: a median with its limits, and how far to trust it."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from discards.estimators.tagging.flags import NO_SE_FEW_RECAPTURES
from discards.ledger.assumptions.declaration import Assumption, proportion
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import NOT_NEGATIVE, PROPORTION, Range, drawn, lacking

if TYPE_CHECKING:
    from discards.methods.relative_risk import Draws, Summary

_MOST_DRAWS = 5_000_000
POSTERIOR_DRAWS = Assumption(
    "posterior_draws",
    "Draws from the posterior of each parameter.",
    type="integer",
    minimum=1000,
    maximum=_MOST_DRAWS,
    scope=(),
    default=200_000,
)
MORTALITY_THRESHOLD = proportion(
    "mortality_threshold", "tag-survival gives the probability that mortality exceeds this.", ()
)
_QUANTILES = (0.005, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975, 0.995)
_MONTE_CARLO_LIMIT = 0.001
_UP_TO_ONE: Range = (-math.inf, 1.0)
"""The paper keeps negative draws of a mortality rate."""


def emit_median(
    reader: Reader,
    quantity: str,
    condition: str | None,
    draws: "Draws | Summary",
    formula: str,
    operands: Mapping[str, Term],
    flags: Iterable[str] = (),
    unit: str = "proportion",
) -> Estimate:
    """All of a study's results are drawn together, so they have one source of error."""
    from discards.methods.relative_risk import Summary

    summary = draws if isinstance(draws, Summary) else Summary(draws)
    median, flags = summary.quantile(0.5), [*flags]
    limits = summary.quantile(0.025), summary.quantile(0.975)
    within = PROPORTION if unit == "proportion" else NOT_NEGATIVE
    within = _UP_TO_ONE if quantity == "mortality_rate" else within
    upstream = [term for term in operands.values() if isinstance(term, Estimate)]
    if NO_SE_FEW_RECAPTURES in flags or any(one.lacks_error for one in upstream):
        number = lacking(median, NO_SE_FEW_RECAPTURES)
    else:
        source = reader.source("the tagging study", "tag-survival")
        number = drawn(median, summary.draws, source, within, limits)
    return reader.emit(
        quantity,
        f"median of draws of {formula}",
        operands,
        value=number,
        unit=unit,
        category=condition,
        limits=limits,
        flags=flags,
    )


def emit_mortality(
    reader: Reader, condition: str | None, draws: "Draws", formula: str, terms: Mapping[str, Term]
) -> Estimate:
    """A mortality rate and its diagnostics. The overall one, with no condition, gets quantiles."""
    from discards.methods.relative_risk import Summary

    summary = Summary(draws)
    rate = emit_median(reader, "mortality_rate", condition, summary, formula, terms)
    error = summary.monte_carlo_error
    for quantity, description, value in (
        ("monte_carlo_error", "standard error of the median due to the number of draws", error),
        ("share_below_zero", "share of the draws that are negative", summary.share_below_zero),
    ):
        reader.emit(
            quantity,
            description,
            {"mortality_rate": rate},
            value=value,
            unit="proportion",
            category=condition,
        )
    emit_exceedance(reader, rate, draws)
    if condition is not None:
        return rate
    if error > _MONTE_CARLO_LIMIT:
        enough = math.ceil(2 * draws.size * (error / _MONTE_CARLO_LIMIT) ** 2 / 1e4) * 10_000
        reader.warn(
            f"The overall rate has a Monte Carlo error of {error:.2g}, which is over "
            f"{_MONTE_CARLO_LIMIT}. Take more draws.",
            reader.assume_command("posterior_draws", str(min(enough, _MOST_DRAWS))),
        )
    for probability in _QUANTILES:
        reader.emit(
            "mortality_quantile",
            f"the value that {probability * 100:g}% of the draws lie below",
            {"mortality_rate": rate},
            value=summary.quantile(probability),
            unit="proportion",
            category=f"{probability * 100:g}%",
            dimensions={"probability": str(probability)},
        )
    return rate


def emit_exceedance(reader: Reader, rate: Estimate, draws: "Draws") -> None:
    reader = reader.branch()
    if threshold := reader.assumption(MORTALITY_THRESHOLD.name):
        reader.emit(
            "probability_above_threshold",
            "share of the draws that exceed the threshold",
            {"mortality_rate": rate, MORTALITY_THRESHOLD.name: threshold},
            value=float((draws > threshold.value).mean()),
            unit="proportion",
            category=rate.category,
        )
