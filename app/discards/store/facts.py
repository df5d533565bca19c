"""The statements that read a kind's stored rows with their codes, and digest them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from discards.store.kind import Kind
from discards.store.tables import FACT_TABLES, codes

_DIGEST_MODULUS = 2**128


class _Unsigned(sa.types.UserDefinedType[int]):
    cache_ok = True

    def __init__(self, name: str) -> None:
        self.name = name

    def get_col_spec(self, **_: Any) -> str:
        return self.name


def _unsigned(value: Any, name: str = "UBIGINT") -> sa.ColumnElement[int]:
    written = sa.literal_column(str(value)) if isinstance(value, int) else value
    return sa.cast(written, _Unsigned(name))


@lru_cache
def rows_with_codes(kind: Kind) -> sa.Select[Any]:
    """Every stored row, in force or not, with codes in place of ids."""
    stored = FACT_TABLES[kind.name]
    columns: list[Any] = [stored.c.slice_id, stored.c.sheet, stored.c.line]
    source: sa.FromClause = stored
    for column in kind.stored_columns:
        if column.type == "code":
            listed = codes.alias(f"{column.name}_codes")
            source = source.outerjoin(listed, listed.c.code_id == stored.c[column.stored_name])
            columns.append(listed.c.code.label(column.name))
        else:
            columns.append(stored.c[column.name])
    return sa.select(*columns).select_from(source)


def with_dimensions(rows: sa.Select[Any], names: Iterable[str]) -> sa.Select[Any]:
    """Adds a text column for each name that is a further dimension, and not one of the kind's."""
    columns = rows.selected_columns
    for name in dict.fromkeys(names):
        if name not in columns:
            found: list[Any] = []
            if "dimensions" in columns:
                found.append(sa.func.json_extract_string(columns.dimensions, f'$."{name}"'))
            if name == "quarter" and found:
                month = sa.func.json_extract_string(columns.dimensions, "$.month")
                found.append(sa.cast(sa.func.ceil(sa.cast(month, sa.Integer) / 3), sa.Integer))
            if name in ("quarter", "month") and "date" in columns:
                found.append(getattr(sa.func, name)(columns.date))
            text = [sa.cast(one, sa.String) for one in found or [sa.null()]]
            rows = rows.add_columns(sa.func.coalesce(*text).label(name))
    return rows


def row_hash(kind: Kind, rows: sa.FromClause) -> sa.ColumnElement[int]:
    """The 128-bit hash of a row's content, over columns that hold codes as text.

    Trailing blanks are trimmed, so a column added in a later release leaves old hashes alone.
    """
    gap: sa.ColumnElement[str] = sa.literal_column("chr(31)")
    cells = [rows.c[column.name] for column in kind.stored_columns]

    def joined(count: int) -> sa.ColumnElement[str]:
        return sa.func.concat(*[part for cell in cells[:count] for part in (gap, cell)][1:])

    # Trimming is slow, so the commonest last cells are tried first.
    first = len([column for column in kind.stored_columns if not column.since])
    added_are_blank = sa.and_(sa.true(), *(cell.is_(None) for cell in cells[first:]))
    return sa.func.md5_number(
        sa.case(
            (added_are_blank & cells[first - 1].is_not(None), joined(first)),
            else_=sa.func.rtrim(joined(len(cells)), gap),
        )
    )


def digest_sums(kind: Kind, rows: sa.FromClause, *group_by: str) -> sa.Select[Any]:
    """For each group of ``rows``, its size and what ``slice_digests`` needs."""
    kept = [rows.c[name] for name in dict.fromkeys([*group_by, "line"])]
    hashed = sa.select(*kept, row_hash(kind, rows).label("row_hash")).subquery()
    high = _unsigned(hashed.c.row_hash.op(">>")(_unsigned(64, "UHUGEINT")))
    low = _unsigned(hashed.c.row_hash.op("&")(_unsigned(2**64 - 1, "UHUGEINT")))
    by_line = _unsigned(low.op("&")(_unsigned(2**32 - 1))) * _unsigned(hashed.c.line)
    groups = [hashed.c[name] for name in group_by]
    return sa.select(
        *groups,
        sa.func.count().label("row_count"),
        sa.func.sum(high).label("high_sum"),
        sa.func.sum(low).label("low_sum"),
        sa.func.sum(by_line).label("line_sum"),
    ).group_by(*groups)


def slice_digests(high_sum: int, low_sum: int, line_sum: int) -> tuple[str, str]:
    """The digest of a slice's content, and the one that ties each row to its line."""
    return sum_of_hashes([high_sum << 64, low_sum]), sum_of_hashes([line_sum])


def edited_line(recorded: tuple[str, str], found: tuple[str, str]) -> int | None:
    """The line of the row that differs between two results of ``slice_digests``, if only one does.

    The second digest sums line × part of each hash, so one edit moves it by a multiple of its line.
    """
    content, lines = (int(a, 16) - int(b, 16) for a, b in zip(recorded, found, strict=True))
    step = content % 2**32 - (2**32 if lines < 0 else 0)
    return lines // step if step and lines and lines % step == 0 else None


def sum_of_hashes(hashes: Iterable[int]) -> str:
    """A digest that is the same for the same rows in any order, in one file or several."""
    return f"{sum(hashes) % _DIGEST_MODULUS:032x}"


def combined_digest(digests: Iterable[str]) -> str:
    return sum_of_hashes(int(digest, 16) for digest in digests)
