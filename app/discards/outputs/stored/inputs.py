"""The loads and assumptions that estimates rest on."""

from collections.abc import Iterable, Sequence

import sqlalchemy as sa

from discards.store import tables, views
from discards.store.database import Database, Row, is_among
from discards.store.facts import rows_with_codes, with_dimensions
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


def fishing_in(database: Database, kind: str, amount: str, slice_ids: Iterable[int]) -> list[Row]:
    """The ``rows`` and the ``amount`` of each slice's species, places and months."""
    source = with_dimensions(rows_with_codes(kind_named(kind)), ["month"]).subquery()
    is_tally = source.c.get("is_tally", sa.false())
    keys = sa.select(
        *source.c["slice_id", "area", "sector"],
        source.c.get("species", sa.null()).label("species"),
        sa.try_cast(source.c.month, sa.Integer).label("month"),
        is_tally.label("is_tally"),
        source.c[amount].label("amount"),
    )
    rows = keys.where(is_among(source.c.slice_id, slice_ids)).subquery()
    *by, own = rows.c
    return database.rows(
        sa.select(*by, sa.func.count().label("rows"), sa.func.sum(own).label("amount"))
        .add_columns((sa.func.count(own) == sa.func.count()).label("is_measured"))
        .group_by(*by)
        .order_by(*by)
    )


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
