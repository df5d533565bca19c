"""The chain: each change ends in a seal, with digests of the rows it added and of the seal before.

A row is placed by the first column of its table, which only grows. What has a digest of its own
is sealed through that: facts through their slices, results through their runs, and a file's bytes
through its load.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa

from discards.store import tables
from discards.store.logs import new_stamp

SEALED = (
    tables.events,
    tables.fisheries,
    tables.codes,
    tables.loads,
    tables.set_aside_rows,
    tables.warnings,
    tables.slices,
    tables.assumptions,
    tables.withdrawals,
    tables.runs,
    tables.releases,
    tables.release_runs,
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Part(NamedTuple):
    """Rows to be sealed. Their first column is the key of the table that ``grows_with`` names."""

    rows: sa.Select[*tuple[Any, ...]]
    grows_with: str


class Extent(NamedTuple):
    """How far a ledger has grown."""

    last_keys: Mapping[str, int]
    seasons: Mapping[str, int]
    """The month in which each fishery's season starts: the one thing that is ever updated."""


NOTHING = Extent({}, {})


def parts(kinds: Iterable[str]) -> dict[str, Part]:
    """What is sealed, by the name of its table, with the facts of these kinds."""
    return _ledger_parts() | {tables.FACT_TABLES[kind].name: _fact_part(kind) for kind in kinds}


@cache
def _ledger_parts() -> dict[str, Part]:
    found = {
        table.name: Part(
            sa.select(*(one for one in table.c if one.name != "season_start_month")), table.name
        )
        for table in SEALED
    }
    loads, files, chunks = tables.loads, tables.files, tables.file_chunks
    found[files.name] = Part(sa.select(loads.c.load_id, files.c.byte_count).join(files), loads.name)
    found[chunks.name] = Part(
        sa.select(loads.c.load_id, *chunks.c["position", "compression"]).join(
            chunks, chunks.c.sha256 == loads.c.sha256
        ),
        loads.name,
    )
    return found


@cache
def _fact_part(kind: str) -> Part:
    """Only what a slice's own digests leave out: they have codes as text, and no row's place."""
    facts = tables.FACT_TABLES[kind]
    origin = facts.c["slice_id", "sheet"]
    ids = [one for one in facts.c if one.name.endswith("_id") and one.name != "slice_id"]
    summed = [facts.c.line, *(one for one in ids if isinstance(one.type, sa.Integer))]
    sums = [sa.func.sum(one).label(one.name) for one in summed]
    return Part(sa.select(*origin, *sums).group_by(*origin), tables.slices.name)


@cache
def _last_keys() -> sa.CompoundSelect[*tuple[Any, ...]]:
    return sa.union_all(*(sa.select(sa.literal(one.name), sa.func.max(one.c[0])) for one in SEALED))


def extent(connection: sa.Connection) -> Extent:
    keys = connection.execute(_last_keys()).all()
    months = connection.execute(sa.select(*tables.fisheries.c["code", "season_start_month"])).all()
    return Extent({name: key or 0 for name, key in keys}, {code: month for code, month in months})  # noqa: C416


def seal(connection: sa.Connection, file: Path, before: Extent, definitions: str = "") -> bool:
    """Seal what has been added since ``before``, if anything has, and say whether it had.

    So a row that was slipped in between two commands is under no seal. ``definitions`` is
    the digest of the tables and views, given when they are made or upgraded.
    """
    now = extent(connection)
    spans = {
        name: (before.last_keys.get(name, 0) + 1, last)
        for name, last in now.last_keys.items()
        if last > before.last_keys.get(name, 0)
    }
    kinds: Sequence[str] = ()
    if span := spans.get(tables.loads.name):
        loaded = sa.select(tables.loads.c.kind).where(tables.loads.c.load_id.between(*span))
        kinds = connection.execute(loaded.distinct()).scalars().all()
    sealed = {}
    for name, part in parts(tables.FACT_TABLES.keys() & kinds).items():
        if span := spans.get(part.grows_with):
            new = part.rows.where(part.rows.selected_columns[0].between(*span))
            if rows := connection.execute(new).all():
                keys = [row[0] for row in rows]
                sealed[name] = [min(keys), max(keys), rows_digest(rows)]
    seasons = dict(now.seasons.items() - before.seasons.items())
    contents = {"rows": sealed, "seasons": seasons, "definitions": definitions}
    contents = {name: held for name, held in contents.items() if held}
    if not contents:
        return False
    last_id, previous = last_seal(connection)
    text, stamp = json.dumps(contents, sort_keys=True), new_stamp(file, previous)
    row = (last_id + 1, text, stamp, seal_digest(last_id + 1, text, stamp))
    connection.execute(sa.insert(tables.seals).values(row))
    return True


def last_seal(connection: sa.Connection) -> tuple[int, str]:
    seal_id, digest = tables.seals.c["seal_id", "digest"]
    last = sa.select(sa.func.max(seal_id), sa.func.arg_max(digest, seal_id))
    position, found = connection.execute(last).one()
    return position or 0, found or ""


def seal_digest(seal_id: int, contents: str, stamp: str) -> str:
    return _digest([seal_id, contents, stamp])


def rows_digest(rows: Iterable[sa.Row[*tuple[Any, ...]]]) -> str:
    """Blanks are left out, so that a column added by a later release changes no digest."""
    filled = (
        {name: cell for name, cell in row._asdict().items() if cell is not None} for row in rows
    )
    return _digest(sorted(json.dumps(row, sort_keys=True, default=_spelled) for row in filled))


def event_digest(event: Mapping[str, Any]) -> str:
    microseconds = _spelled(event["recorded_at"])
    said = [event["event_id"], event["action"], event["recorded_by"], microseconds, event["note"]]
    text = "\x1f".join(str(part) for part in said if part is not None)
    return hashlib.sha256(text.encode()).hexdigest()


def _spelled(cell: object) -> int | str:
    """A time is the same in every time zone."""
    return (cell - _EPOCH) // timedelta(microseconds=1) if isinstance(cell, datetime) else str(cell)


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
