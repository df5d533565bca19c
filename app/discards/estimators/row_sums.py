"""A whole's amounts against the sums of its parts', in figures and in words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from discards.methods.sums import rounding

Row = Mapping[str, Any]


@dataclass(frozen=True)
class RowSums:
    """``amounts`` are the columns that add up, and ``labels`` those that name a row."""

    amounts: Sequence[str]
    labels: Sequence[str]

    def exceeds(self, own: list[Row], parts: list[Row]) -> bool:
        """Each figure may be the difference of two that were rounded, and so be out by 1."""
        return any(
            whole - total > max(rounding(whole, len(parts)), len(parts) + 1)
            for whole, total in self.pairs(own, parts)
        )

    def falls_short(self, own: list[Row], parts: list[Row]) -> bool:
        """An unknown part can only add to those that are known."""
        for name in self.amounts:
            least = math.fsum(row[name] or 0 for row in parts)
            whole = self._sum(own, name)
            if whole is not None and least - whole > rounding(least, len(parts)):
                return True
        return False

    def adds_up(self, own: list[Row], parts: list[Row]) -> bool:
        """Whether the parts give all that the whole does."""
        pairs = self.pairs(own, parts)
        return len(pairs) == sum(self._sum(own, name) is not None for name in self.amounts) and all(
            abs(whole - total) <= rounding(max(whole, total), len(parts)) for whole, total in pairs
        )

    def pairs(self, own: list[Row], parts: list[Row]) -> list[tuple[float, float]]:
        sums = [(self._sum(own, name), self._sum(parts, name)) for name in self.amounts]
        return [(whole, total) for whole, total in sums if whole is not None and total is not None]

    @staticmethod
    def _sum(rows: list[Row], name: str) -> float | None:
        figures = [row[name] for row in rows]
        return None if None in figures else math.fsum(figures)

    def size(self, rows: list[Row]) -> float:
        return math.fsum(row[name] or 0 for row in rows for name in self.amounts)

    def name(self, row: Row) -> str:
        named = [f"{n} {row[n]}" for n in self.labels if row[n] is not None]
        return ", ".join(named) or "the whole year"

    def compared(self, own: list[Row], parts: list[Row]) -> str:
        names = [name for name in self.amounts if self._sum(own, name) is not None]
        ours, theirs = (
            " and ".join(f"{math.fsum(row[n] or 0 for row in rows):,.10g} {n}" for n in names)
            for rows in (own, parts)
        )
        return f"The row for {self.name(own[0])} has {ours}, and the rows within it have {theirs}"
