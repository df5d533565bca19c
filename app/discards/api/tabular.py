"""Public functions return DataFrames. Commands take the same rows without importing pandas."""

import logging
from collections.abc import Callable
from functools import update_wrapper
from typing import TYPE_CHECKING, Generic, ParamSpec

from discards.store.result_table import Table

if TYPE_CHECKING:
    import pandas as pd

P = ParamSpec("P")


class tabular(Generic[P]):
    """Messages go to the ``discards`` logger, and to ``attrs`` with whether a check failed."""

    def __init__(self, function: Callable[P, Table]) -> None:
        self._table = function
        update_wrapper(self, function)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> "pd.DataFrame":
        import pandas as pd

        table = self._table(*args, **kwargs)
        frame = pd.DataFrame(table.rows, columns=table.columns)
        # A year that can be blank would otherwise turn into 2006.0.
        for at in range(len(table.columns)):
            if {type(row[at]) for row in table.rows} == {int, type(None)}:
                frame.isetitem(at, pd.array([row[at] for row in table.rows], dtype="Int64"))
        frame.attrs.update(messages=table.messages, failed=table.failed)
        for message in table.messages:
            logging.getLogger("discards").log(
                logging.ERROR if table.failed else logging.INFO, message
            )
        return frame


def table_of(function: tabular[P]) -> Callable[P, Table]:
    return function._table
