"""The nesting that a layout knows its areas to have, stored as a load of areas like any other."""

import csv
import io
from collections.abc import Mapping

import sqlalchemy as sa

from discards.intake.layout import Layout
from discards.intake.problems import Problem
from discards.intake.staging import Staging
from discards.ledger.assumptions.scopes import Parents, enclosing_areas
from discards.store.database import Database, Row
from discards.store.kinds.places import AREAS
from discards.store.tables import loads
from discards.store.views import KIND_VIEWS

NESTING = Layout("nesting", AREAS.name)
"""The layout recorded for such a load. A user's own file of areas replaces it unasked."""

_COLUMNS = [column.name for column in AREAS.stored_columns]


def missing_nesting(staging: Staging) -> dict[str, Row]:
    """Rows of ``areas`` for those that have no parent yet. Another parent draws a warning."""
    if not any(file.layout.areas for file in staging.files):
        return {}
    view, fishery = KIND_VIEWS[AREAS.name], staging.vocabulary.codes.fishery
    rows = staging.database.rows(sa.select(*view.c[*_COLUMNS]).filter_by(fishery=fishery.code))
    stored = {row["area"]: row for row in rows}
    parents = {area: row["parent"] for area, row in stored.items()}
    missing: dict[str, Row] = {}
    for number, file in enumerate(staging.files):
        for whole, part in _pairs(staging, file.layout.areas):
            if parents.get(part) is None and part not in enclosing_areas(whole, parents):
                missing[part] = stored.get(part, {}) | {"area": part, "parent": whole}
                if whole not in stored:
                    missing.setdefault(whole, {"area": whole})
            elif whole not in enclosing_areas(part, parents):
                message = (
                    f"in this file {part} lies within {whole}, and in the fishery's areas it does "
                    "not, so its fish may count twice. Correct the areas with --replace."
                )
                staging.problems.add(
                    number, [Problem("other-nesting", message, value=part, severity="warning")]
                )
    return missing


def parents_in_force(database: Database, fishery: str) -> Parents:
    listed = sa.select(*KIND_VIEWS[AREAS.name].c["area", "parent"])
    return dict(database.table(listed.filter_by(fishery=fishery)).rows)


def yielding_areas(staging: Staging, incoming: sa.FromClause) -> set[str]:
    """Areas that only a layout has described, and that ``incoming`` would not take out of one."""
    view, fishery = KIND_VIEWS[AREAS.name], staging.vocabulary.codes.fishery
    return set(
        staging.database.execute(
            sa.select(view.c.area)
            .join(loads, loads.c.load_id == view.c.load_id)
            .join(incoming, incoming.c.area == view.c.area)
            .where(view.c.fishery == fishery.code, loads.c.layout == NESTING.name)
            .where(view.c.parent.is_(None) | incoming.c.parent.is_not(None))
        ).scalars()
    )


def as_file(rows: Mapping[str, Row]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows.values())
    return text.getvalue().encode()


def nesting_text(rows: Mapping[str, Row]) -> str:
    parts: dict[str, list[str]] = {}
    for area, row in rows.items():
        if row.get("parent"):
            parts.setdefault(row["parent"], []).append(area)
    return "; ".join(f"{', '.join(areas)} within {whole}" for whole, areas in parts.items())


def _pairs(staging: Staging, areas: Mapping[str, tuple[str, ...]]) -> list[tuple[str, str]]:
    """Each area that the fishery has, after the one that contains it, by the fishery's codes."""
    column = AREAS.column("parent")
    return [
        (staging.vocabulary.find(column, whole) or whole, code)
        for whole, parts in areas.items()
        for part in parts
        if (code := staging.vocabulary.find(column, part))
    ]
