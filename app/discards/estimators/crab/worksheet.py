"""Emitting a stratum's figures, each beside the value that raising its trips would give."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Unpack

from discards.estimators.crab import units
from discards.estimators.crab.assumptions import RAISED, TRIP_WEIGHTING
from discards.estimators.crab.flags import UNEVEN_SAMPLING
from discards.estimators.shared_assumptions import place_of
from discards.ledger.runs.emission import Details
from discards.ledger.runs.formula import evaluate
from discards.ledger.runs.intervals import interval_of
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import as_uncertain
from discards.methods.limits import ROUNDING
from discards.wording import number_text

_RESULTS = ("discards", "discard_weight")
_TOLERABLE_BIAS = 0.4
"""In standard errors. With this much, a 95% interval holds the truth 93 times in 100."""


def value_of(term: Term) -> float:
    return float(term) if isinstance(term, int | float) else term.value


@dataclass(frozen=True)
class Figure:
    """An operand, and its value with each trip raised to its ticket."""

    term: Term
    raised: float
    is_biased: bool = False
    """True if raising moves it by more than chance would."""

    @classmethod
    def of(cls, term: Term) -> "Figure":
        """One that no weighting of trips can move."""
        return cls(term, value_of(term))

    @property
    def value(self) -> float:
        return value_of(self.term)

    def flagged(self, reader: Reader, *flags: str) -> "Figure":
        return replace(self, term=reader.number(self.term).flagged(*flags))


class Worksheet:
    """``flags`` go on every figure."""

    def __init__(self, at: Mapping[str, str], flags: Collection[str] = ()) -> None:
        self._at, self.flags = at, set(flags)
        self._moved: list[tuple[Estimate, float]] = []

    def emit(
        self,
        reader: Reader,
        quantity: str,
        formula: str,
        operands: Mapping[str, Figure],
        *,
        unit: str,
        **details: Unpack[Details],
    ) -> Figure:
        terms = {name: figure.term for name, figure in operands.items()}
        raised = _raised(formula, operands)
        is_biased = any(figure.is_biased for figure in operands.values())
        is_moved = False
        if raised is not None:
            value, se = value_and_se(reader, formula, operands)
            tolerance = se * (_TOLERABLE_BIAS if is_biased else 1) + ROUNDING
            is_moved = not math.isclose(raised, value, abs_tol=tolerance)
        details["flags"] = self.flags.union(details.get("flags", ()), [UNEVEN_SAMPLING] * is_moved)
        place = place_of(self._at)
        details["area"], details["sector"] = place["area"], place["sector"]
        details["dimensions"] = {**place["dimensions"], **(details.get("dimensions") or {})}
        estimate = units.emit(reader, quantity, formula, terms, unit=unit, **details)
        if raised is not None and is_moved:
            self._moved.append((estimate, raised))
        return Figure(estimate, estimate.value if raised is None else raised, is_biased)

    def warn_of_pooling(self, reader: Reader) -> None:
        moved = [pair for pair in self._moved if pair[0].quantity in _RESULTS] or self._moved[:1]
        moves = [
            f"{one.label} from {number_text(one.value)} to {number_text(raised)}"
            for one, raised in moved
        ]
        if moves:
            reader.warn(
                "Trips differ in the share of their pots that was sampled. Raising each to its "
                f"ticket would take {'; '.join(moves)}.",
                reader.assume_command(TRIP_WEIGHTING.name, RAISED),
            )


def _raised(formula: str, operands: Mapping[str, Figure]) -> float | None:
    """None where raising changes nothing."""
    if all(math.isclose(figure.raised, figure.value) for figure in operands.values()):
        return None
    try:
        return float(evaluate(formula, {name: one.raised for name, one in operands.items()}))
    except ArithmeticError:
        return None


def value_and_se(
    reader: Reader, formula: str, operands: Mapping[str, Figure]
) -> tuple[float, float]:
    """The value and standard error that a figure would have. An unknown error is infinite."""
    numbers = {name: reader.number(figure.term) for name, figure in operands.items()}
    number = as_uncertain(evaluate(formula, numbers))
    se = interval_of(number).se
    return number.value, math.inf if se is None else se
