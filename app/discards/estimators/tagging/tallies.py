"""Counts of fish, less the tallies that only add up other rows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from discards.estimators.row_sums import Row
from discards.estimators.wholes import MAY_COUNT_TWICE, Settled, settle
from discards.grouping import grouped_by
from discards.ledger.runs.reader import Reader


def without_totals(
    reader: Reader, rows: Sequence[Row], amounts: Sequence[str]
) -> tuple[list[Row], set[str]]:
    """The rows that count, and the flags for any doubt of that. Only a program has totals."""
    groups = grouped_by(rows, ["program", "condition"])
    settled = {
        group: settle(own, amounts, details=["year", "date"])
        for group, own in groups.items()
        if any(row["is_tally"] for row in own)
    }
    # A tally has a row for each condition, and is a total only if every one of them is.
    records = {
        _tally(row)
        for group, found in settled.items()
        for row in found.counted
        if row["is_tally"] and len(groups[group]) > 1
    }
    counted: list[Row] = []
    flags: set[str] = set()
    for group, own in groups.items():
        found = settled.get(group, Settled(own))
        if any(_tally(row) in records for row, _ in found.spare):
            found = Settled(own)
            flags.add(MAY_COUNT_TWICE)
        counted += found.counted
        flags.update(found.flags)
        for doubt in found.doubts:
            reader.branch(*group).warn(doubt.message, doubt.remedy)
    return counted, flags


def _tally(row: Row) -> tuple[Any, ...]:
    return row["program"], row["year"], row["date"]


def read_condition_counts(reader: Reader) -> tuple[list[Row], set[str]]:
    rows = [row for row in reader.records("condition-counts") if row["count"]]
    return without_totals(reader, rows, ["count"])


def by_condition(rows: Sequence[Row]) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for row in rows:
        counts[row["condition"]] += row["count"]
    return dict(sorted(counts.items()))
