"""How the slices of a load meet those in force, and storing them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import sqlalchemy as sa

from discards.intake.body import FIRST_LINES
from discards.intake.staging import ROWS, Staging
from discards.ledger.digests import canonical
from discards.ledger.loads.nesting import NESTING, yielding_areas
from discards.store import tables
from discards.store.database import Row, is_among
from discards.store.facts import combined_digest, digest_sums, rows_with_codes, slice_digests
from discards.store.views import current_slices

Mode = Literal["replace", "append"] | None
Aggregate = Callable[[sa.ColumnElement[Any]], sa.ColumnElement[Any]]


@dataclass
class Arrival:
    """One slice of one file."""

    file: int
    values: dict[str, Any]
    key: str
    row_count: int
    digest: str
    line_digest: str
    action: str = "add"
    meets: list[Row] = field(default_factory=list)
    """The slices in force that have the same key."""
    earlier_file: int | None = None
    """A file before this one in the load that has the slice too."""
    is_unopposed: bool = False
    """True if it replaces only what a layout supplied, which needs no --replace."""


def slice_text(values: dict[str, Any]) -> str:
    """The year first, whatever the order of ``values``."""
    names = sorted(values, key=lambda name: (name != "year", name))
    given = [f"{name} {values[name]}" for name in names if values[name] is not None]
    return ", ".join(given) or f"no {' or '.join(names)}"


class Slicing:
    """Without a mode, a slice that differs is planned as a replacement, to be refused."""

    def __init__(self, staging: Staging, mode: Mode, asked: Sequence[str] = ()) -> None:
        """``asked`` holds the further dimensions that the user has asked to keep."""
        self._mode, self._asked = mode, asked
        self.staging, self.database, self.kind = staging, staging.database, staging.kind
        self._fishery = staging.vocabulary.codes.fishery
        names = [
            "_file",
            "_row",
            "sheet",
            "line",
            *(column.name for column in staging.kind_with_dimensions.columns),
        ]
        self._typed = sa.table(ROWS, *map(sa.column, names))
        self.in_force = self.database.rows(
            sa.select(current_slices)
            .filter_by(fishery=self._fishery.code, kind=self.kind.name)
            .order_by("slice_id")
        )
        stored: dict[str, list[Row]] = {}
        for row in self.in_force:
            stored.setdefault(row["slice_key"], []).append(row)
        self.arrivals = self._arrivals(self._typed)
        seen: dict[str, list[Arrival]] = {}
        for arrival in self.arrivals:
            earlier = seen.setdefault(arrival.key, [])
            arrival.meets = stored.get(arrival.key, [])
            arrival.earlier_file = earlier[0].file if earlier else None
            arrival.action = _action(arrival, earlier, mode)
            if arrival.meets and arrival.action != "unchanged" and self._is_stored_plain(arrival):
                arrival.action = "unchanged"
                remarks, plain = staging.files[arrival.file].remarks, self._plain_remark()
                remarks += [plain] * (plain not in remarks)
            elif arrival.action == "replace":
                arrival.is_unopposed = arrival.values.get("area") in self._yielding
            earlier.append(arrival)

    @property
    def changes(self) -> list[Arrival]:
        return [arrival for arrival in self.arrivals if arrival.action != "unchanged"]

    @property
    def kept(self) -> list[Row]:
        """The slices that will still be in force after the load."""
        gone = {arrival.key for arrival in self.arrivals if arrival.action == "replace"}
        return [row for row in self.in_force if row["slice_key"] not in gone]

    def incoming(self) -> str:
        """A SELECT of the typed rows that are to be stored, for the kind's checks."""
        if len(self.changes) == len(self.arrivals):
            return f"FROM {ROWS}"
        return self.database.text_of(self.typed_rows())

    def standing(self) -> str | None:
        """The same, of the stored rows that stay in force."""
        if not self.kept:
            return None
        rows = self.rows_of(self.kept).add_columns(tables.FACT_TABLES[self.kind.name].c.row_id)
        for column in self.staging.kind_with_dimensions.columns[len(self.kind.columns) :]:
            value = sa.func.json_extract_string(rows.selected_columns.dimensions, column.dimension)
            rows = rows.add_columns(value.label(column.name))
        return self.database.text_of(rows)

    def unchanged_rows(self) -> list[tuple[Any, ...]]:
        """File, sheet, count and first lines of the rows that are stored already."""
        place = self._typed.c["_file", "sheet"]
        first_lines = sa.func.min(self._typed.c.line, sa.literal_column(str(FIRST_LINES)))
        return self.database.table(
            sa.select(*place, sa.func.count(), first_lines)
            .outerjoin(self._changing, self._same_slice())
            .where(self._changing.c.position.is_(None))
            .group_by(*place)
            .order_by(*place)
        ).rows

    def repeated_by_appending(self) -> list[Arrival]:
        """Appended slices that hold every earlier row again, as a season-to-date file does."""
        appended = [one for one in self.changes if one.action == "append"]
        if not appended:
            return []
        met = self.rows_of([row for one in appended for row in one.meets]).subquery()
        names = [column.name for column in self.kind.stored_columns]
        # Rows that were stored without further dimensions may come again with them.
        if "dimensions" in names and any(one.meets for one in appended):
            filled = self.database.execute(sa.select(sa.func.count(met.c.dimensions))).scalar()
            names = [name for name in names if filled or name != "dimensions"]
        incoming = self.typed_rows().with_only_columns(*(self._typed.c[name] for name in names))
        not_repeated = {}
        for file in {one.file for one in appended}:
            earlier = sa.union_all(
                incoming.where(self._typed.c["_file"] < file),
                sa.select(*(met.c[name] for name in names)),
            )
            left = sa.except_all(earlier, incoming.where(self._typed.c["_file"] == file)).subquery()
            keys = sa.select(*(left.c[name] for name in self.kind.slice)).distinct()
            not_repeated[file] = self.database.rows(keys)
        return [one for one in appended if one.values not in not_repeated[one.file]]

    def store(self, load_ids: dict[int, int]) -> None:
        """Store the slices of the files that have a load, and the rows of those that are new."""
        first = self.database.next_id(tables.slices)
        own = ("action", "row_count", "digest", "line_digest")
        self.database.insert(
            tables.slices,
            [
                {"slice_id": first + at, "load_id": load_ids[one.file], "slice_key": one.key}
                | {"year": one.values.get("year")}
                | {name: getattr(one, name) for name in own}
                for at, one in enumerate(self._recorded())
            ],
        )
        table, typed = tables.FACT_TABLES[self.kind.name], self._typed
        source: sa.FromClause = typed
        position: sa.ColumnElement[int] = sa.literal(0)
        if len(self.arrivals) > 1:
            source, position = (
                typed.join(self._changing, self._same_slice()),
                self._changing.c.position,
            )
        cells: dict[str, Any] = {
            "row_id": typed.c["_row"] + self.database.next_id(table),
            "slice_id": position + first,
            "sheet": typed.c.sheet,
            "line": typed.c.line,
        }
        varying = self.staging.varying
        for column in self.kind.stored_columns:
            cell: sa.ColumnElement[Any] = typed.c[column.name]
            if column.name not in varying and column.default is None:
                # Even a join on nothing but blanks takes time, for millions of rows.
                continue
            if column.type == "code":
                listed = (
                    sa.select(*tables.codes.c["code", "code_id"])
                    .filter_by(fishery_id=self._fishery.fishery_id, dimension=column.code_list)
                    .subquery()
                )
                source, cell = source.outerjoin(listed, listed.c.code == cell), listed.c.code_id
            cells[column.stored_name] = cell
        rows = sa.select(*cells.values()).select_from(source)
        self.database.execute(sa.insert(table).from_select(list(cells), rows))
        new_rows = sa.select(sa.func.count()).where(table.c.slice_id >= first)
        stored = self.database.execute(new_rows).scalar()
        if stored != (expected := sum(arrival.row_count for arrival in self.changes)):
            raise RuntimeError(f"{expected} rows were to be stored, and {stored} were")

    def typed_rows(self) -> sa.Select[Any]:
        """The rows that are to be stored."""
        rows = sa.select(self._typed)
        if len(self.changes) == len(self.arrivals):
            return rows
        return rows.select_from(self._typed.join(self._changing, self._same_slice()))

    def aggregated(
        self, stored: Sequence[Row], names: Sequence[str], aggregate: Aggregate
    ) -> tuple[dict[int, Row], dict[tuple[Any, ...], Row]]:
        """Of these columns: in stored slices by id, and in those that change by their values."""

        def by(keys: Sequence[str], select: sa.Select[Any]) -> dict[tuple[Any, ...], Row]:
            rows = select.subquery()
            groups = [rows.c[key] for key in keys]
            cells = [aggregate(rows.c[name]).label(name) for name in names]
            found = self.database.rows(sa.select(*groups, *cells).group_by(*groups))
            return {tuple(row[key] for key in keys): {n: row[n] for n in names} for row in found}

        before = {key[0]: row for key, row in by(["slice_id"], self.rows_of(stored)).items()}
        return before, by(self.kind.slice, self.typed_rows())

    def rows_of(self, slices: Sequence[Row]) -> sa.Select[Any]:
        rows = rows_with_codes(self.kind)
        ids = [row["slice_id"] for row in slices]
        return rows.where(is_among(rows.selected_columns.slice_id, ids))

    def _recorded(self) -> list[Arrival]:
        """A file in which nothing is new leaves no record."""
        files = {arrival.file for arrival in self.changes}
        return [arrival for arrival in self.arrivals if arrival.file in files]

    def _arrivals(self, rows: sa.FromClause) -> list[Arrival]:
        names = self.kind.slice
        sums = digest_sums(self.kind, rows, "_file", *names).order_by("_file", *names)
        # A column that a kind has gained leaves the keys of its earlier slices as they were.
        added = [name for name in names if self.kind.column(name).since]
        arrivals = []
        for row in self.database.rows(sums):
            values = {name: row[name] for name in names}
            key = canonical({k: v for k, v in values.items() if v is not None or k not in added})
            digests = slice_digests(row["high_sum"], row["low_sum"], row["line_sum"])
            arrivals.append(Arrival(row["_file"], values, key, row["row_count"], *digests))
        return arrivals

    def _is_stored_plain(self, arrival: Arrival) -> bool:
        """Whether it is stored already, but for columns that an earlier release did not keep."""
        if self._asked or self._mode == "replace" or not self._gained:
            return False
        plain = replace(self._plain[arrival.file, arrival.key], meets=arrival.meets)
        return _action(plain, [], self._mode) == "unchanged"

    def _plain_remark(self) -> str:
        further = [name for file in self.staging.files for name in file.dimensions]
        names = dict.fromkeys(name for name in (*self._gained, *further) if name != "dimensions")
        return f"Its rows are stored without {', '.join(names)}. --replace stores those too."

    @cached_property
    def _gained(self) -> list[str]:
        given = self.staging.given
        given |= {"dimensions"} if any(file.dimensions for file in self.staging.files) else set()
        added = [column.name for column in self.kind.stored_columns if column.since]
        return [
            name for name in added if name in given and name not in (*self.kind.slice, "species")
        ]

    @cached_property
    def _plain(self) -> dict[tuple[int, str], Arrival]:
        cells = [sa.null().label(c.name) if c.name in self._gained else c for c in self._typed.c]
        return {(one.file, one.key): one for one in self._arrivals(sa.select(*cells).subquery())}

    @cached_property
    def _yielding(self) -> set[str]:
        return (
            yielding_areas(self.staging, self._typed) if self.kind.name == NESTING.kind else set()
        )

    @cached_property
    def _changing(self) -> sa.Table:
        """A table of the slices that change, by their place among those to be recorded."""
        keys = [
            sa.Column(name, sa.BigInteger if self.kind.column(name).type == "integer" else sa.Text)
            for name in self.kind.slice
        ]
        own = [sa.Column("position", sa.BigInteger), sa.Column("_file", sa.Integer)]
        table = sa.Table("load_slices", sa.MetaData(), *own, *keys, prefixes=["OR REPLACE TEMP"])
        self.database.execute(sa.schema.CreateTable(table))
        self.database.insert(
            table,
            [
                {"position": at, "_file": one.file, **one.values}
                for at, one in enumerate(self._recorded())
                if one.action != "unchanged"
            ],
        )
        return table

    def _same_slice(self) -> sa.ColumnElement[bool]:
        typed, changing = self._typed.c, self._changing.c
        same = [typed[name].is_not_distinct_from(changing[name]) for name in self.kind.slice]
        return sa.and_(typed["_file"] == changing["_file"], *same)


def _action(arrival: Arrival, earlier: Sequence[Arrival], mode: Mode) -> str:
    digests = [row["digest"] for row in arrival.meets] + [one.digest for one in earlier]
    if not digests:
        return "add"
    # Loading again one of the files that were appended changes nothing, unless it is to replace.
    if arrival.digest == combined_digest(digests) or (
        mode != "replace" and arrival.digest in digests
    ):
        return "unchanged"
    return "append" if mode == "append" else "replace"
