"""Rows that a load would make count twice, though no key forbids them."""

from collections.abc import Iterator

import sqlalchemy as sa

from discards.intake.problems import Problem
from discards.intake.totals import adds_up, can_have_totals
from discards.ledger.loads.slices import Arrival, Slicing, slice_text

_BEYOND_CHANCE = 15
"""Different rows. Where rows repeat honestly, each does so an even number of times in half."""
_NEAR = 0.1


def warn_of_repeats(slicing: Slicing) -> None:
    again = slicing.repeated_by_appending()
    found = [
        (
            one,
            "appended-again",
            f"every earlier row for {slice_text(one.values)} is in this file too, "
            "and now counts twice. If the file is the season to date, use --replace.",
        )
        for one in again
    ]
    if can_have_totals(slicing.kind) and not (slicing.kind.key and slicing.kind.key_when == "true"):
        found += [
            (
                one,
                "appended-again",
                f"most of the rows for {slice_text(one.values)} differ from a stored row in their "
                "amounts at most, and both count. If they are corrections, load the whole "
                "corrected file with --replace.",
            )
            for one in _corrections(slicing)
            if one not in again
        ]
        found += [
            (
                one,
                "repeated-line",
                f"every row for {slice_text(one.values)} is in the file twice, and both count. "
                "Remove the copies, and load it again with --replace.",
            )
            for one in _doubled(slicing)
        ]
    for one, code, message in found:
        slicing.staging.problems.add(one.file, [Problem(code, message, severity="warning")])


def _corrections(slicing: Slicing) -> Iterator[Arrival]:
    """Appended rows with the labels of just one stored row, and its trip or nearly its amounts."""
    appended = [one for one in slicing.changes if one.action == "append" and one.meets]
    columns, given = slicing.kind.stored_columns, slicing.staging.given
    amounts = [one.name for one in columns if adds_up(one) and one.name in given]
    if not (appended and amounts):
        return
    labels = [one.name for one in columns if not adds_up(one)]
    stored = slicing.rows_of([row for one in appended for row in one.meets]).subquery()
    old = (
        sa.select(*(stored.c[name] for name in labels))
        .add_columns(*(sa.func.sum(stored.c[name]).label(name) for name in amounts))
        .group_by(*(stored.c[name] for name in labels))
        .having(sa.func.count() == 1)
        .subquery()
    )
    new = slicing.typed_rows().subquery()
    is_near = sa.and_(
        *(sa.func.abs(new.c[name] - old.c[name]) <= _NEAR * old.c[name] for name in amounts)
    )
    names_trip = new.c.trip.is_not(None) if "trip" in labels else sa.false()
    keys = [new.c[name] for name in ("_file", *slicing.kind.slice)]
    matches = (
        sa.select(*keys, sa.func.count())
        .join_from(new, old, sa.and_(*(new.c[n].is_not_distinct_from(old.c[n]) for n in labels)))
        .where(names_trip | is_near)
        .group_by(*keys)
    )
    counts = {row[:-1]: row[-1] for row in slicing.database.table(matches).rows}
    for one in appended:
        if 2 * counts.get((one.file, *one.values.values()), 0) > one.row_count:
            yield one


def _doubled(slicing: Slicing) -> list[Arrival]:
    """The hashes of rows that all come in pairs cancel out."""
    even = [
        one
        for one in slicing.changes
        if one.row_count >= 2 * _BEYOND_CHANCE and not one.row_count % 2
    ]
    if not even:
        return []
    rows = slicing.typed_rows().subquery()
    names = [one.name for one in slicing.kind.stored_columns if one.name in slicing.staging.varying]
    row_hash = sa.func.hash(*(rows.c[name] for name in names))
    keys = [rows.c[name] for name in ("_file", *slicing.kind.slice)]
    paired = sa.select(*keys).group_by(*keys).having(sa.func.bit_xor(row_hash) == 0)
    if not slicing.database.table(paired).rows:
        return []
    varied = paired.having(sa.func.count(row_hash.distinct()) >= _BEYOND_CHANCE)
    found = set(slicing.database.table(varied).rows)
    return [one for one in even if (one.file, *one.values.values()) in found]
