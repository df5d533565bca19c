"""What changed since the last version, and why."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from discards.ledger.declaration import PREFERRED_METHOD
from discards.ledger.diff import Change, compare, same_number
from discards.ledger.records import BASE, Estimate, Run
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Grid, Number, Text
from discards.outputs.report.phrasing import amount, capitalized, name_of, unit_of
from discards.outputs.report.result import Result

_LEADING = (
    *("dead_weight", "dead_count", "released", "discards", "total_catch", "mortality_rate"),
    *("dropoff_rate", "released_mean_weight", "harvest_mean_weight", "released_share_of_catch"),
    *("unmarked_mortality", "highest_harvest_rate", "survival"),
)
"""Of these, the first that moved speaks for a version."""
_MOST_ROWS = 10


@dataclass
class Revision:
    title: str
    summary: list[str] = field(default_factory=list)
    grid: Grid | None = None


def revisions(basis: Basis) -> list[Revision]:
    """The newest years first. With a year, only that year and the studies."""
    pairs = sorted(_pairs(basis), key=lambda pair: -(pair[1].year or 9999))
    return [_revision(basis, old, new) for old, new in pairs]


def _pairs(basis: Basis) -> Iterator[tuple[Run, Run]]:
    for new in basis.runs:
        if new.scenario != BASE or (basis.year and new.year not in (None, basis.year)):
            continue
        earlier = [
            run
            for run in basis.history.runs
            if (run.estimator, run.year, run.scenario) == (new.estimator, new.year, BASE)
            and run.has_estimates
            and (run.run_id or 0) < (new.run_id or 0)
        ]
        if earlier:
            yield earlier[-1], new


def _revision(basis: Basis, old: Run, new: Run) -> Revision:
    name = " ".join(str(part) for part in (new.year, new.estimator) if part)
    if not new.has_estimates:
        return Revision(name, [f"Version {old.version} no longer stands, and none replaces it."])
    revision = Revision(f"{name}: version {old.version} to version {new.version}")
    if {old.run_id, new.run_id} & basis.discretion.sensitive_runs:
        revision.summary = [
            "The earlier figures and the causes are withheld, because the difference between two "
            "versions can be one vessel's catch."
        ]
        return revision
    inputs, changes = compare(basis.history, old, new, lambda e: e.quantity in _LEADING)
    if inputs:
        causes = [_plain(basis, text) for text in inputs]
        more = [f"{len(causes) - 6:,} more"] * (len(causes) > 6)
        revision.summary.append(f"What differs: {'; '.join(causes[:6] + more)}.")
    shown = _leading(basis, changes)
    if not shown:
        moved = "Intervals changed, but none" if changes else "None"
        revision.summary.append(f"{moved} of its main figures moved.")
        return revision
    basis.include(c.before.estimate_id or 0 for c in shown[:_MOST_ROWS] if c.before)
    rows = [_row(basis, change) for change in shown[:_MOST_ROWS]]
    first = shown[0].estimate
    unit = f" ({first.unit})" * (first.unit not in ("proportion", "ratio"))
    caption = capitalized(name_of(first.quantity)) + f"{unit}."
    if len(shown) > _MOST_ROWS:
        caption += f" These are {_MOST_ROWS} of the {len(shown):,} that moved."
    revision.grid = Grid(
        "", ["Where, and why", "Was", "Now", "Change"], rows, 1, caption, flagged=False
    )
    return revision


def _leading(basis: Basis, changes: Sequence[Change]) -> list[Change]:
    """The changes in one quantity: the preferred method's first, and whole areas before parts."""
    moved = [
        c
        for c in changes
        if not (c.before and c.after and same_number(c.before.value, c.after.value))
    ]
    if not moved:
        return []
    first = min(
        moved, key=lambda c: (not (c.before and c.after), _LEADING.index(c.estimate.quantity))
    )
    preferred = {entry.text for entry in basis.snapshot.entries_of(PREFERRED_METHOD.name)}

    def order(change: Change) -> tuple[bool, ...]:
        estimate = change.estimate
        is_part = bool(basis.snapshot.parents.get(estimate.area or ""))
        return estimate.method not in preferred, bool(estimate.category), is_part

    return sorted((c for c in moved if c.estimate.quantity == first.estimate.quantity), key=order)


def _row(basis: Basis, change: Change) -> list[Text]:
    was, now = (e and _stored(basis, e) for e in (change.before, change.after))
    result = now or was
    assert result is not None
    names = [basis.place(result.area, result.sector), result.category]
    names.append(result.method and f"{result.method} method")
    why = [f"{_signed(result, share)}: {_plain(basis, cause)}" for cause, share in change.shares]
    difference: Text = ["new" if now else "gone"]
    if was and now:
        difference = [_signed(now, now.value - was.value)]
        if was.value > 0 and unit_of(now):
            difference = [*difference, Aside(f"{now.value / was.value - 1:+.1%}".replace("-", "−"))]
    sides: list[Text] = [[Number(r, amount(r, fine=True))] if r else ["none"] for r in (was, now)]
    return [[", ".join(filter(None, names)), *map(Aside, why)], *sides, difference]


def _stored(basis: Basis, estimate: Estimate) -> Result:
    return basis.result(estimate.estimate_id or 0)


def _signed(result: Result, change: float) -> str:
    text = "+" * (change > 0) + amount(result, change, fine=True)
    return text.replace("%", " points")


def _plain(basis: Basis, cause: str) -> str:
    """An assumption's number means nothing away from the database."""
    return basis.discretion.text(re.sub(r"^(without )?assumption \d+: ", r"\1", cause))
