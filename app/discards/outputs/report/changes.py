"""What changed since the last version, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from discards.grouping import grouped
from discards.ledger.assumptions.declaration import PREFERRED_METHOD
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.causes import Difference
from discards.ledger.audit.diff import Change, compare, same_number
from discards.ledger.runs.records import Estimate, Run
from discards.outputs.names import capitalized, name_of, shown_unit
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Grid, Number, Text
from discards.outputs.report.phrasing import CHANCES, amount, percent, unit_of, years_text
from discards.outputs.report.result import Result

_LEADING = (
    *("dead_weight", "dead_count", "discard_weight", "released", "discards", "total_catch"),
    *("mortality_rate", "dropoff_rate", "released_mean_weight", "harvest_mean_weight"),
    *("released_share_of_catch", "unmarked_mortality", "highest_harvest_rate", "survival"),
)
"""Of these, the first that moved speaks for a version."""
_MOST_ROWS = 24
_MOST_CAUSES = 6
_MOST_TO_SHARE = 5000
"""Sharing a change among its causes reruns the estimator many times."""


@dataclass
class Revision:
    title: str
    summary: str
    grid: Grid | None = None


class _Finding(NamedTuple):
    """One version against the one before."""

    old: Run
    new: Run
    summary: str
    changes: Sequence[Change] = ()


def revisions(basis: Basis) -> list[Revision]:
    """The newest first. Years that changed for the same reason go together."""
    pairs = sorted(_pairs(basis), key=lambda pair: -(pair[1].year or 9999))
    alike = grouped(
        (_compared(basis, old, new) for old, new in pairs),
        lambda f: (f.new.estimator, f.summary, *(c.estimate.quantity for c in f.changes[:1])),
    )
    return [_revision(basis, findings) for findings in alike.values()]


def _pairs(basis: Basis) -> Iterator[tuple[Run, Run]]:
    """With a year, only that year's and the studies'."""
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


def _compared(basis: Basis, old: Run, new: Run) -> _Finding:
    if not new.has_estimates:
        return _Finding(old, new, "The earlier figures no longer stand, and none replace them.")
    if {old.run_id, new.run_id} & basis.discretion.sensitive_runs:
        summary = (
            "The earlier figures and the causes are withheld, because the difference between two "
            "versions can be one vessel's catch."
        )
        return _Finding(old, new, summary)
    only = basis.species if basis.history.fishery.is_mixed else None
    inputs, changes = compare(
        basis.history,
        old,
        new,
        lambda e: e.quantity in _LEADING and only in (None, e.species),
        shares=len(new.estimates) <= _MOST_TO_SHARE,
    )
    causes = [_plain(basis, text) for text in inputs]
    if len(causes) > _MOST_CAUSES:
        causes[_MOST_CAUSES:] = [f"{len(causes) - _MOST_CAUSES:,} more"]
    sentences = [f"What differs: {'; '.join(causes)}."] * bool(causes)
    if not (shown := _leading(basis, changes)):
        opening = "Intervals changed, but none" if changes else "None"
        sentences.append(f"{opening} of the main figures moved.")
    if len(inputs) == 1:
        # The summary has named the cause, and a share of the whole would only repeat it.
        for change in shown:
            change.shares = [] if [cause for cause, _ in change.shares] == inputs else change.shares
    return _Finding(old, new, " ".join(sentences), shown)


def _revision(basis: Basis, findings: Sequence[_Finding]) -> Revision:
    first = findings[0]
    title = " ".join(filter(None, [first.new.estimator, years_text(f.new.year for f in findings)]))
    if first.new.version and len({(f.old.version, f.new.version) for f in findings}) == 1:
        title += f": version {first.old.version} to version {first.new.version}"
    moved = shown = [change for finding in findings for change in finding.changes]
    if not moved:
        return Revision(title, first.summary)
    if len(moved) > _MOST_ROWS:
        latest = first.new.year
        shown = [c for c in moved if c.estimate.is_total or c.estimate.year == latest]
        shown = (shown if any(c.estimate.is_total for c in moved) else moved)[:_MOST_ROWS]
    basis.include(change.before.estimate_id or 0 for change in shown if change.before)
    estimate = moved[0].estimate
    unit = f" ({estimate.unit})" * bool(shown_unit(estimate.unit))
    columns = [capitalized(name_of(estimate.quantity)) + unit, "Was", "Now", "Change"]
    rows = [_row(basis, change, dated=len(findings) > 1) for change in shown]
    caption = f"These are {len(shown)} of the {len(moved):,} that moved." * (shown != moved)
    return Revision(title, first.summary, Grid("", columns, rows, 1, caption, flagged=False))


def _leading(basis: Basis, changes: Sequence[Change]) -> list[Change]:
    """The changes in one quantity: whole areas before their parts."""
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
        is_detail = basis.is_mixed and not estimate.is_total
        return is_detail, bool(estimate.category), bool(estimate.dimensions), is_part

    moved = [change for change in moved if change.estimate.quantity == first.estimate.quantity]
    others = {change.estimate.method for change in moved} - preferred
    # Only a long list of rivals, as crab has, is cut to the preferred method.
    chosen = [c for c in moved if c.estimate.method in preferred] if len(others) > 1 else []
    return sorted(chosen or moved, key=order)


def _row(basis: Basis, change: Change, *, dated: bool) -> list[Text]:
    was, now = (_stored(basis, e) if e else None for e in (change.before, change.after))
    result = now or was
    assert result is not None
    sector = result.sector or ("all sectors" if result.is_total and result.area else None)
    names = [str(result.year) * dated, result.species if basis.is_mixed else None]
    names += [basis.place(result.area, sector), *result.breakdown]
    names.append(result.method and f"{result.method} method")
    why = [f"{_signed(result, share)}: {_plain(basis, cause)}" for cause, share in change.shares]
    difference: Text = ["new" if now else "gone"]
    if was and now:
        difference = [_signed(now, now.value - was.value)]
        if was.value > 0 and unit_of(now):
            difference = [*difference, f" ({now.value / was.value - 1:+.1%})".replace("-", "−")]
    sides: list[Text] = [[Number(r, amount(r, fine=True))] if r else ["none"] for r in (was, now)]
    return [[", ".join(filter(None, names)), *map(Aside, why)], *sides, difference]


def _stored(basis: Basis, estimate: Estimate) -> Result:
    return basis.result(estimate.estimate_id or 0)


def _signed(result: Result, change: float) -> str:
    if result.quantity in CHANCES:
        # A difference of chances is not itself one. Adding 0 takes the sign off a zero.
        change = round(change, 4) + 0.0
        text = percent(change, 2)
    else:
        text = amount(result, change, fine=True)
    return "+" * (change > 0) + text.replace("%", " points")


def _plain(basis: Basis, cause: str) -> str:
    return basis.discretion.text(cause.brief if isinstance(cause, Difference) else cause)
