"""The SQL that reads a kind's stored rows with their codes, and digests them."""

from collections.abc import Iterable

from discards.store.kind import Kind

_DIGEST_MODULUS = 2**128


def rows_with_codes(kind: Kind) -> str:
    """A SELECT of every stored row, in force or not, with codes in place of ids."""
    columns, joins = [], []
    for column in kind.stored_columns:
        if column.type == "code":
            alias = f"{column.name}_codes"
            columns.append(f'{alias}.code AS "{column.name}"')
            joins.append(
                f"LEFT JOIN codes AS {alias} ON {alias}.code_id = stored.{column.stored_name}"
            )
        else:
            columns.append(f'stored."{column.name}"')
    return (
        f"SELECT stored.slice_id, stored.sheet, stored.line, {', '.join(columns)} "
        f"FROM {kind.table} AS stored {' '.join(joins)}"
    )


def row_hash(kind: Kind) -> str:
    """SQL for the 128-bit hash of a row's content, over columns that hold codes as text.

    Trailing blanks are trimmed, so a column added in a later release leaves old hashes alone.
    """
    cells = ", chr(31), ".join(f'"{column.name}"' for column in kind.stored_columns)
    # Trimming is slow, and needed only where the last cell is blank.
    return (
        f'md5_number(CASE WHEN "{kind.stored_columns[-1].name}" IS NULL '
        f"THEN rtrim(concat({cells}), chr(31)) ELSE concat({cells}) END)"
    )


def digest_sums(kind: Kind, rows: str, group_by: str) -> str:
    """A SELECT, for each group of ``rows``, of its size and what ``slice_digests`` needs."""
    return f"""
        SELECT {group_by}, count(*) AS row_count,
               sum((row_hash >> 64::UHUGEINT)::UBIGINT) AS high_sum, sum(low_hash) AS low_sum,
               sum((low_hash & 4294967295::UBIGINT) * line::UBIGINT) AS line_sum
        FROM (
            SELECT *, (row_hash & 18446744073709551615::UHUGEINT)::UBIGINT AS low_hash
            FROM (SELECT *, {row_hash(kind)} AS row_hash FROM ({rows}))
        )
        GROUP BY {group_by}
    """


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
