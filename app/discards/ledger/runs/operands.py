"""Estimates and assumptions as uncertain numbers: what each passes to all that rests on it."""

import math
from collections.abc import Iterable
from functools import lru_cache

from discards.ledger.assumptions.declaration import Assumption
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import scope_text
from discards.ledger.digests import canonical
from discards.ledger.runs.flags import (
    EXACT,
    NEGATIVE,
    NEGATIVE_PART,
    NONE_OBSERVED,
    NONE_OBSERVED_IN_PART,
    RESTS_ON_NEGATIVE,
    flag_of,
    subject_of,
)
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import (
    Range,
    Uncertain,
    about_value,
    is_about_error,
    is_no_se,
    stated,
    total,
)
from discards.methods.limits import Z_95


def of_estimate(estimate: Estimate) -> Uncertain:
    """``estimate.terms`` must be at hand; ``StoredErrors`` fetches those of a stored one."""
    terms = estimate.terms or {}
    flags = _passed_on(estimate.flags, estimate.quantity, estimate.lacks_error)
    return Uncertain(estimate.value, terms, estimate.least, estimate.most, flags, estimate)


def of_assumption(entry: Assumed, declared: Assumption, adopted: Estimate | None) -> Uncertain:
    """An adopted estimate brings its own sources, so all who adopt it err together.

    So do entries that state one value with one error, since they come from one study.
    """
    value = entry.value
    flags = set(about_value(frozenset(entry.flags)))
    within = (
        -math.inf if declared.minimum is None else declared.minimum,
        math.inf if declared.maximum is None else declared.maximum,
    )
    if adopted is not None and adopted.terms and adopted.se == entry.se:
        flags.update(filter(is_about_error, entry.flags))
        return Uncertain(value, adopted.terms, *within, _passed_on(tuple(flags)), entry)
    name = canonical(["assumption", entry.name, value, entry.se])
    where = f" for {scope_text(entry.scope)}" if entry.scope else ""
    number = from_limits(entry, Source(name, f"the assumed {entry.name}{where}"), within)
    if not number.terms:
        flags.add(EXACT.of(entry.name))
    number.flags, number.origin = _passed_on(tuple(flags)), entry
    return number


def from_limits(given: Assumed | Estimate, source: Source, within: Range) -> Uncertain:
    """A value that has only its stored error or limits to go by."""
    se = given.se
    if se is None and given.lower is not None and given.upper is not None:
        se = (given.upper - given.lower) / (2 * Z_95)
    if se is None:
        return Uncertain(given.value, {}, given.value, given.value)
    return stated(given.value, se, source, (given.lower, given.upper), within)


def total_of(estimates: Iterable[Estimate]) -> Uncertain:
    listed = list(estimates)
    number = total(map(of_estimate, listed))
    number.flags = flags_of_total(number.flags, listed)
    return number


def flags_of_total(flags: frozenset[str], parts: Iterable[Estimate]) -> frozenset[str]:
    """What is true of a part is said of "a part" in the total."""
    own = {RESTS_ON_NEGATIVE.of(part.quantity) for part in parts if NEGATIVE in part.flags}
    renamed = dict.fromkeys(own, NEGATIVE_PART) | {NONE_OBSERVED: NONE_OBSERVED_IN_PART}
    return frozenset(renamed.get(flag, flag) for flag in flags)


@lru_cache(4096)
def _passed_on(
    flags: tuple[str, ...], quantity: str = "", lacks_error: bool = False
) -> frozenset[str]:
    passed = set()
    for flag in flags:
        declared = flag_of(flag)
        if is_no_se(flag):
            passed.add(flag if lacks_error else EXACT.of(subject_of(flag)))
        elif flag == NEGATIVE:
            passed.add(RESTS_ON_NEGATIVE.of(quantity))
        elif declared is None or declared.passes != "never":
            passed.add(flag)
    return frozenset(passed)
