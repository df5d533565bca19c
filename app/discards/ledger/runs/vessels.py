"""Recording the vessels behind each read of their records, and fetching them again.

All that an estimator need do is read what it uses. A figure that rests on only some of a read's
rows, such as the pots that were weighed, must also read those rows by themselves.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

import sqlalchemy as sa

from discards.grouping import grouped
from discards.ledger.runs.batches import Batch, Batches, place_in, slices_in, split
from discards.ledger.runs.facts import selected
from discards.ledger.runs.records import Input, Slice
from discards.store import tables
from discards.store.database import Database, Row, is_among
from discards.store.kind import Kind
from discards.store.kinds import all_kinds, kind_named

VESSEL_KINDS = tuple(
    kind.name
    for kind in all_kinds().values()
    if any(column.name == "vessel" and column.confidential for column in kind.stored_columns)
)
"""The kinds of input whose rows belong to a vessel."""
CONFIDENTIAL_KINDS = tuple(
    kind.name for kind in all_kinds().values() if any(c.confidential for c in kind.stored_columns)
)
"""Those, and the kinds whose rows name a trip and take their vessel from it."""

_OF_ROWS = ("rows", "totals", "columns")


class Records(NamedTuple):
    """One vessel's rows that no stratum tells apart. The same rows are equal in every version."""

    vessel: str | None
    trip: str | None
    """Given only where no vessel is named."""
    adds: bool = True
    """False for rows that can be read and add nothing, such as a ticket that landed none."""
    content: int = 0


Group = frozenset[Records]


class Use(NamedTuple):
    """One year's records, and the estimates that directly read them."""

    run_id: int
    series: tuple[Any, ...]
    """Uses of one series could be set against each other: one kind, year and set of columns."""
    group: Group
    estimates: frozenset[int]
    is_selection: bool = False
    """True for rows picked from within a stratum, such as its observed vessels'."""


class Vessels:
    """Finds the records that reads select. One query answers for every stratum of a year."""

    def __init__(self, database: Database, reads: Iterable[Input] = ()) -> None:
        """``reads`` are those that it will be asked about, if they are known."""
        self._database, self._batches = database, Batches()
        slices = {part.slice_id: part for read in reads for part in read.slices}
        self._slices = grouped(map(slices.__getitem__, sorted(slices)), lambda part: part.kind)

    def columns(self, reads: Mapping[int, Input]) -> dict[str, list[Any]]:
        """The rows of ``input_vessels`` for new inputs, which are given by their ids."""
        columns: dict[str, list[Any]] = {column.name: [] for column in tables.input_vessels.c}
        for input_id, read in reads.items():
            request = read.request
            if request.type in _OF_ROWS and request.name in VESSEL_KINDS:
                for year, slices in by_year(read.slices).items():
                    if (text := self.behind(request.name, slices, request.terms)) != "[]":
                        for name, value in zip(columns, (input_id, year, text), strict=True):
                            columns[name].append(value)
        return columns

    def behind(self, kind: str, slices: Sequence[Slice], terms: Mapping[str, Any]) -> str:
        """The records that a request selects, as JSON."""
        where, present = terms["where"], tuple(terms.get("present", ()))

        def fetch(batch: Batch) -> list[dict[tuple[Any, ...], str]]:
            rows = self._database.table(_records_by(kind_named(kind), batch, list(where), present))
            return [{row[1:]: row[0] for row in own} for own in split(batch, rows.rows)]

        question = (kind, tuple(where), present)
        found = self._batches.answer(slices, self._slices.get(kind, []), question, fetch)
        wanted = product(*(one if isinstance(one, list) else [one] for one in where.values()))
        return f"[{','.join(filter(None, map(found.get, wanted)))}]"


@lru_cache(4096)
def hull_of(vessel: str) -> str:
    """Two spellings of one vessel must not count as two."""
    return "".join(filter(str.isalnum, vessel.casefold().removeprefix("f/v"))).lstrip("0")


def group_of(text: str) -> Group:
    return frozenset(map(Records._make, json.loads(text)))


def by_year(slices: Sequence[Slice]) -> dict[int | None, list[Slice]]:
    """Each year of a read may be used apart from the others, so each must pass alone."""
    years = grouped(slices, lambda part: part.year)
    return dict(sorted(years.items(), key=lambda pair: pair[0] or 0))


def _records_by(
    kind: Kind, batch: Batch, filters: Sequence[str], present: Sequence[str]
) -> sa.Select[Any]:
    """For each place in the batch and value of the filters: the place, its records, the value."""
    rows = selected(kind, slices_in(batch), {}, present, [*filters, "month"])
    labels = [
        rows.c[column.name]
        for column in kind.stored_columns
        if column.type in ("code", "boolean") or column.choices or column.name == "dimensions"
    ]
    owner = [rows.c.vessel, sa.case((rows.c.vessel.is_(None), rows.c.trip))]
    keys = [*owner, *labels, rows.c.month]
    # Whole numbers add up alike in any order.
    totals = [
        sa.func.sum(sa.func.floor(sa.cast(rows.c[column.name], sa.Double) * 1024))
        for column in kind.stored_columns
        if column.type in ("integer", "number") and column.name != "year"
    ]
    content = sa.func.concat_ws(sa.func.chr(31), *keys, sa.func.count(), *totals)
    adds = sa.func.bool_or(sa.literal_column(f"({kind.adds_when})").is_(sa.true()))
    entry = sa.func.json_array(*owner, adds, sa.func.md5_number_lower(content))
    place = place_in(batch, rows).label("its_place")
    lots = (
        sa.select(place, sa.cast(entry, sa.String).label("record"), *(rows.c[n] for n in filters))
        .where(sa.literal_column(f"({kind.public_when})").is_not(sa.true()))
        .group_by(sa.column(place.name), *keys, *(rows.c[name] for name in filters))
        .subquery()
    )
    at, record, *values = lots.c
    listed = sa.func.array_to_string(sa.func.list_sort(sa.func.list(record)), ",")
    return sa.select(at, listed, *values).group_by(at, *values)


def vessel_reads(database: Database, run_ids: Sequence[int]) -> list[Row]:
    """The runs' reads of vessels' rows, each with the estimates that rest on it."""
    inputs, links = tables.inputs, tables.estimate_inputs
    own = inputs.c["input_id", "run_id", "name", "request"]
    return database.rows(
        sa.select(*own, sa.func.list(links.c.estimate_id).label("estimates"))
        .join(links, links.c.input_id == inputs.c.input_id)
        .where(is_among(inputs.c.run_id, run_ids), inputs.c.name.in_(VESSEL_KINDS))
        .where(inputs.c.type.in_(_OF_ROWS))
        .group_by(*own)
        .order_by(inputs.c.input_id)
    )


def recorded_uses(database: Database, reads: Sequence[Row]) -> list[Use]:
    stored, by_id = tables.input_vessels, {read["input_id"]: read for read in reads}
    statement = sa.select(stored).where(is_among(stored.c.input_id, by_id))
    decoded = cache(group_of)
    uses = []
    for input_id, year, text in database.table(statement.order_by("input_id", "year")).rows:
        read = by_id[input_id]
        kind, terms = kind_named(read["name"]), json.loads(read["request"])
        series = (kind.name, year, *sorted(terms.get("present", ())))
        picks = any(
            column.name in terms["where"] and (column.confidential or column.type == "boolean")
            for column in kind.stored_columns
        )
        uses.append(Use(read["run_id"], series, decoded(text), frozenset(read["estimates"]), picks))
    return uses
