"""The error of each step of a derivation: the counts' draws, put through the step's formula."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from discards.estimators.salmon.counts import Counted
from discards.estimators.salmon.flags import (
    ABOVE_ONE,
    EXACT_REPORTED_RATE,
    NO_SE_REPORTED_RATE,
    NO_SE_UNSTABLE_RATIO,
)
from discards.ledger.runs.formula import evaluate, evaluate_draws
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import ANY, Range, Uncertain, as_uncertain, drawn, is_no_se

if TYPE_CHECKING:
    from discards.methods.relative_risk import Draws

_ROUNDING = 1e-12
_NUDGE = 1.2
"""A step has no interval if moving the rates with no counts this much outweighs all its counts."""


class Reported(NamedTuple):
    """A study's rate whose error is unknown."""

    value: float


Operand = Term | Counted | Reported


class _Step(NamedTuple):
    """What an operand brings to a step, whether or not it has an interval of its own."""

    term: Term
    number: Uncertain
    """With the errors of its assumptions alone."""
    draws: "Draws | None" = None
    nudged: float | None = None


class StepErrors:
    """Assumptions keep their own sources of error, so that others who use them err together."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._made: dict[Estimate, _Step] = {}

    def emit(
        self,
        reader: Reader,
        quantity: str,
        formula: str,
        operands: Mapping[str, Operand],
        flags: Iterable[str],
        **details: Any,
    ) -> Estimate:
        steps = {name: self._step(reader, one) for name, one in operands.items()}
        terms = {name: one.term for name, one in steps.items()}
        try:
            number = evaluate(formula, {name: one.number for name, one in steps.items()})
        except (ArithmeticError, ValueError):
            return reader.emit(quantity, formula, terms, **details)  # Says why it is undefined.
        flags = [*flags, *[ABOVE_ONE] * (details["unit"] == "proportion" and number.value > 1)]
        # Whether a step has a standard error is for its own draws to say.
        kept = frozenset(flag for flag in number.flags if not is_no_se(flag))
        number = replace(number, flags=kept.union(flags))
        values = {name: one.number.value for name, one in steps.items()}
        varied = {name: one.draws for name, one in steps.items() if one.draws is not None}
        moved = {name: one.nudged for name, one in steps.items() if one.nudged is not None}
        draws = evaluate_draws(formula, values | varied) if varied else None
        nudged = float(evaluate_draws(formula, values | moved)) if moved else None
        error, limits = self._error(_Step(number, number, draws, nudged))
        estimate = reader.emit(quantity, formula, terms, error=error, limits=limits, **details)
        passed = (flag for flag in reader.number(estimate).flags if not is_no_se(flag))
        self._made[estimate] = _Step(estimate, number.flagged(*passed), draws, nudged)
        return estimate

    def _step(self, reader: Reader, operand: Operand) -> _Step:
        if isinstance(operand, Counted):
            return _Step(operand.value, as_uncertain(operand.value), draws=operand.draws)
        if isinstance(operand, Reported):
            return _Step(operand.value, as_uncertain(operand.value), nudged=operand.value * _NUDGE)
        if isinstance(operand, Estimate):
            return self._made[operand]
        return _Step(operand, reader.number(operand))

    def _error(self, step: _Step) -> tuple[Uncertain, Range | None]:
        """Also the limits, where the draws have them but no standard error."""
        import numpy as np

        number, draws = step.number, step.draws
        finite = np.zeros(1) if draws is None else draws[np.isfinite(draws)]
        if (spread := float(finite.std())) <= _ROUNDING:
            spread = 0.0  # The counts cancel in a figure that is scaled to an assumption.
        if step.nudged is not None:
            if not abs(step.nudged - number.value) < spread:
                return number.flagged(NO_SE_REPORTED_RATE), None
            number = number.flagged(EXACT_REPORTED_RATE)
        if draws is None or not spread:
            return number, None
        lower, upper = np.quantile(finite, [0.025, 0.975]).tolist()
        if len(finite) < len(draws) or spread > upper - lower:
            return number.flagged(NO_SE_UNSTABLE_RATIO), (lower, upper)
        counted = drawn(number.value, draws, self._source, limits=(lower, upper))
        return Uncertain(number.value, {**number.terms, **counted.terms}, *ANY, number.flags), None
