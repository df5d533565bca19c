"""Rows of hauls and of fleet trips as frames, each row in the cell of its year and stratum."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa

from discards.ledger.runs.reader import Reader

Array = np.ndarray[Any, Any]
Cell = tuple[Any, ...]
"""A year, and then a value or None for each dimension of the strata."""
WHERE = ("area", "sector", "month")
"""What the two files are compared by, whatever the strata."""


def frame_of(
    reader: Reader, kind: str, years: Sequence[int], columns: Mapping[str, Any]
) -> pd.DataFrame:
    """A blank number is NaN, and a blank text None. No estimate's lineage gets this read."""
    # Year by year, since the pools of neighbouring years ask for the same ones.
    parts = [reader.branch().arrays(kind, columns, years=[year]) for year in years]
    return pd.DataFrame({n: _joined([part[n] for part in parts]) for n in columns}, copy=False)


def named(*names: str) -> dict[str, Any]:
    return {name: sa.column(name) for name in names}


def of_strata(strata: Sequence[str]) -> dict[str, Any]:
    """The year, and the dimensions under names that no column has."""
    return named("year") | {f"by {name}": sa.column(name) for name in strata}


def numbered(frame: pd.DataFrame, *columns: str) -> Array:
    """For each row a number, shared by rows that agree in these columns, from 0 as they appear."""
    numbers = np.zeros(len(frame), np.int64)
    for name in columns:
        codes, distinct = pd.factorize(frame[name].to_numpy())
        if codes.any() and len(distinct):
            numbers = pd.factorize(numbers * (len(distinct) + 1) + codes + 1)[0]
    return numbers


def first_rows(numbers: Array) -> Array:
    """The first row to have each number that ``numbered`` gave."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def rows_by_cell(frame: pd.DataFrame, strata: Sequence[str]) -> dict[Cell, Array]:
    columns = list(of_strata(strata))
    numbers = numbered(frame, *columns)
    order = np.argsort(numbers, kind="stable")
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    cells = frame[columns].iloc[order[starts]].itertuples(index=False, name=None)
    return dict(zip(cells, np.split(order, starts[1:]), strict=False))


def rows_in(by_cell: Mapping[Cell, Array], cells: Iterable[Cell]) -> Array:
    return np.concatenate([np.empty(0, int), *(by_cell[cell] for cell in cells if cell in by_cell)])


def in_order(cell: Cell) -> list[tuple[int, str]]:
    """Numbered codes, such as months, go by their numbers."""
    return [(len(text) if text.isdecimal() else 99, text) for text in map(str, cell)]


def _joined(parts: Sequence[Array]) -> Any:
    filled = list(map(_filled, parts))
    values = np.concatenate(filled) if len(filled) > 1 else filled[0]
    return pd.Series(values, dtype=object, copy=False) if values.dtype == object else values


def _filled(values: Any) -> Any:
    if not np.ma.isMaskedArray(values):
        return values
    return np.where(values.mask, np.array(None if values.dtype == object else np.nan), values.data)
