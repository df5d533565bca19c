"""Long-run mortality from a holding study, by the survival mixture of Benoît et al. (2012)."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from discards.estimators.tagging.control_fates import BY_STUDY
from discards.estimators.tagging.flags import EXTRAPOLATED_RATE, PROFILE_LIMITS, SHAPES_DIFFER
from discards.estimators.tagging.held_fish import LEVELLED_OFF, HeldFish, held_fish, read_fates
from discards.estimators.tagging.held_rates import (
    KINDS,
    HeldRates,
    at_a_bound,
    exact_upper_limit,
    fates_source,
)
from discards.ledger.assumptions.declaration import Assumption, Dimension
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import ANY, PROPORTION, Uncertain, sampled

if TYPE_CHECKING:
    from discards.methods.survival_mixture import Group

SHARED_SHAPE = Assumption(
    "shared_shape",
    "no gives a condition's long-run survival curve a shape of its own, apart from its study's.",
    type="text",
    choices=("yes", "no"),
    scope=(BY_STUDY, Dimension("condition", code_list="condition")),
    default="yes",
)
_UNLIKE = 10.83
"""χ² on one degree of freedom at p = 0.001: strict, since each condition is tested."""
_FITTED = "at the maximum likelihood of S(t) = 1 − π + π × exp(−(θ × t) ^ ω)"


def run(reader: Reader) -> None:
    rates = HeldRates(reader)
    for (study,) in reader.strata("fates", "study"):
        with reader.attempt(study) as branch:
            rates.emit_overall(_study(branch, rates, study), {"study": study})


def _study(reader: Reader, rates: HeldRates, study: str) -> dict[str, Estimate]:
    held = _read(reader, study)
    fits: dict[str | None, dict[str, HeldFish]] = {}
    for condition, fish in held.items():
        if fish.deaths:
            shared = reader.require(SHARED_SHAPE.name, study=study, condition=condition)
            fits.setdefault(None if shared.text == "yes" else condition, {})[condition] = fish
    found: dict[str, Estimate] = {}
    for apart, dying in (fits or {None: {}}).items():
        with reader.attempt(apart) as branch:
            found |= _fit(branch, rates, {"study": study, "condition": apart}, dying)
    for condition, fish in held.items():
        if found and not fish.deaths:
            limit = exact_upper_limit(fish.followed_for(fish.end))
            found[condition] = rates.emit(
                reader,
                {"study": study, "condition": condition},
                "deaths / fish",
                {"deaths": 0, "fish": fish.followed},
                error=at_a_bound(0, limit, fates_source(reader, study, condition), condition),
            )
    return found


def _fit(
    reader: Reader, rates: HeldRates, whole: Mapping[str, Any], dying: Mapping[str, HeldFish]
) -> dict[str, Estimate]:
    """Conditions that share a shape. ``whole`` names a condition if that one is fitted apart."""
    from discards.methods.survival_mixture import fit_mixture

    if not any(map(_shows_a_course, dying.values())):
        raise Missing(
            "A long-run rate needs a condition that was checked at three times or more, with "
            "deaths at two of them."
        )
    fit = fit_mixture([fish.fates for fish in dying.values()])

    def fitted(name: str, symbol: str, value: float, unit: str, at: Mapping[str, str]) -> Estimate:
        return reader.emit(
            name,
            f"{symbol} {_FITTED}",
            {},
            value=value,
            unit=unit,
            category=at["condition"],
            dimensions=at,
            possible=ANY,
        )

    fitted("negative_log_likelihood", "−ln L", fit.negative_log_likelihood, "log", whole)
    shape = fitted("weibull_shape", "ω", fit.shape, "ratio", whole)
    source = reader.source(f"the fish of {whole['study']}", "survival-mixture", *whole.values())
    doubts, found = _unlike_shapes(reader, whole["study"], dying), {}
    for (condition, fish), group in zip(dying.items(), fit.groups, strict=True):
        at = {**whole, "condition": condition}
        operands: dict[str, Term] = {
            "fish": fish.followed,
            "deaths": sum(fate.fish for fate in fish.deaths),
            "hours_followed": fish.end,
            "weibull_rate": fitted("weibull_rate", "θ", group.rate, "per hour", at),
            "weibull_shape": shape,
        }
        own = reader.branch(None if whole["condition"] else condition)
        flags = [*doubts, *_cautions(own, condition, fish, group, fit.shape)]
        value = _with_error(group, source)
        found[condition] = rates.emit(
            reader, at, f"π {_FITTED}", operands, value=value, flags=flags
        )
    return found


def _read(reader: Reader, study: str) -> dict[str, HeldFish]:
    """The shape is shared, so every condition's rate rests on the whole study."""
    held = {}
    for (condition,) in reader.strata("fates", "condition", study=study):
        try:
            fish = held_fish(read_fates(reader, study, condition))
            if not fish.has_times or not fish.end:
                raise Missing("The fates have no times, so no curve can be fitted to them.")
            held[condition] = fish
        except Missing as missing:
            reader.branch(condition).skip(missing.message, missing.remedy)
    return held


def _shows_a_course(fish: HeldFish) -> bool:
    """Three parameters need three times, and a shape needs deaths at more than one."""
    times = {time for fate in fish.fates for time in (fate.after, fate.last_seen) if time}
    return len(times) > 2 and len({(fate.after, fate.by) for fate in fish.deaths}) > 1


def _unlike_shapes(reader: Reader, study: str, dying: Mapping[str, HeldFish]) -> list[str]:
    """Many deaths on deck in one condition can bend the curves of all the others."""
    from discards.methods.survival_mixture import own_shape_statistic

    statistics = {}
    for condition, fish in dying.items():
        others = [other for other in dying.values() if other is not fish]
        if _shows_a_course(fish) and any(map(_shows_a_course, others)):
            statistics[condition] = own_shape_statistic(fish.fates, [one.fates for one in others])
    if max(statistics.values(), default=0) < _UNLIKE:
        return []
    odd = max(statistics, key=statistics.__getitem__)
    reader.warn(
        f"Deaths in condition {odd} follow another course than the rest (χ² = "
        f"{statistics[odd]:.1f}), so one shape fits them badly and every rate may be far off.",
        reader.assume_command(SHARED_SHAPE.name, "no", study=study, condition=odd),
    )
    return [SHAPES_DIFFER.of(odd)]


def _with_error(group: "Group", source: Source) -> Uncertain:
    number = sampled(group.mortality, (source, group.direction), within=PROPORTION)
    [term] = number.terms
    down, up = group.mortality - group.lower, group.upper - group.mortality
    term.reach = down / group.se, up / group.se
    return Uncertain(group.mortality, {term: group.se}, *PROPORTION)


def _cautions(
    reader: Reader, condition: str, fish: HeldFish, group: "Group", shape: float
) -> list[str]:
    from discards.methods.survival_mixture import survival

    flags = [*fish.flags, *[PROFILE_LIMITS.of(condition)] * group.is_profiled]
    to_come = float(survival(fish.end, 1, group.rate, shape))
    is_timed = all(fate.after == fate.by for fate in fish.deaths)
    is_open = group.upper == 1 or max(to_come, fish.late_share() * is_timed) > LEVELLED_OFF
    if is_open and fish.curve()[-1].survival > 0:
        flags.append(EXTRAPOLATED_RATE.of(condition))
        reader.warn(
            f"The curve is not seen to have levelled off by {fish.end:,.4g} hours, so the long-run "
            f"rate is an extrapolation. The fit puts {to_come:.0%} of the deaths after that.",
            "Hold fish for longer, or take the rate of survival-curve as the least it can be.",
        )
    return flags


ESTIMATOR = Estimator(
    name="survival-mixture",
    summary="Long-run mortality by condition and overall, from a curve fitted to a holding study.",
    revision=1,
    run=run,
    runs_on=("fates",),
    kinds=KINDS,
    assumptions=(SHARED_SHAPE,),
    yearly=False,
)
