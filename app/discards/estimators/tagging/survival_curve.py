"""Kaplan-Meier survival by study and condition, and the mortality rates that it gives."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from discards.estimators.tagging.control_fates import BY_STUDY, MORTALITY_WINDOW
from discards.estimators.tagging.flags import (
    NO_DEATHS,
    NO_SE_NO_SURVIVORS,
    NOT_LEVELLED_OFF,
    SHORT_FOLLOW_UP,
)
from discards.estimators.tagging.held_fish import LEVELLED_OFF, HeldFish, held_fish, read_fates
from discards.estimators.tagging.held_rates import (
    KINDS,
    HeldRates,
    at_a_bound,
    exact_upper_limit,
    fates_source,
)
from discards.ledger.assumptions.declaration import Assumption
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import PROPORTION, Uncertain, lacking, stated

if TYPE_CHECKING:
    from discards.methods.kaplan_meier import Point


def _hours_text(hours: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(hours + 0.0).removesuffix(".0")


def _tidy_hours(text: str) -> str:
    words = text.split()
    if not all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", word) for word in words):
        raise ValueError('give hours with spaces between them, such as "0.5 12 24".')
    return " ".join(map(_hours_text, sorted(set(map(float, words)))))


SURVIVAL_HOURS = Assumption(
    "survival_hours",
    "Hours, with spaces between, at which survival is reported as well as at each death. Hours "
    "that are stated get a mortality rate too.",
    unit="hours",
    type="text",
    tidy=_tidy_hours,
    scope=(BY_STUDY,),
    default="1 6 12 24 48 72 96 168 336 720",
)


class _Group(NamedTuple):
    """One condition of a study. ``survival`` is by hours, and empty if a fate has no time."""

    reader: Reader
    study: str
    condition: str
    fish: HeldFish
    survival: dict[float, Estimate]


def run(reader: Reader) -> None:
    rates = HeldRates(reader)
    for (study,) in reader.strata("fates", "study"):
        groups = []
        for (condition,) in reader.strata("fates", "condition", study=study):
            with reader.attempt(f"{study}, {condition}") as branch:
                groups.append(_curve(branch, study, condition))
        # Beside tags, fates with no curve are the controls that tag-survival reports.
        if groups := [group for group in groups if group.survival or not rates.has_tags]:
            _rates(reader.branch(), rates, study, groups)


def _curve(reader: Reader, study: str, condition: str) -> _Group:
    rows = read_fates(reader, study, condition)
    group = _Group(reader, study, condition, held_fish(rows), {})
    # Leaving out the untimed fish would bias the curve, since they are seldom a random few.
    if any(row["hours"] is None for row in rows):
        reader.skip("A curve needs the hours of every fate, and some have only bounds or no time.")
        return group
    asked = reader.require(SURVIVAL_HOURS.name, study=study).text.split()
    source = fates_source(reader, study, condition)
    for point in group.fish.curve([float(word) for word in asked]):
        hours = _hours_text(point.hours)
        category = f"{study}, {condition}, {hours} h"
        dimensions = {"study": study, "condition": condition, "hours": hours}
        at_risk = reader.emit(
            "at_risk",
            "fish whose observation lasted at least this long",
            {},
            value=point.at_risk,
            unit="fish",
            category=category,
            dimensions=dimensions,
        )
        group.survival[point.hours] = reader.emit(
            "survival",
            "the product, over each time of death so far, of 1 − deaths ÷ fish at risk",
            {"deaths_so_far": point.deaths_so_far, "at_risk": at_risk},
            value=_survival(point, source),
            unit="proportion",
            category=category,
            dimensions=dimensions,
            flags=[NO_DEATHS] * (point.survival == 1),
        )
    return group


def _survival(point: "Point", source: Source) -> Uncertain:
    if point.se is None:
        return lacking(point.survival, NO_SE_NO_SURVIVORS)
    return stated(point.survival, point.se, source, (point.lower, point.upper), PROPORTION)


def _rates(reader: Reader, rates: HeldRates, study: str, groups: Sequence[_Group]) -> None:
    """The study's own rate is at the end of its mortality window, or else of observation."""
    window = reader.assumption(MORTALITY_WINDOW.name, study=study)
    own = window.value if window else None
    listed = reader.require(SURVIVAL_HOURS.name, study=study)
    others = [float(word) for word in listed.text.split() if listed.assumption_id is not None]
    for hours in dict.fromkeys([own, *others]):
        dimensions = {"study": study} | ({} if hours is None else {"hours": _hours_text(hours)})
        at = None if hours == own else f"{dimensions['hours']} h"
        found = {}
        for group in groups:
            if at is None or _reaches(group.fish, hours or 0):
                with group.reader.attempt(at) as branch:
                    # Read again here, so that the rate rests on it and the curve does not.
                    branch.assumption(
                        (SURVIVAL_HOURS if at else MORTALITY_WINDOW).name, study=study
                    )
                    labels = dimensions | {"condition": group.condition}
                    found[group.condition] = _rate(branch, rates, group, hours, labels, at)
        rates.emit_overall(found, dimensions, at)


def _reaches(fish: HeldFish, hours: float) -> bool:
    return fish.has_times and (hours <= fish.end or fish.curve()[-1].survival == 0)


def _rate(
    reader: Reader,
    rates: HeldRates,
    group: _Group,
    hours: float | None,
    labels: dict[str, str],
    at: str | None,
) -> Estimate:
    fish, flags = group.fish, [*group.fish.flags]
    if hours is None or not fish.has_times:
        hours = fish.end
        if fish.has_times and (late := fish.late_share()) > LEVELLED_OFF:
            flags.append(NOT_LEVELLED_OFF.of(group.condition))
            reader.warn(
                f"The curve is not seen to have levelled off: {late:.0%} of its fall was found in "
                f"the last quarter of the {hours:,.4g} hours, so more fish may have died later.",
                f"discards estimate survival-mixture --fishery {reader.fishery}",
            )
    elif not _reaches(fish, hours):
        hours, flags = fish.end, [*flags, SHORT_FOLLOW_UP]
    if not fish.end and not fish.deaths:
        raise Missing("No fish is known to have been followed for any time.")
    if not fish.is_known_at(hours):
        raise Missing(
            f"The bounds of some deaths span {hours:,.4g} hours, or the loss of another fish, so "
            "the share dead by then is unknown. survival-mixture can use such bounds."
        )
    curve = [point for point in fish.curve() if point.hours <= hours]
    point, source = curve[-1], fates_source(reader, group.study, group.condition)
    if point.survival == 1:
        limit = exact_upper_limit(fish.followed_for(hours))
        rate = at_a_bound(0, limit, source, group.condition)
    elif point.survival == 0:
        before = curve[-2].upper if len(curve) > 1 else None
        limit = 1 - (before or 1) * exact_upper_limit(point.at_risk)
        rate = at_a_bound(1, limit, source, group.condition)
    else:
        rate = 1 - _survival(point, source)
    if group.survival:
        operands = {"survival": group.survival.get(hours, group.survival[point.hours])}
        return rates.emit(reader, labels, "1 - survival", operands, error=rate, flags=flags, at=at)
    formula = "1 − the product, over each check so far, of 1 − deaths ÷ fish at risk"
    counts = {"deaths": point.deaths_so_far, "fish": fish.followed}
    return rates.emit(reader, labels, formula, counts, value=rate, flags=flags, at=at)


ESTIMATOR = Estimator(
    name="survival-curve",
    summary="Kaplan-Meier survival by study and condition, and mortality by the study's end.",
    revision=2,
    reasons={2: "A curve also gives a mortality rate to adopt, by condition and overall."},
    run=run,
    runs_on=("fates",),
    kinds=KINDS,
    assumptions=(SURVIVAL_HOURS, MORTALITY_WINDOW),
    yearly=False,
)
