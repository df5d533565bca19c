"""The relative-risk model of Rudershausen et al. (2019), drawn from its conjugate posteriors."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Draws = NDArray[np.float64]
Streams = Callable[..., np.random.Generator]
"""Gives an independent generator for each name, so one parameter's data leave the rest alone."""

_PILOT, _REACH = 4096, 128
"""So many draws place any quantile within so many ranks, at four standard errors."""


class Binomial(NamedTuple):
    successes: int
    trials: int


@dataclass(frozen=True)
class Posterior:
    """Draws of each parameter. ``shares`` is empty, and ``overall`` None, without counts."""

    return_rates: dict[str, Draws]
    relative_survival: dict[str, Draws]
    control_survival: Draws
    mortality: dict[str, Draws]
    shares: dict[str, Draws]
    overall: Draws | None


def draw_posterior(
    returns: Mapping[str, Binomial],
    control: str,
    held: Binomial | None,
    counts: Mapping[str, int] | None,
    draws: int,
    streams: Streams,
) -> Posterior:
    """The paper's appendix, under uniform priors, for any number of conditions.

    ``held`` is the control fish that survived of those followed; without it they all survive.
    A condition of ``returns`` that ``counts`` lacks was seen zero times.
    """

    def beta(data: Binomial, *name: str) -> Draws:
        return streams(*name).beta(data.successes + 1, data.trials - data.successes + 1, draws)

    rates = {condition: beta(data, "return", condition) for condition, data in returns.items()}
    survival = np.ones(draws) if held is None else beta(held, "control")
    relative = {condition: rate / rates[control] for condition, rate in rates.items()}
    mortality = {condition: 1 - ratio * survival for condition, ratio in relative.items()}
    if counts is None:
        return Posterior(rates, relative, survival, mortality, {}, None)
    # Gammas over their sum are Dirichlet, which for two conditions is the paper's Beta.
    weights = {
        condition: streams("share", condition).standard_gamma(counts.get(condition, 0) + 1, draws)
        for condition in sorted(returns)
    }
    total = sum(weights.values(), np.zeros(draws))
    shares = {condition: weight / total for condition, weight in weights.items()}
    overall = sum((share * mortality[name] for name, share in shares.items()), np.zeros(draws))
    return Posterior(rates, relative, survival, mortality, shares, overall)


class Summary:
    """One parameter's draws. A quantile is exact, though only the draws near it are ordered."""

    def __init__(self, draws: Draws) -> None:
        self.draws = draws
        self._pilot = np.sort(draws[:_PILOT])

    def quantile(self, probability: float) -> float:
        below, fraction = divmod(probability * (self.draws.size - 1), 1)
        ranks = np.minimum([int(below), int(below) + 1], self.draws.size - 1)
        lower, near = self._near(probability)
        if ranks[0] < lower or ranks[1] >= lower + near.size:
            lower, near = 0, self.draws
        low, high = np.partition(near, ranks - lower)[ranks - lower]
        return float(low + fraction * (high - low))

    @property
    def share_below_zero(self) -> float:
        return int(np.count_nonzero(self.draws < 0)) / self.draws.size

    @property
    def monte_carlo_error(self) -> float:
        """Standard error of the median: a quarter of the span of two standard errors of rank."""
        reach = 1 / math.sqrt(self.draws.size)
        return (self.quantile(0.5 + reach) - self.quantile(0.5 - reach)) / 4

    def _near(self, probability: float) -> tuple[int, Draws]:
        """The draws that the pilot shows to lie about a quantile, after the count under them."""
        at = int(probability * self._pilot.size)
        least = self._pilot[at - _REACH] if at >= _REACH else -math.inf
        most = self._pilot[at + _REACH] if at + _REACH < self._pilot.size else math.inf
        is_under = self.draws < least
        return int(np.count_nonzero(is_under)), self.draws[~is_under & (self.draws <= most)]


def fisher_p_value(one: Binomial, other: Binomial) -> float:
    """Fisher's exact test, two-sided. SciPy's takes longer to import than the model to run."""
    successes = one.successes + other.successes
    first, last = max(0, successes - other.trials), min(successes, one.trials)
    k = np.arange(first, last, dtype=float)
    steps = (one.trials - k) * (successes - k) / ((k + 1) * (other.trials - successes + k + 1))
    logs = np.concatenate([[0.0], np.cumsum(np.log(steps))])
    weights = np.exp(logs - logs.max())
    as_extreme = logs <= logs[one.successes - first] + 1e-7
    return float(weights[as_extreme].sum() / weights.sum())


def disagreement_p_value(programs: Sequence[Binomial]) -> float:
    """Each program against the rest pooled, with Bonferroni's correction beyond two programs."""
    successes, trials = (sum(column) for column in zip(*programs, strict=True))
    smallest = min(
        fisher_p_value(one, Binomial(successes - one.successes, trials - one.trials))
        for one in programs
    )
    return min(1.0, smallest * (len(programs) if len(programs) > 2 else 1))
