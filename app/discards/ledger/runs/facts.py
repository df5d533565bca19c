"""Answering requests for stored rows, with the digest and the files of each answer."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from discards.ledger.digests import canonical, digest_of
from discards.ledger.runs.doubts import Doubts
from discards.ledger.runs.records import FileRows, Input, Request, Slice
from discards.store.database import Database, is_among
from discards.store.facts import (
    combined_digest,
    row_hash,
    rows_with_codes,
    sum_of_hashes,
    with_dimensions,
)
from discards.store.kind import Kind
from discards.store.kinds import kind_named
from discards.store.result_table import Table
from discards.wording import spans

Expressions = Mapping[str, Any]
"""SQLAlchemy expressions over ``sa.column``s of a kind, by name."""

_Groups = dict[tuple[Any, ...], list[tuple[Any, ...]]]


def slices_digest(slices: Sequence[Slice]) -> str:
    return combined_digest(part.digest for part in slices)


def matches(value: Any, wanted: Any) -> bool:
    return value in wanted if isinstance(wanted, list) else bool(value == wanted)


def selected(
    kind: Kind,
    slices: Sequence[Slice],
    where: Mapping[str, Any],
    present: Sequence[str] = (),
    also: Iterable[str] = (),
) -> sa.Subquery:
    """The rows that a read selects, with a column for each dimension in ``where`` or ``also``."""
    rows = with_dimensions(rows_with_codes(kind), [*where, *present, *also])
    columns = rows.selected_columns
    rows = rows.where(is_among(columns.slice_id, (part.slice_id for part in slices)))
    for name, wanted in where.items():
        options = wanted if isinstance(wanted, list) else [wanted]
        given = [option for option in options if option is not None]
        tests = [columns[name].in_(given)] if given else []
        rows = rows.where(
            sa.or_(sa.false(), *tests, *[columns[name].is_(None)] * (None in options))
        )
    return rows.where(*(columns[name].is_not(None) for name in present)).subquery()


class Facts:
    """Reads given slices. Stored rows never change, so every answer can be kept."""

    def __init__(self, database: Database, small_kinds: Mapping[str, Sequence[Slice]]) -> None:
        """Of ``small_kinds``, every slice is fetched as soon as one is needed."""
        self._database, self._small_kinds = database, small_kinds
        self._doubts = Doubts(database)
        self._rows: dict[tuple[Any, ...], _Groups] = {}
        self._groups: dict[tuple[str, str, tuple[int, ...]], _Groups] = {}
        self._answers: dict[tuple[Request, tuple[int, ...]], tuple[Input, Any]] = {}

    def answer(
        self, request: Request, slices: Sequence[Slice], expressions: Expressions | None = None
    ) -> tuple[Input, Any]:
        key = (request, tuple(part.slice_id for part in slices))
        if key not in self._answers:
            kind, digest = kind_named(request.name), slices_digest(slices)
            # Hashing millions of rows again would cost as much as loading them.
            read = Input(request, digest, digest, slices=tuple(slices))
            found: Any
            if request.type == "doubts":
                found = self._doubts.of(kind, slices, request.terms["by"])
                read.digest, read.slices_digest = digest_of(found), None
            elif not request.is_computed:
                found = (self._select if request.type == "rows" else self._distinct)(kind, read)
            elif expressions is None:
                return read, None
            else:
                method = self._aggregate if request.type == "totals" else self._arrays
                found = method(kind, read, expressions)
            self._answers[key] = read, found
        return self._answers[key]

    def _select(self, kind: Kind, read: Input) -> Table:
        names, rows = self._matching(kind, read)
        read.digest = sum_of_hashes(row[-1] for row in rows)
        load_of = {part.slice_id: part.load_id for part in read.slices}
        lines: dict[int, list[int]] = {}
        for *_, slice_id, line, _ in rows:
            lines.setdefault(load_of[slice_id], []).append(line)
        read.files = tuple(FileRows(load, len(at), spans(at)) for load, at in sorted(lines.items()))
        return Table(names, [row[: len(names)] for row in rows])

    def _distinct(self, kind: Kind, read: Input) -> Table:
        by = read.request.terms["by"]
        if kind.bulk and read.slices:
            source = selected(kind, read.slices, read.request.terms["where"], also=by)
            found = set(self._database.table(sa.select(*source.c[*by]).distinct()).rows)
        else:
            names, matching = self._matching(kind, read)
            places = [names.index(name) for name in by]
            found = {tuple(row[at] for at in places) for row in matching}
        rows = sorted(found, key=lambda row: [(value is None, value) for value in row])
        read.digest = digest_of(rows)
        return Table(by, rows)

    def _arrays(self, kind: Kind, read: Input, columns: Expressions) -> dict[str, Any]:
        import numpy as np

        named = [name for one in columns.values() for name in _columns_in(one)]
        source = selected(kind, read.slices, read.request.terms["where"], also=named)
        labelled = [one.label(name) for name, one in columns.items()]
        origin = [source.c[name].label(f"its {name}") for name in ("slice_id", "line")]
        result = self._database.execute(sa.select(*labelled, *origin))
        found: dict[str, Any] = self._database.driver.fetchnumpy()
        result.close()
        slice_ids, lines = found.pop("its slice_id"), found.pop("its line")
        files = []
        for load, ids in _by_load(read.slices).items():
            if len(own := lines[np.isin(slice_ids, ids)]):
                files.append(_file_rows(load, len(own), int(own.min()), int(own.max())))
        read.files = tuple(files)
        places = slice_ids << 32 | lines
        if np.all(places[:-1] <= places[1:]):
            return found
        order = np.argsort(places, kind="stable")
        return {name: values[order] for name, values in found.items()}

    def _aggregate(self, kind: Kind, read: Input, sums: Expressions) -> Table:
        terms, slices = read.request.terms, read.slices
        columns = [*terms["by"], *sums]
        if not slices:
            return Table(columns, [])
        # One query answers for every stratum: filters on one value become its leading groups.
        single, lists = _split(terms.pop("where"))
        question = canonical([list(single), lists, terms])
        key = (kind.name, question, tuple(part.slice_id for part in slices))
        if key not in self._groups:
            keys = [*single, *terms["by"]]
            named = [*keys, *(name for one in sums.values() for name in _columns_in(one))]
            source = selected(kind, slices, lists, terms.get("present", ()), named)
            self._groups[key] = self._group(source, slices, keys, len(single), sums)
        rows = self._groups[key].get(tuple(single.values()), [])
        files = []
        for at, load in enumerate(_by_load(slices)):
            start = len(columns) + 3 * at
            if extents := [row[start : start + 3] for row in rows if row[start]]:
                counts, lows, highs = zip(*extents, strict=True)
                files.append(_file_rows(load, sum(counts), min(lows), max(highs)))
        read.files = tuple(files)
        return Table(columns, [row[: len(columns)] for row in rows] if files else [])

    def _group(
        self,
        source: sa.Subquery,
        slices: Sequence[Slice],
        by: Sequence[str],
        leading: int,
        sums: Expressions,
    ) -> _Groups:
        """Totals by the leading columns. Each row ends with every load's count and extent."""
        keys = [source.c[name] for name in by]
        cells: list[Any] = [*keys, *sums.values()]
        for ids in _by_load(slices).values():
            extent = (sa.func.count, sa.func.min, sa.func.max)
            cells += [one(source.c.line).filter(is_among(source.c.slice_id, ids)) for one in extent]
        labelled = [cell.label(f"cell_{at}") for at, cell in enumerate(cells)]
        groups: _Groups = {}
        for row in self._database.table(sa.select(*labelled).group_by(*keys).order_by(*keys)).rows:
            groups.setdefault(row[:leading], []).append(row[leading:])
        return groups

    def _matching(self, kind: Kind, read: Input) -> tuple[list[str], list[tuple[Any, ...]]]:
        """Columns, and rows in the order of their content that end in slice, line and hash."""
        terms = read.request.terms
        names = [column.name for column in kind.stored_columns]
        asked = {
            name for part in ("where", "present", "also", "by") for name in terms.get(part, ())
        }
        names += sorted(asked - set(names))
        single, lists = _split(terms["where"])
        groups = self._indexed(kind, read.slices, tuple(names), tuple(single))
        rows = groups.get(tuple(single.values()), [])
        for name, wanted in lists.items():
            at = names.index(name)
            rows = [row for row in rows if row[at] in wanted]
        for name in terms.get("present", ()):
            at = names.index(name)
            rows = [row for row in rows if row[at] is not None]
        return names, rows

    def _indexed(
        self, kind: Kind, slices: Sequence[Slice], names: tuple[str, ...], by: tuple[str, ...]
    ) -> _Groups:
        """The slices' rows, fetched once, by their values in some columns."""
        key = (names, by, tuple(part.slice_id for part in slices))
        if slices and key not in self._rows:
            if by:
                places = [names.index(name) for name in by]
                groups: _Groups = {}
                for row in self._indexed(kind, slices, names, ())[()]:
                    groups.setdefault(tuple(row[at] for at in places), []).append(row)
            elif len(every := self._small_kinds.get(kind.name, ())) > len(slices):
                wanted, rows = set(key[2]), self._indexed(kind, every, names, ())[()]
                groups = {(): [row for row in rows if row[-3] in wanted]}
            else:
                source = selected(kind, slices, {}, also=names)
                columns = source.c[*names, "slice_id", "line"]
                statement = sa.select(*columns, row_hash(kind, source)).order_by(*columns)
                groups = {(): self._database.table(statement).rows}
            self._rows[key] = groups
        return self._rows.get(key, {})


def _columns_in(expression: Any) -> list[str]:
    found = sa.sql.visitors.iterate(expression)
    return [one.name for one in found if isinstance(one, sa.ColumnClause) and not one.is_literal]


def _by_load(slices: Sequence[Slice]) -> dict[int, list[int]]:
    ids: dict[int, list[int]] = {}
    for part in slices:
        ids.setdefault(part.load_id, []).append(part.slice_id)
    return dict(sorted(ids.items()))


def _split(where: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The filters on one value, and those on a list."""
    lists = {name: wanted for name, wanted in where.items() if isinstance(wanted, list)}
    return {name: wanted for name, wanted in where.items() if name not in lists}, lists


def _file_rows(load_id: int, count: int, low: int, high: int) -> FileRows:
    lines = f"{low}-{high}" if high - low + 1 == count else f"within {low}-{high}"
    return FileRows(load_id, count, str(low) if low == high else lines)
