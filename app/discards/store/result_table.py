"""Rows with column names. Commands print these without paying to import pandas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    import sqlalchemy as sa


@dataclass
class Table:
    columns: list[str]
    rows: list[tuple[Any, ...]]
    messages: list[str] = field(default_factory=list)
    """What a person should be told beside the rows."""
    failed: bool = False
    """True when the rows report a failed check; a command then exits 1."""

    @classmethod
    def of(cls, columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> Self:
        return cls(list(columns), [tuple(map(row.get, columns)) for row in records])

    @classmethod
    def of_result(cls, result: "sa.Result[*tuple[Any, ...]]") -> Self:
        return cls(list(result.keys()), [tuple(row) for row in result.all()])

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]
