"""Making an estimate: its value, error and flags all follow from its formula and operands."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from operator import attrgetter
from typing import TypedDict

from discards.ledger.assumptions.entries import Assumed
from discards.ledger.missing import Missing
from discards.ledger.runs.flags import NEGATIVE, NONE_OBSERVED, NONE_OBSERVED_IN_PART, flag_of
from discards.ledger.runs.formula import evaluate, typeset
from discards.ledger.runs.intervals import interval_of
from discards.ledger.runs.operands import flags_of_total
from discards.ledger.runs.records import AnnualColumn, Estimate, Operand
from discards.ledger.runs.uncertain import (
    ANY,
    NOT_NEGATIVE,
    PROPORTION,
    Number,
    Range,
    Uncertain,
    about_value,
    as_uncertain,
)

_VALUE = attrgetter("value")


class Details(TypedDict, total=False):
    """What ``Reader.emit`` takes besides a formula."""

    method: str | None
    area: str | None
    sector: str | None
    category: str | None
    dimensions: Mapping[str, str | None] | None
    flags: Iterable[str]
    is_total: bool
    annual: AnnualColumn | None
    """Counts it in that column of annual_discards: mark strata that do not overlap in a method."""
    value: Number | None
    """Where no closed form exists: the value, with its error. The formula then gives the steps."""
    error: Uncertain | None
    """An error worked out for the whole formula at once, in place of the operands' own."""
    limits: tuple[float, float] | None
    """Limits for a figure that has them, though it has no standard error."""
    vessels: int | None
    """How many vessels had any of it, where that can be fewer than those in its lineage."""
    possible: Range
    """What the limits are cut to: by default 0 to 1 for a proportion, and otherwise 0 and up."""


def worked_out(
    quantity: str, formula: str, operands: Mapping[str, Uncertain], unit: str, details: Details
) -> Estimate:
    number = _number(quantity, formula, operands, details)
    value = number.value + 0.0
    if own := details.get("flags"):
        number.flags = number.flags.union(map(_declared, own))
    is_total = details.get("is_total", False)
    if is_total:
        parts = (one.origin for one in operands.values() if isinstance(one.origin, Estimate))
        number.flags = flags_of_total(number.flags, parts)
    elif value and NONE_OBSERVED in number.flags:
        number.flags = number.flags - {NONE_OBSERVED} | {NONE_OBSERVED_IN_PART}
    possible = details.get("possible") or (PROPORTION if unit == "proportion" else NOT_NEGATIVE)
    if value < 0 and (possible != ANY or unit == "proportion"):
        number.flags |= {NEGATIVE}
    se, lower, upper, flags, lacks_error = interval_of(number, possible)
    if limits := details.get("limits"):
        lower, upper = limits
    dimensions = details.get("dimensions")
    return Estimate(
        quantity,
        value,
        unit,
        method=details.get("method"),
        area=details.get("area"),
        sector=details.get("sector"),
        category=details.get("category"),
        dimensions={k: v for k, v in dimensions.items() if isinstance(v, str)}
        if dimensions
        else {},
        se=se,
        lower=lower,
        upper=upper,
        flags=flags,
        is_total=is_total,
        annual=details.get("annual"),
        formula=formula,
        is_arithmetic=details.get("value") is None,
        operands=tuple(map(_operand, operands, operands.values())),
        terms={} if se is None else number.terms,
        least=number.least,
        most=number.most,
        lacks_error=lacks_error,
        vessels=details.get("vessels"),
    )


def _number(
    quantity: str, formula: str, operands: Mapping[str, Uncertain], details: Details
) -> Uncertain:
    given, error = details.get("value"), details.get("error")
    try:
        found = (
            evaluate(formula, _values(operands) if error else operands) if given is None else given
        )
    except (ArithmeticError, ValueError):
        found = math.nan
    result = as_uncertain(found)
    if not math.isfinite(sum(map(_VALUE, operands.values()), result.value)):
        raise Missing(f"{quantity} is undefined: {typeset(formula, _values(operands))}.")
    error = error or result
    flags = error.flags
    if error is not found or given is not None:
        # The operands' errors went another way, but doubts about their values still hold.
        flags = flags.union(*map(about_value, {one.flags for one in operands.values()}))
    return Uncertain(result.value, error.terms, error.least, error.most, flags)


def _values(operands: Mapping[str, Uncertain]) -> dict[str, float]:
    return {name: one.value for name, one in operands.items()}


@cache
def _declared(flag: str) -> str:
    if flag_of(flag) is None:
        raise TypeError(f"The flag {flag} is not declared")
    return flag


def _operand(name: str, number: Uncertain) -> Operand:
    if isinstance(number.origin, Assumed):
        return Operand(name, number.value, number.origin.assumption_id)
    return Operand(name, number.value, None, number.origin)
