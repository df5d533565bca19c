"""The digest of all that a run stored."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import groupby
from typing import Any

import sqlalchemy as sa

from discards.ledger.digests import canonical, digest_of
from discards.store import tables
from discards.store.database import Database, Row, is_among

Columns = dict[str, list[Any]]

FORM = 2
_FIRST_PARTS = (
    tables.runs,
    tables.run_notes,
    tables.estimates,
    tables.inputs,
    tables.input_files,
    tables.input_estimates,
    tables.estimate_inputs,
    tables.operands,
)
PARTS = (
    *_FIRST_PARTS,
    tables.run_gaps,
    tables.error_sources,
    tables.error_terms,
    tables.estimate_errors,
    tables.annual_errors,
    tables.input_vessels,
)
"""The tables that hold a run, parents first. Each is digested in the order of its columns."""


def digest_of_parts(parts: Mapping[str, Columns]) -> str:
    """Blank columns are left out, so that one added by a later release changes no digest."""
    import numpy as np

    digest = hashlib.sha256()
    for table in PARTS:
        for name, values in sorted(parts.get(table.name, {}).items()):
            if name == "results_digest" or _is_blank(values):
                continue
            digest.update(f"{table.name}.{name} {len(values)}".encode())
            stored_type = table.c[name].type
            if isinstance(stored_type, sa.String):
                digest.update(json.dumps(values).encode())
            elif isinstance(stored_type, sa.LargeBinary):
                digest.update(json.dumps([(cell and len(cell)) or 0 for cell in values]).encode())
                digest.update(b"".join(filter(None, values)))
            else:
                digest.update((np.array(values, "<f8") + 0.0).tobytes())
    return digest.hexdigest()


def _is_blank(values: list[Any]) -> bool:
    return not values or (values[0] is None and values.count(None) == len(values))


def checked_runs(database: Database, fishery_ids: Iterable[int]) -> Iterator[tuple[Row, bool]]:
    """Each run's own row, and whether it and all its parts still have their digest."""
    runs: dict[int, dict[str, Columns]] = {}
    listed = sa.select(tables.runs.c.run_id).where(is_among(tables.runs.c.fishery_id, fishery_ids))
    ours = database.execute(listed).scalars().all()
    for table in PARTS:
        owner, statement = _with_owner(table)
        found = database.table(statement.where(is_among(owner, ours))).rows
        for run_id, rows in groupby(found, lambda row: row[-1]):
            cells = map(list, zip(*rows, strict=True))
            runs.setdefault(run_id, {})[table.name] = dict(zip(table.c.keys(), cells, strict=False))
    for parts in runs.values():
        run = {name: value for name, [value] in parts["runs"].items()}
        digest = digest_of_parts(parts) if run["digest_form"] else _first_form(parts)
        yield run, digest == run["results_digest"]


@cache
def _with_owner(table: sa.Table) -> tuple[sa.Column[int], sa.Select[Any]]:
    """The column that names each row's run, and the rows in order, each ending in that."""
    owner, statement = table, sa.select(table)
    if "run_id" not in table.c:
        owner = tables.inputs if table.c[0].name == "input_id" else tables.estimates
        statement = statement.join(owner, owner.c[0] == table.c[0])
    statement = statement.add_columns(owner.c.run_id.label("owner_id"))
    return owner.c.run_id, statement.order_by("owner_id", *table.c)


def _first_form(parts: Mapping[str, Columns]) -> str:
    """Row by row, as release 1.0.0 made it: too slow for a version of 100,000 estimates."""
    names = {table.name for table in _FIRST_PARTS} | parts.keys()
    rows: dict[str, list[str]] = {name: [] for name in names}
    for name, columns in parts.items():
        for cells in zip(*columns.values(), strict=True):
            row = zip(columns, cells, strict=True)
            rows[name].append(
                canonical({k: v for k, v in row if v is not None and k != "results_digest"})
            )
    return digest_of({name: sorted(listed) for name, listed in rows.items()})
