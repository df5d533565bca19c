"""Numbers and names as a council reads them."""

import math
from collections.abc import Iterable

from discards.outputs.names import shown_unit
from discards.outputs.report.result import Result
from discards.wording import spans

WITHHELD = "withheld"

_PERCENTAGES = ("dead_count_share", "dead_weight_share", "share_of_limit")
_UNROUNDED = ("total_catch", "total_catch_lowest", "total_catch_highest", "catch_limit")
"""Rounding these could hide that a limit was passed."""
CHANCES = ("probability_over_limit", "probability_above_threshold")
_ANIMALS = ("fish", "crab")
_COUNTED = ("tagged", "recaptured", "at_risk")


def years_text(years: Iterable[int | None]) -> str:
    return spans(year for year in years if year).replace("-", "–")


def rounded(value: float, digits: int = 3) -> str:
    """To significant figures, and never with an exponent."""
    if value == 0:
        return "0"
    decimals = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    text = f"{round(value, decimals):,.{min(max(decimals, 0), 9)}f}"
    if abs(value) >= 1 and value == int(value) and "." in text:
        text = text.split(".")[0]
    return text.replace("-", "−")


def percent(share: float, decimals: int = 1) -> str:
    if 0 < abs(share) < 0.001:
        return f"{rounded(share * 100, 2)}%"
    return f"{share * 100:,.{decimals}f}%".replace("-", "−")


def chance(probability: float, decimals: int = 1) -> str:
    """No interval or sample of draws is good enough to tell how thin a far tail is."""
    if probability < 0.001:
        return "under 0.1%"
    return "over 99.9%" if probability > 0.999 else percent(probability, decimals)


def amount(result: Result, value: float | None = None, *, fine: bool = False) -> str:
    """The result's value, or another on its scale, without the unit. ``fine`` rounds less."""
    value = result.value if value is None else value
    if math.isnan(value):
        return WITHHELD
    if result.quantity in CHANCES:
        return chance(value, 1 + fine)
    if result.unit == "proportion" or result.quantity in _PERCENTAGES:
        return percent(value, 1 + fine)
    if result.unit in _ANIMALS and 10 <= abs(value) < 1000 and not fine:
        return f"{value:,.0f}".replace("-", "−")
    if (fine or result.quantity in _UNROUNDED + _COUNTED) and abs(value) >= 1000:
        return f"{value:,.0f}".replace("-", "−")
    return rounded(value, 3 + fine)


def unit_of(result: Result) -> str:
    return "" if result.is_withheld else shown_unit(result.unit)


def with_unit(result: Result, value: float | None = None, *, fine: bool = False) -> str:
    return f"{amount(result, value, fine=fine)}\N{NO-BREAK SPACE}{unit_of(result)}".strip()


def span(result: Result) -> str:
    """The 95% limits; else the standard error; else nothing."""
    if result.limits:
        # Beside tens of fish, a limit has no use for fractions of one.
        is_whole = result.unit in _ANIMALS and result.value >= 10
        return " to ".join(amount(result, round(at) if is_whole else at) for at in result.limits)
    return f"standard error {amount(result, result.se)}" if result.se else ""
