"""Areas whose own figure counts, though their subareas' add up to less."""

from collections.abc import Callable, Collection, Sequence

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
    """A doubt for each area that has more than its subareas, though none of them is missing.

    Only rows that agree in the other ``labels`` are compared: one sector is no match for all.
    """
    sums, doubts = RowSums(amounts, ["area", *labels]), []

    def is_covered(area: str, given: Collection[str]) -> bool:
        """Whether each subarea has rows, or all of its own subareas have."""
        inner = [one for one in subareas(area) if one not in enclosing(area)]
        return bool(inner) and all(one in given or is_covered(one, given) for one in inner)

    placed = [row for row in rows if row["area"] is not None]
    for alike in grouped(placed, lambda row: tuple(row[name] for name in labels)).values():
        by_area = grouped(alike, lambda row: row["area"])
        for area, own in by_area.items() if len(by_area) > 1 else ():
            nearest = [
                row
                for row in alike
                if next((one for one in enclosing(row["area"])[1:] if one in by_area), None) == area
            ]
            # The list of areas is read last, since whatever is read can make a new version.
            if nearest and sums.exceeds(own, nearest) and is_covered(area, by_area):
                compared = sums.compared(own, nearest)
                message = f"{compared}, though no subarea is missing. The whole counts."
                doubts.append(Finding(tuple(own), message, _REMEDY, SUBAREAS_SHORT))
    return doubts
