"""Rows that a withdrawal would put in force together, though no load checked them together.

A load is checked against the rows in force, and so not against those that were replaced then.
"""

import json
from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.grouping import grouped
from discards.ledger.assumptions.scopes import enclosing_areas
from discards.ledger.loads.nesting import parents_in_force
from discards.ledger.loads.slices import slice_text
from discards.store.database import Database, Row
from discards.store.kind import Kind
from discards.store.kinds import all_kinds
from discards.store.kinds.places import AREAS
from discards.store.tables import loads, slices, withdrawals
from discards.store.views import current_slices
from discards.wording import first_few


def require_checked_together(database: Database, load: Row, before: Collection[int]) -> None:
    """Call after the withdrawal, in its transaction. ``before`` holds the slices then in force."""
    in_force = database.rows(
        sa.select(current_slices, loads.c.event_id)
        .join(loads, loads.c.load_id == current_slices.c.load_id)
        .where(current_slices.c.fishery == load["fishery"], loads.c.kind == load["kind"])
        .order_by(current_slices.c.slice_id)
    )
    returned = {row["slice_id"] for row in in_force}.difference(before)
    if not returned:
        return
    kind = all_kinds()[load["kind"]]
    in_force = [row | {"key": json.loads(row["slice_key"])} for row in in_force]
    pairs = [
        (old, new)
        for old, new in _loaded_while_replaced(database, load, in_force)
        if returned & {old["slice_id"], new["slice_id"]} and _may_overlap(kind, old, new)
    ]
    if pairs:
        raise DiscardsError(_refusal(load["load_id"], pairs))
    if kind.name == AREAS.name:
        _require_no_circle(database, load)


def _loaded_while_replaced(
    database: Database, load: Row, in_force: Sequence[Row]
) -> Iterator[tuple[Row, Row]]:
    """Each slice, with those that came between its replacement and its return."""
    fishery_id = sa.select(loads.c.fishery_id).filter_by(load_id=load["load_id"])
    undone = database.rows(
        sa.select(slices.c.slice_key, loads.c.event_id.label("made"))
        .add_columns(withdrawals.c.event_id.label("withdrawn"))
        .join_from(slices, loads)
        .join(withdrawals, withdrawals.c.load_id == loads.c.load_id)
        .where(loads.c.fishery_id == fishery_id.scalar_subquery(), loads.c.kind == load["kind"])
        .where(slices.c.action == "replace")
    )
    by_key = grouped(undone, lambda row: row["slice_key"])
    for old in in_force:
        gaps = [one for one in by_key.get(old["slice_key"], ()) if one["made"] > old["event_id"]]
        for new in in_force if gaps else ():
            if any(one["made"] < new["event_id"] < one["withdrawn"] for one in gaps):
                yield old, new


def _may_overlap(kind: Kind, old: Row, new: Row) -> bool:
    """A blank in a slice's key, such as no year, may hold the fish of any value."""
    # Where a blank states a whole, it is the estimator that holds it against its parts.
    if kind.states_wholes:
        return bool(old["slice_key"] == new["slice_key"])
    return all(len({old["key"].get(n), new["key"].get(n)} - {None}) < 2 for n in kind.slice)


def _refusal(load_id: int, pairs: Sequence[tuple[Row, Row]]) -> str:
    met = dict.fromkeys(f"  {_named(old)}, beside {_named(new)}" for old, new in pairs)
    later = sorted({new["load_id"] for _, new in pairs}, reverse=True)
    order = ", then ".join(f"load {one}" for one in (*later, load_id))
    return "\n".join(
        [
            f"Without load {load_id}, replaced rows would be in force beside rows loaded since, "
            "and the same fish could count twice:",
            first_few(list(met), 12, "\n", last="\n  "),
            f"Nothing was withdrawn. Withdraw {order}. Then load the later files again as "
            "before, less any rows that have returned.",
        ]
    )


def _named(row: Row) -> str:
    return f"{slice_text(row['key'])} of {row['file_name']} (load {row['load_id']})"


def _require_no_circle(database: Database, load: Row) -> None:
    """Each area is a slice of its own, and an old parent may since have been put inside it."""
    parents = parents_in_force(database, load["fishery"])
    circle = sorted(one for one in parents if parents.get(enclosing_areas(one, parents)[-1]) == one)
    if circle:
        raise DiscardsError(
            f"Without load {load['load_id']}, the areas {first_few(circle)} would lie inside each "
            "other. Nothing was withdrawn. First correct their parents with --replace."
        )
