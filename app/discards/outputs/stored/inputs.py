"""The loads and assumptions that estimates rest on."""

from collections.abc import Iterable, Sequence

import sqlalchemy as sa

from discards.ledger.runs.facts import selected
from discards.ledger.runs.records import Slice
from discards.methods.agreement import are_by_month
from discards.store import tables, views
from discards.store.database import Database, Row, is_among
from discards.store.kinds import kind_named

_LOADS = views.load_history


def loads(database: Database, load_ids: Iterable[int]) -> list[Row]:
    statement = sa.select(_LOADS).where(is_among(_LOADS.c.load_id, load_ids))
    return database.rows(statement.order_by(_LOADS.c.load_id))


def loads_of_kinds(database: Database, fishery: str, kinds: Sequence[str]) -> dict[int, str]:
    """Their files' names, by load."""
    statement = sa.select(*_LOADS.c["load_id", "file_name"])
    statement = statement.where(_LOADS.c.fishery == fishery, _LOADS.c.kind.in_(kinds))
    return dict(database.table(statement).rows)


def slices(database: Database, slice_ids: Iterable[int]) -> list[Row]:
    table = tables.slices
    return database.rows(
        sa.select(tables.loads.c.kind, *table.c["slice_key", "year", "row_count"])
        .join_from(table, tables.loads)
        .where(is_among(table.c.slice_id, slice_ids))
        .order_by(table.c.slice_id)
    )


def months_covered(database: Database, kind: str, parts: Sequence[Slice]) -> frozenset[int]:
    """The months that have a row of a fleet's records. Empty if the rows do not tell."""
    source = selected(kind_named(kind), parts, {}, also=["month"])
    month = sa.try_cast(source.c.month, sa.Integer)
    rows = database.table(sa.select(month, source.c.is_tally).distinct()).rows
    months = frozenset(month for month, _ in rows)
    tallied = {month for month, is_tally in rows if is_tally}
    if None in months or (tallied and not are_by_month(tallied)):
        return frozenset()
    return months


def rows_set_aside(database: Database, load_ids: Iterable[int]) -> list[Row]:
    table = tables.set_aside_rows
    statement = sa.select(table).where(is_among(table.c.load_id, load_ids))
    return database.rows(statement.order_by(*table.primary_key))


def first_warnings(database: Database, load_ids: Iterable[int]) -> list[Row]:
    """The first of each sort of warning in each file, with the ``count`` of its sort."""
    warnings = tables.warnings
    load = tables.loads.c["load_id", "kind", "file_name"]
    first = [
        sa.func.arg_min(column, warnings.c.position).label(column.name)
        for column in warnings.c["message", "line", "column_name"]
    ]
    return database.rows(
        sa.select(*load, sa.func.count().label("count"), *first)
        .join_from(warnings, tables.loads)
        .where(is_among(warnings.c.load_id, load_ids))
        .group_by(*load, warnings.c.code)
        .order_by(load[0], sa.func.min(warnings.c.position))
    )


def assumptions(database: Database, assumption_ids: Iterable[int]) -> list[Row]:
    view = views.assumption_history
    statement = sa.select(view).where(is_among(view.c.assumption_id, assumption_ids))
    return database.rows(statement.order_by(view.c.assumption_id))
