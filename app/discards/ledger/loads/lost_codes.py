"""Codes that a replaced slice had, and that the rows in its place lack.

A correction that holds only the species or area to be corrected takes the others away.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import sqlalchemy as sa

from discards.intake.dimensions import column_for
from discards.intake.problems import Problem, listed
from discards.intake.totals import can_have_totals
from discards.ledger.loads.slices import Slicing, slice_text
from discards.store.database import Database, Row


def warn_of_lost_codes(slicing: Slicing) -> None:
    kind, staging = slicing.kind, slicing.staging
    replacing = [one for one in slicing.arrivals if one.action == "replace"]
    names = [
        column.name
        for column in kind.stored_columns
        if (column.type == "code" or column.choices or column.name == "dimensions")
        and column.name not in kind.slice
    ]
    # In a list of ports or areas, another code is the very correction.
    if not (replacing and names and can_have_totals(kind)):
        return
    old = slicing.rows_of([row for one in replacing for row in one.meets])
    before = _listed_by(slicing.database, old, ["slice_id"], names)
    after = _listed_by(slicing.database, slicing.typed_rows(), kind.slice, names)
    problems: dict[int, list[Problem]] = {}
    for one in replacing:
        had = _codes(before[(row["slice_id"],)] for row in one.meets)
        has = _codes([after[tuple(one.values.values())]])
        labels = staging.files[one.file].labels
        for name, codes in had.items():
            if lost := sorted(codes - has.get(name, set())):
                message = (
                    f"the stored rows for {slice_text(one.values)} had {listed(lost)}, and those "
                    "that replace them have none. The old rows no longer count. To keep them, "
                    "add them to the file and load it again with --replace."
                )
                label = labels.get(name) or labels.get(column_for(name), name)
                warning = Problem("codes-lost", message, column_name=label, severity="warning")
                problems.setdefault(one.file, []).append(warning)
    for file, found in problems.items():
        staging.problems.add(file, found)


def _listed_by(
    database: Database, select: sa.Select[Any], keys: Sequence[str], names: Sequence[str]
) -> dict[tuple[Any, ...], Row]:
    """For each group, the different values of each named column."""
    rows = select.subquery()
    groups = [rows.c[key] for key in keys]
    lists = [sa.func.list(rows.c[name].distinct()).label(name) for name in names]
    found = database.rows(sa.select(*groups, *lists).group_by(*groups))
    return {tuple(row[key] for key in keys): {name: row[name] for name in names} for row in found}


def _codes(groups: Iterable[Row]) -> dict[str, set[str]]:
    """By column, with each further dimension as a column of its own."""
    codes: dict[str, set[str]] = {}
    for name, values in (pair for group in groups for pair in group.items()):
        for value in filter(None, values):
            for own, code in (json.loads(value) if name == "dimensions" else {name: value}).items():
                codes.setdefault(own, set()).add(code)
    return codes
