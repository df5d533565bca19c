"""Putting one question to many years in one query: planning it costs more than small years do."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import Any, TypeVar

import sqlalchemy as sa

from discards.grouping import grouped
from discards.ledger.runs.records import Slice
from discards.store.database import as_list

T = TypeVar("T")
Batch = Sequence[Sequence[Slice]]
"""Sets of slices, each of which gets an answer of its own."""
_Ids = tuple[int, ...]

_MOST_ROWS = 100_000


class Batches:
    """Stored rows never change, so every answer is kept."""

    def __init__(self) -> None:
        self._answers: dict[Hashable, dict[_Ids, Any]] = {}

    def answer(
        self,
        slices: Sequence[Slice],
        beside: Sequence[Slice],
        question: Hashable,
        fetch: Callable[[Batch], Iterable[T]],
    ) -> T:
        """A question that comes up for a second year is put to the years ``beside`` it as well."""
        known: dict[_Ids, T] = self._answers.setdefault(question, {})
        if (key := ids_of(slices)) not in known:
            batch = [slices, *(_other_years(slices, beside, known) if known else ())]
            known.update(zip(map(ids_of, batch), fetch(batch), strict=True))
        return known[key]


def ids_of(slices: Sequence[Slice]) -> _Ids:
    return tuple(sorted([part.slice_id for part in slices]))


def slices_in(batch: Batch) -> list[Slice]:
    return [part for own in batch for part in own]


def place_in(batch: Batch, rows: sa.FromClause) -> sa.ColumnElement[Any]:
    """Which set of the batch each row is in."""
    if len(batch) == 1:
        return sa.literal_column("0::INTEGER")
    places = {part.slice_id: at for at, own in enumerate(batch) for part in own}
    found = sa.func.list_position(as_list(places), rows.c.slice_id)
    return sa.func.list_extract(as_list(places.values()), found)


def split(batch: Batch, rows: Iterable[tuple[Any, ...]]) -> list[list[tuple[Any, ...]]]:
    """Rows that start with ``place_in``, by that and without it."""
    found: list[list[tuple[Any, ...]]] = [[] for _ in batch]
    for row in rows:
        found[row[0]].append(row[1:])
    return found


def _other_years(slices: Sequence[Slice], beside: Sequence[Slice], known: Container[_Ids]) -> Batch:
    """Those not yet answered, as far as the query stays small."""
    if len(years := {part.year for part in slices}) != 1 or None in years:
        return []
    others, room = [], _MOST_ROWS - sum(part.row_count for part in slices)
    for year, own in grouped(beside, lambda part: part.year).items():
        size = sum(part.row_count for part in own)
        if year not in years and ids_of(own) not in known and size <= room:
            others.append(own)
            room -= size
    return others
