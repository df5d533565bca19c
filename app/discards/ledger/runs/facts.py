"""Answering requests for stored rows, with the digest and the files of each answer."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any

import sqlalchemy as sa

from discards.grouping import grouped
from discards.ledger.digests import canonical, digest_of
from discards.ledger.runs.batches import Batch, Batches, ids_of, place_in, slices_in, split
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

_Rows = list[tuple[Any, ...]]
_Groups = dict[tuple[Any, ...], _Rows]
_Ask = Callable[[Hashable, Callable[[Batch], Iterable[Any]]], Any]
"""``Batches.answer``, for the slices of one read."""


def slices_digest(slices: Sequence[Slice]) -> str:
    return combined_digest(part.digest for part in slices)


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

    def __init__(self, database: Database) -> None:
        self._database = database
        self._doubts = Doubts(database)
        self._batches = Batches()
        self._answers: dict[tuple[Request, tuple[int, ...]], tuple[Input, Any]] = {}

    def answer(
        self,
        request: Request,
        slices: Sequence[Slice],
        beside: Sequence[Slice],
        expressions: Expressions | None,
    ) -> tuple[Input, Any]:
        """``beside`` are all the kind's slices in force, which are likely to be asked the same."""
        key = (request, ids_of(slices))
        if key not in self._answers:
            kind, digest = kind_named(request.name), slices_digest(slices)
            # Hashing millions of rows again would cost as much as loading them.
            read = Input(request, digest, digest, slices=tuple(slices))
            ask = partial(self._batches.answer, slices, beside)
            found: Any
            if request.type == "doubts":
                found = self._doubts.of(kind, slices, request.terms["by"])
                read.digest, read.slices_digest = digest_of(found), None
            elif not request.is_computed:
                found = (self._select if request.type == "rows" else self._distinct)(
                    kind, read, ask
                )
            elif expressions is None:
                return read, None
            else:
                method = self._aggregate if request.type == "totals" else self._arrays
                found = method(kind, read, ask, expressions)
            self._answers[key] = read, found
        return self._answers[key]

    def _select(self, kind: Kind, read: Input, ask: _Ask) -> Table:
        names, rows = self._matching(kind, read, ask)
        read.digest = sum_of_hashes(row[-1] for row in rows)
        load_of = {part.slice_id: part.load_id for part in read.slices}
        lines: dict[int, list[int]] = {}
        for *_, slice_id, line, _ in rows:
            lines.setdefault(load_of[slice_id], []).append(line)
        read.files = tuple(FileRows(load, len(at), spans(at)) for load, at in sorted(lines.items()))
        return Table(names, [row[: len(names)] for row in rows])

    def _distinct(self, kind: Kind, read: Input, ask: _Ask) -> Table:
        terms = read.request.terms
        by = terms["by"]

        def fetch(batch: Batch) -> list[_Rows]:
            source = selected(kind, slices_in(batch), terms["where"], also=by)
            statement = sa.select(place_in(batch, source), *source.c[*by]).distinct()
            return split(batch, self._database.table(statement).rows)

        if kind.bulk and read.slices:
            found = set(ask(_question(read.request, terms), fetch))
        else:
            names, matching = self._matching(kind, read, ask)
            places = [names.index(name) for name in by]
            found = {tuple(row[at] for at in places) for row in matching}
        rows = sorted(found, key=lambda row: [(value is None, value) for value in row])
        read.digest = digest_of(rows)
        return Table(by, rows)

    def _arrays(self, kind: Kind, read: Input, ask: _Ask, columns: Expressions) -> dict[str, Any]:
        import numpy as np

        terms = read.request.terms
        fetch = partial(self._fetch_arrays, kind, terms["where"], columns)
        found = dict(ask(_question(read.request, terms), fetch))
        slice_ids, lines = found.pop("its slice_id"), found.pop("its line")
        files = []
        for load, ids in _by_load(read.slices).items():
            if len(own := lines[np.isin(slice_ids, ids)]):
                files.append(_file_rows(load, len(own), int(own.min()), int(own.max())))
        read.files = tuple(files)
        return found

    def _fetch_arrays(
        self, kind: Kind, where: Mapping[str, Any], columns: Expressions, batch: Batch
    ) -> Iterator[dict[str, Any]]:
        import numpy as np

        named = [name for one in columns.values() for name in _columns_in(one)]
        source = selected(kind, slices_in(batch), where, also=named)
        labelled = [one.label(name) for name, one in columns.items()]
        origin = [source.c[name].label(f"its {name}") for name in ("slice_id", "line")]
        result = self._database.execute(sa.select(*labelled, *origin))
        found: dict[str, Any] = self._database.driver.fetchnumpy()
        result.close()
        places = found["its slice_id"] << 32 | found["its line"]
        if len(batch) == 1 and np.all(places[:-1] <= places[1:]):
            yield found
            return
        order = np.argsort(places, kind="stable")
        slice_ids = found["its slice_id"][order]
        for slices in batch:
            rows = order[np.isin(slice_ids, ids_of(slices))]
            own = {name: values[rows] for name, values in found.items()}
            # As if fetched alone: DuckDB masks only a column that has a blank.
            yield {n: v if np.ma.is_masked(v) else np.ma.getdata(v) for n, v in own.items()}

    def _aggregate(self, kind: Kind, read: Input, ask: _Ask, sums: Expressions) -> Table:
        terms = read.request.terms
        columns = [*terms["by"], *sums]
        if not read.slices:
            return Table(columns, [])
        # One query answers for every stratum: filters on one value become its leading groups.
        single, lists = _split(terms["where"])
        terms |= {"where": lists, "leading": list(single)}
        groups = ask(_question(read.request, terms), partial(self._group, kind, terms, sums))
        rows = groups.get(tuple(single.values()), [])
        files = []
        for at, load in enumerate(_by_load(read.slices)):
            start = len(columns) + 3 * at
            if extents := [row[start : start + 3] for row in rows if row[start]]:
                counts, lows, highs = zip(*extents, strict=True)
                files.append(_file_rows(load, sum(counts), min(lows), max(highs)))
        read.files = tuple(files)
        return Table(columns, [row[: len(columns)] for row in rows])

    def _group(
        self, kind: Kind, terms: Mapping[str, Any], sums: Expressions, batch: Batch
    ) -> list[_Groups]:
        """Totals by the leading columns. Each row ends with its loads' counts and extents."""
        by, leading = [*terms["leading"], *terms["by"]], len(terms["leading"])
        named = [*by, *(name for one in sums.values() for name in _columns_in(one))]
        source = selected(kind, slices_in(batch), terms["where"], terms.get("present", ()), named)
        cells = [place_in(batch, source), *(source.c[name] for name in by), *sums.values()]
        loads = list(zip_longest(*(_by_load(own).values() for own in batch), fillvalue=()))
        for of_each in loads:
            extent = [one(source.c.line) for one in (sa.func.count, sa.func.min, sa.func.max)]
            is_of_load = is_among(source.c.slice_id, (one for ids in of_each for one in ids))
            cells += [one.filter(is_of_load) for one in extent] if len(loads) > 1 else extent
        labelled = [cell.label(f"cell_{at}") for at, cell in enumerate(cells)]
        keys: list[Any] = [sa.column(cell.name) for cell in labelled[: len(by) + 1]]
        statement = sa.select(*labelled).select_from(source).group_by(*keys).order_by(*keys)
        found: list[_Groups] = [{} for _ in batch]
        for row in self._database.table(statement).rows:
            found[row[0]].setdefault(row[1 : leading + 1], []).append(row[leading + 1 :])
        return found

    def _matching(self, kind: Kind, read: Input, ask: _Ask) -> tuple[list[str], _Rows]:
        """Columns, and rows in the order of their content that end in slice, line and hash."""
        terms = read.request.terms
        names = [column.name for column in kind.stored_columns]
        asked = {
            name for part in ("where", "present", "also", "by") for name in terms.get(part, ())
        }
        names += sorted(asked - set(names))
        if not read.slices:
            return names, []
        single, lists = _split(terms["where"])
        rows, indexes = ask((kind.name, *names), partial(self._fetch_rows, kind, names))
        if (by := tuple(single)) not in indexes:
            places = [names.index(name) for name in by]
            indexes[by] = grouped(rows, lambda row: tuple([row[at] for at in places]))
        rows = indexes[by].get(tuple(single.values()), [])
        for name, wanted in lists.items():
            at = names.index(name)
            rows = [row for row in rows if row[at] in wanted]
        for name in terms.get("present", ()):
            at = names.index(name)
            rows = [row for row in rows if row[at] is not None]
        return names, rows

    def _fetch_rows(
        self, kind: Kind, names: Sequence[str], batch: Batch
    ) -> list[tuple[_Rows, dict[tuple[str, ...], _Groups]]]:
        """The slices' rows, with room for their indexes by some columns."""
        source = selected(kind, slices_in(batch), {}, also=names)
        columns = source.c[*names, "slice_id", "line"]
        statement = sa.select(place_in(batch, source), *columns, row_hash(kind, source))
        found = self._database.table(statement.order_by(*columns)).rows
        return [(rows, {}) for rows in split(batch, found)]


def _question(request: Request, terms: Mapping[str, Any]) -> Hashable:
    """What is asked, whatever the years."""
    return request.type, request.name, canonical({**terms, "years": None})


def _columns_in(expression: Any) -> list[str]:
    found = sa.sql.visitors.iterate(expression)
    return [one.name for one in found if isinstance(one, sa.ColumnClause) and not one.is_literal]


def _by_load(slices: Sequence[Slice]) -> dict[int, list[int]]:
    loads = grouped(slices, lambda part: part.load_id)
    return {load: [part.slice_id for part in loads[load]] for load in sorted(loads)}


def _split(where: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The filters on one value, and those on a list."""
    lists = {name: wanted for name, wanted in where.items() if isinstance(wanted, list)}
    return {name: wanted for name, wanted in where.items() if name not in lists}, lists


def _file_rows(load_id: int, count: int, low: int, high: int) -> FileRows:
    lines = f"{low}-{high}" if high - low + 1 == count else f"within {low}-{high}"
    return FileRows(load_id, count, str(low) if low == high else lines)
