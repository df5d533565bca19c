"""This year's figure against last year's."""

from collections.abc import Sequence

from discards.outputs.flags import FEWER_MONTHS
from discards.outputs.report.basis import Basis
from discards.outputs.report.result import Result
from discards.wording import counted

_NO_CHANGE = "No change"


def change(basis: Basis, now: Result, before: Result) -> str:
    """``Up 9%``; nothing, where a percentage would mislead."""
    if now.periods != before.periods or not (before.value > 0 and now.value >= 0):
        return ""
    if _unlike_months(basis, [now], [before]):
        return ""
    share = now.value / before.value - 1
    if abs(share) < 0.005:
        return _NO_CHANGE
    return f"{'Up' if share > 0 else 'Down'} {abs(share):,.0%}"


def reservations(basis: Basis, now: Result, before: Result) -> list[str]:
    """Why a change may not be one in the fishery."""
    if now.periods != before.periods:
        return ["not the same part of the year"]
    if months := _unlike_months(basis, [now], [before]):
        return [f"the fleet's records cover {'fewer' if months[0] < months[1] else 'more'} months"]
    if now.made_by != before.made_by:
        return ["by another method"]
    has_moved = change(basis, now, before) != _NO_CHANGE
    is_chance = (
        has_moved and now.se and before.se and basis.sums.could_be_equal(now.ids, before.ids)
    )
    return ["within the margin of error"] if is_chance else []


def short_year(basis: Basis, now: Sequence[Result], before: Sequence[Result]) -> str:
    """A caution, if the fleet's records behind ``now`` cover clearly fewer months."""
    months = _unlike_months(basis, now, before)
    if months is None or months[0] > months[1]:
        return ""
    if basis.discretion.kinds:
        # A public page does not describe confidential records.
        return FEWER_MONTHS.sentence
    covered = f"{counted(months[0], 'month')}, against {months[1]}"
    return FEWER_MONTHS.sentence.replace("fewer months than", covered)


def _unlike_months(
    basis: Basis, now: Sequence[Result], before: Sequence[Result]
) -> tuple[int, int] | None:
    """How many months each year's fleet records cover, if one has clearly fewer."""
    ours, theirs = basis.fleet_extent(now), basis.fleet_extent(before)
    if ours and theirs and (ours.is_shorter_than(theirs) or theirs.is_shorter_than(ours)):
        return len(ours.months), len(theirs.months)
    return None
