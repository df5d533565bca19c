"""What a replaced slice had, and the rows in its place lack.

A correction that holds only the species, area or months to be corrected takes the others away.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median

import sqlalchemy as sa

from discards.grouping import grouped
from discards.intake.dimensions import column_for
from discards.intake.doubts import CODES_LOST, LOSSES, ROWS_LOST
from discards.intake.problems import Problem, listed
from discards.intake.totals import adds_up, can_have_totals
from discards.ledger.loads.slices import Aggregate, Arrival, Slicing, slice_text
from discards.store.database import Row
from discards.store.tables import loads, slices, warnings, withdrawals
from discards.wording import first_few

_FEWEST_ROWS_LOST = 3
_KEPT = 0.8
"""A correction that keeps this share of the rows, or of their amounts, loses little."""
_REMEDY = (
    "The old rows no longer count, and the estimates are flagged. To keep the rows, add them to "
    "the file and load it again with --replace. If the loss is meant, load the same file again "
    "with --replace and a --note that says why."
)


class Losses:
    def __init__(self, slicing: Slicing) -> None:
        self._slicing = slicing

    def reopen(self) -> None:
        """Call before the checks of a replacement.

        A cut slice that was appended to may be whole again. One file of all its rows is stored,
        though none is new, and so is held against the rows from before the loss.
        """
        for one in self._slicing.arrivals:
            if one.action == "unchanged" and len(one.meets) > 1 and one.key in self._before_loss:
                one.action = "replace"

    def still_flagged(self) -> list[str]:
        """What to tell of rows that are appended to a cut slice."""
        appended = [one for one in self._slicing.changes if one.action == "append" and one.meets]
        cut = [slice_text(one.values) for one in appended if one.key in self._before_loss]
        if not cut:
            return []
        return [
            "Still flagged for what an earlier replacement lost: "
            f"{first_few(list(dict.fromkeys(cut)), gap='; ')}. If these rows make up the loss, "
            "load the earlier rows and these in one file with --replace."
        ]

    def warn(self) -> None:
        slicing = self._slicing
        # In a list of ports or areas, another code is the very correction.
        if not can_have_totals(slicing.kind):
            return
        # Held against a file that was itself cut, an amended one would seem to lose nothing.
        replacing = [
            replace(one, meets=self._before_loss.get(one.key, one.meets))
            for one in slicing.arrivals
            if one.action == "replace"
        ]
        found = list(_lost_codes(slicing, replacing))
        told = {one.key for one, _ in found}
        found += _lost_rows(slicing, [one for one in replacing if one.key not in told])
        for file, own in grouped(found, lambda pair: pair[0].file).items():
            problems = [replace(problem, value=one.key) for one, problem in own]
            slicing.staging.problems.add(file, problems)

    @cached_property
    def _before_loss(self) -> dict[str, list[Row]]:
        """For each key whose rows in force drew a warning, the slices that last drew none."""
        fishery = self._slicing.staging.vocabulary.codes.fishery
        is_cut = sa.exists().where(
            warnings.c.load_id == slices.c.load_id,
            warnings.c.value == slices.c.slice_key,
            warnings.c.code.in_(LOSSES),
        )
        stored = self._slicing.database.rows(
            sa.select(*slices.c["slice_id", "slice_key", "action", "row_count"])
            .add_columns(is_cut.label("is_cut"))
            .join_from(slices, loads)
            .where(loads.c.fishery_id == fishery.fishery_id, slices.c.action != "unchanged")
            .where(loads.c.kind == self._slicing.kind.name)
            .where(~sa.exists().where(withdrawals.c.load_id == loads.c.load_id))
            .order_by(slices.c.slice_id)
        )
        found = {}
        for key, own in grouped(stored, lambda row: row["slice_key"]).items():
            whole: list[Row] = []
            was_cut = False
            for row in own:
                if row["action"] == "replace":
                    was_cut = row["is_cut"]
                    whole = whole if was_cut else [row]
                elif not was_cut:
                    whole.append(row)
            if was_cut:
                found[key] = whole
        return found


def _lost_codes(slicing: Slicing, replacing: list[Arrival]) -> Iterator[tuple[Arrival, Problem]]:
    kind = slicing.kind
    names = [
        column.name
        for column in kind.stored_columns
        if (column.type == "code" or column.choices or column.name == "dimensions")
        and column.name not in kind.slice
    ]
    for one, old, new in _compared(slicing, replacing, names, lambda c: sa.func.list(c.distinct())):
        has, labels = _codes([new]), slicing.staging.files[one.file].labels
        for name, codes in _codes(old).items():
            if lost := sorted(codes - has.get(name, set())):
                message = (
                    f"the stored rows for {slice_text(one.values)} had {listed(lost)}, and those "
                    f"that replace them have none. {_REMEDY}"
                )
                label = labels.get(name) or labels.get(column_for(name), name)
                yield one, Problem(CODES_LOST, message, column_name=label, severity="warning")


def _lost_rows(slicing: Slicing, replacing: list[Arrival]) -> Iterator[tuple[Arrival, Problem]]:
    """Fewer rows are no loss if they add up to as much, as tallies in place of trips do."""
    had = {one.key: sum(row["row_count"] for row in one.meets) for one in replacing}
    fewer = [
        one
        for one in replacing
        if one.row_count <= min(_KEPT * had[one.key], had[one.key] - _FEWEST_ROWS_LOST)
    ]
    names = [column.name for column in slicing.kind.stored_columns if adds_up(column)]
    for one, old, new in _compared(slicing, fewer, names, sa.func.sum):
        before = {name: sum(row[name] or 0 for row in old) for name in names}
        shares = [new[name] / before[name] for name in names if before[name] and new[name]]
        if shares and median(shares) <= _KEPT:
            message = (
                f"the {had[one.key]:,} stored rows for {slice_text(one.values)} are replaced by "
                f"{one.row_count:,}, with about {median(shares):.0%} of their amounts. {_REMEDY}"
            )
            yield one, Problem(ROWS_LOST, message, severity="warning")


def _compared(
    slicing: Slicing,
    replacing: Sequence[Arrival],
    names: Sequence[str],
    aggregate: Aggregate,
) -> list[tuple[Arrival, list[Row], Row]]:
    """Each arrival, with the aggregates of these columns in each slice it meets and in itself."""
    if not (replacing and names):
        return []
    stored = [row for one in replacing for row in one.meets]
    before, after = slicing.aggregated(stored, names, aggregate)
    return [
        (one, [before[row["slice_id"]] for row in one.meets], after[tuple(one.values.values())])
        for one in replacing
    ]


def _codes(groups: Iterable[Row]) -> dict[str, set[str]]:
    """By column, with each further dimension as a column of its own."""
    codes: dict[str, set[str]] = {}
    for name, values in (pair for group in groups for pair in group.items()):
        for value in filter(None, values):
            for own, code in (json.loads(value) if name == "dimensions" else {name: value}).items():
                codes.setdefault(own, set()).add(code)
    return codes
