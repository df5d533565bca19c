"""Rows that a load would make count twice, though no key forbids them."""

from collections.abc import Iterator, Sequence

import sqlalchemy as sa

from discards.intake.problems import Problem
from discards.intake.totals import adds_up, can_have_totals
from discards.ledger.loads.slices import Arrival, Slicing, slice_text
from discards.wording import counted

_BEYOND_CHANCE = 15
"""Different rows. Where rows repeat honestly, each does so an even number of times in half."""
_NEAR = 0.1
_LINES_SHOWN = 4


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
                f"{message}, and both count. If they are corrections, load the whole corrected "
                "file with --replace.",
            )
            for one, message in _corrections(slicing)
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
        problem = Problem(code, message, value=one.key, severity="warning")
        slicing.staging.problems.add(one.file, [problem])


def _corrections(slicing: Slicing) -> Iterator[tuple[Arrival, str]]:
    """Appended rows that have the labels of earlier ones, and seem to be those again."""
    appended = [one for one in slicing.changes if one.action == "append"]
    columns, given = slicing.kind.stored_columns, slicing.staging.given
    amounts = [one.name for one in columns if adds_up(one) and one.name in given]
    if not (appended and amounts):
        return
    found = {row[:-3]: row[-3:] for row in slicing.database.table(_met(slicing, amounts)).rows}
    for one in appended:
        alike, of_trips, lines = found.get((one.file, *one.values.values()), (0, 0, ()))
        rows = f"rows for {slice_text(one.values)}"
        if 2 * alike > one.row_count:
            yield one, f"most of the {rows} differ from an earlier row in their amounts at most"
        elif of_trips:
            shown = ", ".join(map(str, lines)) + " and others" * (of_trips > len(lines))
            where = f"line{'s' * (of_trips > 1)} {shown}"
            yield (
                one,
                f"among the {rows}, {counted(of_trips, 'has', 'have')} the trip and every other "
                f"label of an earlier row ({where})",
            )


def _met(slicing: Slicing, amounts: Sequence[str]) -> sa.Select[tuple[object, ...]]:
    """By file and slice: two counts of the rows with earlier rows' labels, and the second's lines.

    The first is of those that meet just one row, and have its trip or nearly its amounts. That
    tells only if most do. The second is of a trip's rows that tell by themselves: it had as many
    before, and either half of its amounts are nearly the same, or no trip had a second such row.
    """
    kind = slicing.kind
    labels = [one.name for one in kind.stored_columns if not adds_up(one)]
    stored = slicing.rows_of([row for one in slicing.changes for row in one.meets]).subquery()
    typed, names = slicing.typed_rows().subquery(), ["line", *labels, *amounts]
    # A key of labels has refused such repeats already, and its rows may be millions.
    is_keyed = kind.key_when if kind.key and {*kind.key} <= {*labels} else "false"
    is_open = sa.literal_column(f"({is_keyed}) IS NOT TRUE", sa.Boolean)
    rows = sa.union_all(
        sa.select(*typed.c["_file", *names]).where(is_open),
        sa.select(sa.literal_column("-1"), *stored.c[*names]).where(is_open),
    ).subquery()
    keys = ("_file", *kind.slice)
    most = sa.func.max(sa.func.count()).over(partition_by=list(rows.c[keys]))
    groups = (
        sa.select(*rows.c["_file", *labels], sa.func.min(rows.c.line).label("line"))
        .add_columns(sa.func.count().label("_rows"), most.label("_most"))
        .add_columns(*(sa.func.sum(rows.c[name]).label(name) for name in amounts))
        .group_by(*rows.c["_file", *labels])
        .cte("labelled")
    )
    new, old = groups.alias("later").c, groups.alias("earlier").c
    near = [sa.func.abs(new[name] - old[name]) <= _NEAR * old[name] for name in amounts]
    share_near = sa.func.list_avg(sa.func.list_value(*(sa.cast(one, sa.Integer) for one in near)))
    has = {
        name: new[name].is_not(None) if name in labels else sa.false()
        for name in ("trip", "vessel", "date")
    }
    is_alike = (old["_rows"] == 1) & (has["trip"] | sa.and_(*near))
    is_trip_again = sa.and_(
        has["trip"] | (has["vessel"] & has["date"]),
        new["_rows"] == old["_rows"],
        (share_near >= 0.5) | (old["_most"] == 1),
    )
    return (
        sa.select(*new[keys])
        .add_columns(
            *(
                sa.func.coalesce(sa.func.sum(new["_rows"]).filter(test), 0)
                for test in (is_alike, is_trip_again)
            ),
            sa.func.min(new.line, sa.literal_column(str(_LINES_SHOWN))).filter(is_trip_again),
        )
        .where(old["_file"] < new["_file"], *(new[n].is_not_distinct_from(old[n]) for n in labels))
        .group_by(*new[keys])
    )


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
