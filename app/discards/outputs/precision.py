"""One precision for a column of figures, no finer than their errors warrant."""

import math
from collections.abc import Iterable, Sequence

from discards.outputs.terminal import Figure

Measured = tuple[float | None, float | None]
"""A value and its standard error."""
_FINEST = 9


def decimals_for(figures: Iterable[Measured]) -> int:
    """Below zero, it rounds to tens, hundreds and so on.

    The middle figure sets the fractions. Whole units go only where no figure needs them.
    """
    wanted = sorted(_decimals(value, se) for value, se in figures if value)
    return min(wanted[-1], max(wanted[len(wanted) // 2], 0)) if wanted else 0


def with_errors(figures: Sequence[Measured]) -> Sequence[Measured]:
    """For figures of one quantity: where some have an error, the rest are known no better."""
    if not any(se for _, se in figures):
        return figures
    return [(value, se or rough_error(value)) for value, se in figures]


def rough_error(value: float | None) -> float:
    """The error that three significant digits imply."""
    return abs(value or 0) / 10


def _decimals(value: float, se: float | None) -> int:
    """Two digits of the error; without one, three of the value and all of its whole units."""
    if se:
        return min(1 - _power(se), max(5 - _power(value), 0), _FINEST)
    enough = min(max(2 - _power(value), 0), _FINEST)
    return next((n for n in range(enough) if math.isclose(round(value, n), value)), enough)


def _power(number: float) -> int:
    return math.floor(math.log10(abs(number)))


def rounded(value: float | None, decimals: int) -> Figure | None:
    """What is too small to show is not shown as zero."""
    if value is None:
        return None
    shown, places = round(value, decimals), max(decimals, 0)
    if value and not shown:
        return Figure(f"{'<' if value > 0 else '>-'}{10.0**-decimals:,.{places}f}")
    return Figure(f"{shown + 0.0:,.{places}f}")


def between(lower: float | None, upper: float | None, decimals: int) -> Figure | None:
    if lower is None or upper is None:
        return None
    return Figure(f"{rounded(lower, decimals)} to {rounded(upper, decimals)}")
