"""A year's pot lifts or fish tickets, summed into cells, less the totals that repeat them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from discards.estimators.wholes import settle
from discards.grouping import grouped_by
from discards.ledger.runs.fact_reader import Years
from discards.ledger.runs.reader import Reader

Cell = dict[str, Any]
"""The sums of the lines that agree on some columns. An amount that any line lacks is None."""

_DETAILS = ("area", "sector", "vessel", "month", "dimensions")
_BINARY_PLACES = 2**40


def exact_sum(name: str) -> sa.ColumnElement[Any]:
    """A sum of fractions that is the same in any order, which a sum of doubles is not."""
    whole = sa.cast(sa.column(name, sa.Double) * float(_BINARY_PLACES), sa.Numeric(38, 0))
    return sa.cast(sa.func.sum(whole), sa.Double) / float(_BINARY_PLACES)


class Lines:
    """In ``details`` a tally's blank may stand for all; ``by`` only divides the cells further."""

    def __init__(
        self,
        reader: Reader,
        kind: str,
        amounts: Sequence[str],
        *,
        details: Sequence[str] = (),
        by: Sequence[str] = (),
        year: int | None = None,
        keyed: bool = False,
    ) -> None:
        self._kind, self._amounts, self._details = kind, amounts, (*_DETAILS, *details)
        self.by = list(dict.fromkeys([*self._details, "is_tally", *by]))
        self._years: Years = [year] if year else "own"
        sums: dict[str, Any] = {"lines": sa.func.count()}
        if keyed:
            sums["key"] = _key([sa.func.min(sa.column(name)) for name in self.by])
        for name in amounts:
            column = sa.column(name, sa.Integer)
            sums[name] = exact_sum(name) if name.endswith("_lb") else sa.func.sum(column)
            sums[f"{name} lines"] = sa.func.count(column)
        self.cells = reader.branch().totals(kind, sums, by=self.by, years=self._years)
        for name in amounts:
            filled = f"{name} lines"
            for cell in self.cells:
                if cell[filled] < cell["lines"]:
                    cell[name] = None
        self.flags: frozenset[str] = frozenset()
        if len(self.cells) > 1 and any(cell["is_tally"] for cell in self.cells):
            self._leave_out_totals(reader.branch(), warn=year in (None, reader.year))

    def row_key(self) -> sa.ColumnElement[int]:
        """For each row, the ``key`` that its cell has if it is ``keyed``."""
        return _key([sa.column(name) for name in self.by])

    def read(self, reader: Reader, at: Mapping[str, Any]) -> Reader:
        """A branch of ``reader`` that rests on one stratum's lines."""
        branch = reader.branch()
        branch.cite(self._kind, years=self._years, **at)
        return branch

    def _leave_out_totals(self, reader: Reader, warn: bool) -> None:
        columns = (*self._details, "is_tally")
        groups = grouped_by(self.cells, columns)
        rows = [
            dict(zip(columns, labels, strict=True)) | {n: total(own, n) for n in self._amounts}
            for labels, own in groups.items()
        ]
        settled = settle(
            rows, self._amounts, details=self._details, nesting={"area": reader.enclosing}
        )
        counted = (groups[tuple(row[name] for name in columns)] for row in settled.counted)
        self.cells = [cell for own in counted for cell in own]
        self.flags = frozenset(settled.flags)
        for doubt in settled.doubts if warn else ():
            reader.warn(f"In {self._kind}: {doubt.message}", doubt.remedy)


def _key(labels: Sequence[sa.ColumnElement[Any]]) -> sa.ColumnElement[int]:
    """Short enough for a signed integer. DuckDB's own hash is quicker, but collides."""
    text = sa.func.concat(*(part for label in labels for part in (label, sa.func.chr(31))))
    return sa.func.md5_number_lower(text).op(">>")(sa.literal_column("1"))


def total(cells: Sequence[Cell], amount: str) -> float | None:
    amounts = [cell[amount] for cell in cells]
    return None if None in amounts or not amounts else math.fsum(amounts)
