"""Tables 4 and 5: troll mortality by hook type and size class."""

from discards.estimators.salmon import observed
from discards.estimators.salmon.counts import draw_count
from discards.estimators.salmon.step_errors import Operand
from discards.estimators.salmon.steps import Check, Row, Steps, distinct, matching, worked_once
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate


def derive(steps: Steps) -> None:
    groups = steps.used(steps.branch(), observed.landings(steps) + observed.holdings(steps))
    for study in distinct((g for g in groups if g["hook"] not in steps.hooks), "study"):
        steps.reader.branch(study).warn(
            "Rows whose hook is neither barbed nor barbless are left out of the troll rates.",
            f"Give the hook type, or {_exclude(steps.reader, study)}",
        )
    for size in distinct((g for g in groups if g["hook"] in steps.hooks), "size_class"):
        for hook in steps.hooks:
            with steps.reader.attempt(hook, size):
                immediate = _immediate(steps, hook, size)
                delayed = _delayed(steps, hook, size)
                steps.mortality_rate(immediate, delayed, hook=hook, size_class=size)


def _exclude(reader: Reader, study: str) -> str:
    return reader.assume_command("use_study", "no", study=study)


def _one_for_each_study(steps: Steps, groups: list[Row], hook: str) -> list[Row]:
    """Each study's fish on this hook type if it had any, and otherwise those on the other."""
    typed = [group for group in groups if group["hook"] in steps.hooks]
    return [
        group
        for study in distinct(typed, "study")
        for group in matching(typed, study=study, hook=hook) or matching(typed, study=study)
    ]


@worked_once
def _immediate(steps: Steps, hook: str, size: str | None) -> Estimate:
    """Deaths over fish, with all studies' counts pooled."""
    pool = steps.branch()
    found = _one_for_each_study(
        steps, steps.used(pool, observed.landings(steps, size_class=size)), hook
    )
    if not found:
        raise Missing("No study gives immediate deaths.", pool.load_command(observed.LANDINGS))
    deaths: dict[str, Operand] = {}
    landed: dict[str, Operand] = {}
    for number, landing in enumerate(found, 1):
        reader = steps.branch()
        [row] = steps.rows(reader, observed.LANDINGS, **landing)
        if row["landed"] is None or row["died"] is None:
            raise Missing(
                f"{landing['study']} lacks the counts of landed and died, which troll rates pool.",
                f"Give them, or {_exclude(reader, landing['study'])}",
            )
        name = observed.stream(steps, "landed", landing)
        died = draw_count(reader, row["died"], row["landed"], *name)
        formula, operands = steps.as_hook(reader, "died", died, landing["hook"], hook)
        labels = {**landing, "hook": hook, "unit": "fish"}
        deaths[f"died_{number}"] = steps.emit(
            reader, "immediate_deaths", formula, operands, **labels
        )
        landed[f"landed_{number}"] = row["landed"]
    formula = f"sum({', '.join(deaths)}) / sum({', '.join(landed)})"
    return steps.emit(
        pool, "immediate_mortality", formula, deaths | landed, hook=hook, size_class=size
    )


def _delayed(steps: Steps, hook: str, size: str | None) -> Estimate:
    pool = steps.branch()
    found = _one_for_each_study(
        steps, steps.used(pool, observed.holdings(steps, size_class=size)), hook
    )
    if not found:
        raise Missing("No study gives delayed deaths.", pool.load_command(observed.HOLDINGS))
    parts = []
    for series in found:
        reader = steps.branch()
        operands: dict[str, Operand] = {
            "standard_delayed_mortality": _at_standard_time(steps, series),
            "long_term_expansion": _long_term_expansion(steps, reader),
        }
        labels = observed.labels_of(series)
        delayed = steps.emit(reader, "delayed_mortality", " * ".join(operands), operands, **labels)
        if series["hook"] != hook:
            reader = steps.branch()
            formula, operands = steps.as_hook(reader, series["hook"], delayed, series["hook"], hook)
            labels["hook"] = hook
            delayed = steps.emit(reader, "delayed_mortality", formula, operands, **labels)
        parts.append(delayed)
    return steps.mean(pool, "delayed_mortality", parts, hook=hook, size_class=size)


def _seen(steps: Steps, series: Row, check: Check) -> Estimate:
    immediate = _immediate(steps, series["hook"], series["size_class"])
    return observed.observed_delayed_mortality(steps, check, immediate)


def _reference(steps: Steps, reader: Reader) -> list[Row]:
    study = reader.require("reference_study", sector=steps.sector).text
    return [
        series for series in observed.holdings(steps, study=study) if series["hook"] in steps.hooks
    ]


def _at_standard_time(steps: Steps, series: Row) -> Estimate:
    """Delayed mortality carried to the end of the reference study, in proportion to its course."""
    reader = steps.branch()
    alike = matching(_reference(steps, reader), size_class=series["size_class"])
    if not alike:
        raise Missing(
            "The reference study has no fish of this size class on barbed or barbless hooks.",
            reader.assume_command("reference_study", "STUDY", sector=steps.sector),
        )
    reference = series if series in alike else _one_for_each_study(steps, alike, series["hook"])[0]
    course = observed.checks(steps, reference)
    own = observed.nearest(observed.checks(steps, series), course[-1].hours)
    same_time = observed.nearest(course, own.hours)
    labels = observed.labels_of(series)
    operands = {"observed_delayed_mortality": _seen(steps, series, own)}
    if same_time != course[-1]:
        ratio = {
            "reference_at_end": _seen(steps, reference, course[-1]),
            "reference_at_same_time": _seen(steps, reference, same_time),
        }
        if ratio["reference_at_same_time"].value <= 0:
            raise Missing(
                f"{series['study']} ended before the reference study showed any delayed deaths, "
                "so it cannot be carried forward.",
                _exclude(reader, series["study"]),
            )
        operands["holding_expansion"] = steps.emit(
            reader, "holding_expansion", " / ".join(ratio), ratio, unit="ratio", **labels
        )
    formula = " * ".join(operands)
    return steps.emit(reader, "standard_delayed_mortality", formula, operands, **labels)


def _long_term_expansion(steps: Steps, user: Reader) -> Estimate | Assumed:
    """As assumed, or else long_term_mortality over what the reference study saw of it."""
    reader = steps.branch()
    if reader.assumption("long_term_expansion", sector=steps.sector):
        return user.require("long_term_expansion", sector=steps.sector)
    operands: dict[str, Operand] = {}
    ratios: list[str] = []
    for series in _reference(steps, reader):
        scope = {"sector": steps.sector, "hook": series["hook"], "size_class": series["size_class"]}
        if long_term := reader.assumption("long_term_mortality", **scope):
            suffix = f"_{len(ratios) + 1}" if ratios else ""
            seen = _seen(steps, series, observed.checks(steps, series)[-1])
            operands[f"long_term_mortality{suffix}"] = long_term
            operands[f"seen_in_holding{suffix}"] = seen
            ratios.append(f"long_term_mortality{suffix} / seen_in_holding{suffix}")
    if not ratios:
        raise Missing(
            "Neither long_term_expansion nor the reference study's long_term_mortality is assumed.",
            reader.assume_command("long_term_expansion", sector=steps.sector),
        )
    formula = ratios[0] if len(ratios) == 1 else f"mean({', '.join(ratios)})"
    return steps.emit(reader, "long_term_expansion", formula, operands, unit="ratio")
