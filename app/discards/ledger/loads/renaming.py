"""A corrected file that gives an area, sector or port another code.

The code names the slice, so the new rows are added, and the old ones stay beside them.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median
from typing import Any

import sqlalchemy as sa

from discards.grouping import grouped
from discards.intake.doubts import CODE_RENAMED
from discards.intake.problems import Problem
from discards.intake.totals import adds_up
from discards.ledger.assumptions.scopes import contains
from discards.ledger.loads.confirmation import Confirmation
from discards.ledger.loads.nesting import parents_in_force
from discards.ledger.loads.slices import Arrival, Mode, Slicing
from discards.store.database import Row

_PLACES = ("area", "sector", "port")
_IN_A_WHOLE_FILE, _BY_ITSELF = 1.5, 1.1
"""The factor by which the amounts may differ. A file that restates the year says more."""


@dataclass
class _Candidate:
    """A code that is new to a year, and one whose stored slices the file leaves out."""

    column: str
    old: str
    new: str
    pairs: list[tuple[Row, Arrival]]
    factor: float


def warn_of_renaming(slicing: Slicing, mode: Mode, confirmation: Confirmation) -> None:
    if mode == "append" or "year" not in slicing.kind.slice:
        return
    found = [
        one
        for year, arrivals in grouped(slicing.arrivals, lambda one: one.values["year"]).items()
        for one in _candidates(slicing, year, arrivals, mode, confirmation)
    ]
    for one in _alike_in_amounts(slicing, _not_nested(slicing, found)):
        for stored, arrival in one.pairs:
            message = (
                f"{one.new} is new to {arrival.values['year']}, and has much the amounts of "
                f"{one.old}, which the file lacks. The rows of {one.old} from "
                f"{stored['file_name']} (load {stored['load_id']}) stay in force, and both count. "
                f"If they are one {one.column}, withdraw this load, and load the file with the "
                f"code {one.old}."
            )
            label = slicing.staging.files[arrival.file].labels.get(one.column)
            problem = Problem(
                CODE_RENAMED, message, column_name=label, value=arrival.key, severity="warning"
            )
            slicing.staging.problems.add(arrival.file, [problem])


def _candidates(
    slicing: Slicing,
    year: int,
    arrivals: list[Arrival],
    mode: Mode,
    confirmation: Confirmation,
) -> Iterator[_Candidate]:
    restated = {one.key for one in arrivals if one.meets}
    if not restated and mode != "replace":
        return
    left = [
        (row, dict.fromkeys(slicing.kind.slice) | json.loads(row["slice_key"]))
        for row in slicing.in_force
        if row["year"] == year and row["slice_key"] not in restated
    ]
    for name in (name for name in _PLACES if name in slicing.kind.slice):
        given = {None, *(one.values[name] for one in arrivals)}
        lacking = [pair for pair in left if pair[1][name] not in given]
        if not lacking:
            continue
        # A further correction of the new rows leaves the old ones as much in force as before.
        fresh = [
            one
            for one in arrivals
            if one.action == "add"
            or (one.action == "replace" and CODE_RENAMED in confirmation.warned.get(one.key, ()))
        ]
        keys = {one.key for one in fresh}
        known = {None, *(values[name] for _, values in left)}
        known |= {one.values[name] for one in arrivals if one.key not in keys}
        added: dict[tuple[Any, ...], list[Arrival]] = {}
        for one in fresh:
            if one.values[name] not in known:
                added.setdefault(_without(one.values, name), []).append(one)
        pairs: dict[tuple[str, str], list[tuple[Row, Arrival]]] = {}
        for row, values in lacking:
            for one in added.get(_without(values, name), ()):
                pairs.setdefault((values[name], one.values[name]), []).append((row, one))
        for (old, new), own in pairs.items():
            is_whole = len(restated) >= max(1, len(left) - len(own))
            if is_whole or mode == "replace":
                yield _Candidate(name, old, new, own, _IN_A_WHOLE_FILE if is_whole else _BY_ITSELF)


def _without(values: dict[str, Any], name: str) -> tuple[Any, ...]:
    return tuple(value for own, value in sorted(values.items()) if own != name)


def _not_nested(slicing: Slicing, found: list[_Candidate]) -> list[_Candidate]:
    """An area and its subareas never both count."""
    if not any(one.column == "area" for one in found):
        return found
    parents = parents_in_force(slicing.database, slicing.staging.vocabulary.codes.fishery.code)

    def is_nested(one: _Candidate) -> bool:
        old, new = {one.column: one.old}, {one.column: one.new}
        return contains(old, new, parents) or contains(new, old, parents)

    return [one for one in found if not is_nested(one)]


def _alike_in_amounts(slicing: Slicing, found: list[_Candidate]) -> Iterator[_Candidate]:
    names = [column.name for column in slicing.kind.stored_columns if adds_up(column)]
    if not (found and names):
        return
    stored = [row for one in found for row, _ in one.pairs]
    before, after = slicing.aggregated(stored, names, sa.func.sum)
    for one in found:
        arrivals = {arrival.key: arrival for _, arrival in one.pairs}.values()
        ratios = [
            sum(after[tuple(arrival.values.values())][name] or 0 for arrival in arrivals) / old
            for name in names
            if (old := sum(before[row["slice_id"]][name] or 0 for row, _ in one.pairs))
        ]
        if ratios and 1 / one.factor <= median(ratios) <= one.factor:
            yield one
