"""Wholes whose own figure counts, though their subareas' or waves' add up to less."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from discards.estimators.flags import SUBAREAS_SHORT
from discards.estimators.row_sums import Row, RowSums
from discards.estimators.wholes import Finding
from discards.grouping import grouped

_REMEDY = "Correct the area's row or a subarea's, and load it with --replace."


def above_their_subareas(
    rows: Sequence[Row],
    amounts: Sequence[str],
    labels: Sequence[str],
    enclosing: Callable[[str], Sequence[str]],
    subareas: Callable[[str], Sequence[str]],
) -> list[Finding]:
    placed = [row for row in rows if row["area"] is not None]
    sums = RowSums(amounts, ["area", *labels])
    return [
        Finding(
            own,
            f"{compared}, though no subarea is missing. The whole counts.",
            _REMEDY,
            SUBAREAS_SHORT,
        )
        for own, compared in above_their_parts(placed, sums, "area", enclosing, subareas)
    ]


def above_their_parts(
    rows: Sequence[Row],
    sums: RowSums,
    column: str,
    enclosing: Callable[[Any], Sequence[Any]],
    parts: Callable[[Any], Sequence[Any]],
) -> Iterator[tuple[tuple[Row, ...], str]]:
    """Each whole that has more than its parts in ``column``, though none is missing, in words too.

    Only rows that agree in the other labels are compared: one sector is no match for all.
    """
    labels = [name for name in sums.labels if name != column]

    def is_covered(whole: Any, given: Collection[Any]) -> bool:
        """Whether each part has rows, or all of its own parts have."""
        inner = [one for one in parts(whole) if one not in enclosing(whole)]
        return bool(inner) and all(one in given or is_covered(one, given) for one in inner)

    for alike in grouped(rows, lambda row: tuple(row[name] for name in labels)).values():
        by_code = grouped(alike, lambda row: row[column])
        for code, own in by_code.items() if len(by_code) > 1 else ():
            nearest = [
                row
                for row in alike
                if [one for one in enclosing(row[column])[1:] if one in by_code][:1] == [code]
            ]
            # The list of areas is read last, since whatever is read can make a new version.
            if nearest and sums.exceeds(own, nearest) and is_covered(code, by_code):
                yield tuple(own), sums.compared(own, nearest)
