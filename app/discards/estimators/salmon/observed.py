"""What each landing and holding study saw, before any adjustment."""

from collections.abc import Sequence
from typing import Any

from discards.estimators.salmon.counts import Counted, draw_shares
from discards.estimators.salmon.step_errors import Operand
from discards.estimators.salmon.steps import Check, Row, Steps, of_size, worked_once
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate
from discards.wording import number_text

LANDINGS, HOLDINGS = "landing-studies", "holding-studies"


def landings(steps: Steps, **where: Any) -> list[Row]:
    return steps.groups(LANDINGS, "study", "hook", "size_class", **where)


def holdings(steps: Steps, **where: Any) -> list[Row]:
    return steps.groups(HOLDINGS, "study", "hook", "size_class", "mature", **where)


def labels_of(series: Row) -> dict[str, Any]:
    labels = {name: series[name] for name in ("study", "hook", "size_class")}
    return labels | {"maturity": "mature" if series["mature"] else None}


@worked_once
def immediate_mortality(steps: Steps, landing: Row) -> Estimate:
    reader = steps.branch()
    [row] = steps.rows(reader, LANDINGS, **landing)
    [operands] = _shares(steps, reader, [row], "landed", landing)
    return steps.emit(reader, "immediate_mortality", " / ".join(operands), operands, **landing)


def mean_immediate_mortality(steps: Steps, size_class: str | None) -> Estimate:
    reader = steps.branch()
    found = of_size(steps.used(reader, landings(steps)), size_class)
    if not found:
        raise Missing("No study gives immediate deaths.", reader.load_command(LANDINGS))
    parts = [immediate_mortality(steps, landing) for landing in found]
    return steps.mean(reader, "immediate_mortality", parts, size_class=found[0]["size_class"])


@worked_once
def checks(steps: Steps, series: Row) -> list[Check]:
    """Table 1: each check's deaths over the fish followed that long, added up."""
    reader = steps.branch()
    terms: list[str] = []
    operands: dict[str, Operand] = {}
    rows = sorted(steps.rows(reader, HOLDINGS, **series), key=lambda row: row["hours"])
    found = []
    for row, own in zip(rows, _shares(steps, reader, rows, "held", series), strict=True):
        terms.append(" / ".join(own))
        operands |= own
        labels = labels_of(series) | {"hours": number_text(row["hours"], 9)}
        mortality = steps.emit(reader, "holding_mortality", " + ".join(terms), operands, **labels)
        found.append(Check(row["hours"], mortality))
    return found


def nearest(among: Sequence[Check], hours: float) -> Check:
    return min(among, key=lambda check: abs(check.hours - hours))


def observed_delayed_mortality(steps: Steps, check: Check, immediate: Estimate) -> Estimate:
    operands = {"holding_mortality": check.mortality, "immediate_mortality": immediate}
    labels: Row = check.mortality.dimensions
    formula = " - ".join(operands)
    return steps.emit(steps.branch(), "observed_delayed_mortality", formula, operands, **labels)


def stream(steps: Steps, sample: str, group: Row) -> list[object]:
    """The name of a study's draws."""
    return [steps.sector, sample, *group.values()]


def _shares(
    steps: Steps, reader: Reader, rows: Sequence[Row], sample: str, group: Row
) -> list[dict[str, Operand]]:
    """For each row, its deaths and its fish; or else the rate that it reports."""
    rates = [
        row["died"] / row[sample]
        if row["reported_mortality"] is None
        else row["reported_mortality"]
        for row in rows
    ]
    name = stream(steps, sample, group)
    sampled = [(rate, row[sample]) for rate, row in zip(rates, rows, strict=True) if row[sample]]
    draws = iter(draw_shares(reader, sampled, *name) if sampled else ())
    found = []
    for number, (rate, row) in enumerate(zip(rates, rows, strict=True), 1):
        fish, own = row[sample], dict[str, Operand]()
        if fish is None:
            own["reported_mortality"] = steps.reported(reader, rate, *name, number)
        elif row["reported_mortality"] is None:
            own |= {"died": Counted(row["died"], fish * next(draws)), sample: fish}
        else:
            own["reported_mortality"] = Counted(rate, next(draws))
        found.append({key + f"_{number}" * (len(rows) > 1): one for key, one in own.items()})
    return found
