"""Whether a stored version still follows from the inputs of its day."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import sqlalchemy as sa

from discards.grouping import grouped
from discards.ledger.audit.causes import revision_reasons
from discards.ledger.audit.diff import moved_figures, same_number
from discards.ledger.runs.computation import compute
from discards.ledger.runs.formula import evaluate
from discards.ledger.runs.history import History
from discards.ledger.runs.records import Input, Run
from discards.ledger.runs.snapshot import Snapshot
from discards.store.database import Row
from discards.store.tables import estimates, operands
from discards.wording import counted, first_few, number_text

_MOST_FAULTS = 3


class Verdict(NamedTuple):
    result: Literal["ok", "failed", "other-revision"]
    detail: str | None = None


def recheck(history: History, run: Run) -> Verdict:
    """A version of today's revision is made again. Any other is checked step by step."""
    estimator = history.catalog.estimators.get(run.estimator)
    snapshot = history.snapshot_of(run)
    is_todays = estimator is not None and estimator.revision == run.revision
    try:
        faults = list(_mismatches(snapshot, run) if is_todays else _broken(history, snapshot, run))
    except Exception as error:
        # Edited rows can break what the checks at load had guaranteed to the estimator.
        return Verdict("failed", f"It can no longer be computed from its inputs ({error}).")
    if faults:
        return Verdict("failed", _first_of(faults))
    if is_todays:
        return Verdict("ok")
    held = f"Made by method revision {run.revision}. Its formulas, operands and inputs agree."
    if estimator is None:
        return Verdict("other-revision", f"{held} This release lacks the estimator.")
    return Verdict("other-revision", f"{held} {_today(snapshot, run)}")


def _mismatches(snapshot: Snapshot, run: Run) -> Iterator[str]:
    again = compute(snapshot, (run.estimator, run.year))
    stored = {estimate.key: estimate for estimate in run.estimates}
    recorded = {read.request: read.digest for read in run.inputs}
    edited = [r.request.name for r in again.inputs if recorded.get(r.request, r.digest) != r.digest]
    if again.fingerprint != run.fingerprint:
        yield f"not as recorded: {', '.join(dict.fromkeys(edited)) or 'its inputs'}"
    for estimate in again.estimates:
        was = stored.pop(estimate.key, None)
        if was is None:
            yield f"{estimate.label} is not stored"
        elif moved := moved_figures(was, estimate):
            name = moved[0]
            yield (
                f"estimate {was.estimate_id} ({was.label}) has {name} {getattr(was, name)}, "
                f"and recomputing gives {getattr(estimate, name)}"
            )
    yield from (f"estimate {e.estimate_id} ({e.label}) is not produced" for e in stored.values())


def _broken(history: History, snapshot: Snapshot, run: Run) -> Iterator[str]:
    """What can be checked without the method: each read, operand and formula."""
    # A default is the method's own, so it may have changed with the revision.
    reads = [r for r in run.inputs if r.request.type != "assumption" or r.assumption_id]
    if edited := [read.request.name for read in reads if not _is_as_recorded(snapshot, read)]:
        yield f"not as recorded: {', '.join(dict.fromkeys(edited))}"
    in_force = {entry.assumption_id: entry.stated for entry in snapshot.entries}
    by_estimate = _operands_of(history, run)
    for estimate in run.estimates:
        name = f"estimate {estimate.estimate_id} ({estimate.label})"
        own = by_estimate.get(estimate.estimate_id or 0, [])
        for one in own:
            if one["assumption_id"] is not None:
                source, was = (
                    f"assumption {one['assumption_id']}",
                    in_force.get(one["assumption_id"]),
                )
            elif one["upstream_id"] is not None:
                source, was = f"estimate {one['upstream_id']}", one["upstream_value"]
            else:
                continue
            if not (isinstance(was, float) and same_number(was, one["value"])):
                stood = "was not in force" if was is None else f"was {was}"
                yield f"{name} has {one['name']} {one['value']}, and {source} {stood}"
        if estimate.is_arithmetic:
            value = evaluate(estimate.formula, {one["name"]: one["value"] for one in own})
            if not same_number(value, estimate.value):
                yield f"{name} has value {estimate.value}, and its formula gives {value}"


def _is_as_recorded(snapshot: Snapshot, read: Input) -> bool:
    """An earlier release did not look for respelled codes, so its digest is the entry's alone."""
    if (
        read.request.type == "assumption"
        and snapshot.assumed(read.request)[0].digest == read.digest
    ):
        return True
    return snapshot.answer(read.request)[0].digest == read.digest


def _operands_of(history: History, run: Run) -> dict[int, list[Row]]:
    upstream = estimates.alias()
    rows = history.database.rows(
        sa.select(operands, upstream.c.value.label("upstream_value"))
        .join_from(operands, estimates, estimates.c.estimate_id == operands.c.estimate_id)
        .outerjoin(upstream, upstream.c.estimate_id == operands.c.upstream_id)
        .where(estimates.c.run_id == run.run_id)
        .order_by(*operands.c["estimate_id", "position"])
    )
    return grouped(rows, lambda row: row["estimate_id"])


def _today(snapshot: Snapshot, run: Run) -> str:
    """A method may be meant to give another value, so nothing here is a fault."""
    estimator = snapshot.catalog.estimators[run.estimator]
    today = f"Today's method, revision {estimator.revision},"
    try:
        again = {
            one.key: one.value for one in compute(snapshot, (run.estimator, run.year)).estimates
        }
    except Exception as error:
        return f"{today} cannot work on those inputs ({error})."
    differing = [
        f"estimate {was.estimate_id} ({was.label}) was {number_text(was.value)} and "
        + ("is not given" if now is None else f"is {number_text(now)}")
        for was in run.estimates
        if not same_number(was.value, now := again.get(was.key))
    ]
    if not differing:
        return f"{today} gives the same {counted(len(run.estimates), 'value')}."
    why = revision_reasons(estimator, run.revision, estimator.revision)
    count = f"{len(differing):,} of {counted(len(run.estimates), 'value')}"
    return f"{today} differs in {count}: {_first_of(differing)}.{f' {why}' * bool(why)}"


def _first_of(faults: Sequence[str]) -> str:
    return first_few(faults, _MOST_FAULTS, "; ", last="; ")
