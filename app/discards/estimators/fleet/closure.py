"""A year that the fleet's records state to have had no fishing, and so no discards."""

from collections.abc import Sequence
from typing import Any

from discards.estimators.flags import NO_FISHING
from discards.estimators.fleet.assumptions import EXPAND_BY, RAISED_BY
from discards.estimators.shared_assumptions import ANNUAL, PLACES, STRATA, dimensions_in
from discards.ledger.runs.reader import Reader

HOW_TO_CLOSE = "If there was no fishing, give the fleet's rows trips 0: a row without is one trip."
_KIND = "fleet-trips"


def is_closed(reader: Reader) -> bool:
    """Every row has 0 trips and no other amount, and observers recorded nothing."""
    if reader.strata("hauls", "year") or reader.strata("catches", "year"):
        return False
    if reader.strata(_KIND, "trips") != [(0,)]:
        return False
    return not any(map(any, reader.strata(_KIND, *RAISED_BY.values())))


def emit_zeros(reader: Reader, species: Sequence[str | None]) -> None:
    """By the methods, areas and sectors that a fished year would have, as far as the rows tell."""
    reader = reader.branch()
    reader.cite(_KIND)
    names = [name for name in dimensions_in(reader.require(STRATA.name).text) if name in PLACES]
    rows = reader.strata(_KIND, *PLACES)
    names = [name for name in names if all(row[PLACES.index(name)] for row in rows)]
    places = dict.fromkeys(tuple(row[PLACES.index(name)] for name in names) for row in rows)
    methods = _methods(reader)
    for one in filter(reader.wants, species):
        branch = reader.branch(species=one)
        for method in methods:
            for place in places:
                _emit(branch, method=method, **dict(zip(names, place, strict=True)))
            if names:
                _emit(branch, method=method, is_total=True)


def _methods(reader: Reader) -> list[str]:
    if stated := reader.assumption(EXPAND_BY.name):
        return stated.text.split(",")
    return [next(m for m, name in RAISED_BY.items() if (None,) not in reader.strata(_KIND, name))]


def _emit(reader: Reader, **at: Any) -> None:
    for quantity in ("discard_weight", *ANNUAL):
        reader.emit(
            quantity,
            "fleet_trips",
            {"fleet_trips": 0},
            unit=reader.weight_unit if quantity.endswith("_weight") else "fish",
            flags=[NO_FISHING],
            annual=None if at.get("is_total") else ANNUAL.get(quantity),
            **at,
        )
