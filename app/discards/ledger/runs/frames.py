"""Answers as the DataFrames that estimators get: blank numbers are NaN, other blanks None."""

from typing import Any

import numpy as np
import pandas as pd

from discards.store.kind import Kind
from discards.store.result_table import Table


def rows_frame(kind: Kind, table: Table) -> pd.DataFrame:
    numeric = {c.name for c in kind.stored_columns if c.type in ("integer", "number")}
    numeric.discard("year")
    cells = list(zip(*table.rows, strict=True)) or [()] * len(table.columns)
    columns: dict[str, Any] = {
        name: np.array(values, dtype=float) if name in numeric else pd.Series(values, dtype=object)
        for name, values in zip(table.columns, cells, strict=True)
    }
    return pd.DataFrame(columns, copy=False)
