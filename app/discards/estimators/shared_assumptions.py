"""Assumptions that several estimators use. One may widen the scope with ``replace``."""

from collections.abc import Iterable, Mapping
from typing import Any

from discards.ledger.assumptions.declaration import Assumption, proportion
from discards.ledger.runs.records import AnnualColumn

MORTALITY_RATE = proportion("mortality_rate", "Share of released fish that die.")

POOLED = "none"
PLACES = ("area", "sector")
"""The strata that an estimate has columns for. The others are its dimensions."""
ANNUAL: dict[str, AnnualColumn] = {
    "discards": "released",
    "dead_count": "dead_count",
    "dead_weight": "dead_weight",
}
"""The column of annual_discards that each quantity of an observed fishery fills."""


def dimensions_in(strata: str) -> list[str]:
    return [] if strata == POOLED else strata.split(",")


def in_order(dimensions: Iterable[str]) -> list[str]:
    """Area, then sector, then the rest by name."""
    return sorted(dimensions, key=lambda name: (name != "area", name != "sector", name))


def place_of(stratum: Mapping[str, str]) -> dict[str, Any]:
    """A stratum's codes, as ``emit`` and ``gap`` take them."""
    further = {name: code for name, code in stratum.items() if name not in PLACES}
    return {name: stratum.get(name) for name in PLACES} | {"dimensions": further}


def _tidy_strata(text: str) -> str:
    named = set(text.lower().replace(",", " ").split())
    if not named or (POOLED in named and len(named) > 1):
        raise ValueError(f"Give dimensions such as area,sector; or {POOLED} to pool all the data.")
    return ",".join(in_order(named))


STRATA = Assumption(
    "strata",
    f"The dimensions that samples are raised within, such as area,sector,quarter; or {POOLED}.",
    type="text",
    tidy=_tidy_strata,
    dimensions_in=dimensions_in,
    scope=(),
    default=POOLED,
)
SAMPLING_UNIT = Assumption(
    "sampling_unit",
    "What observers were placed on at random: a trip, or a vessel with all its trips.",
    type="text",
    choices=("trip", "vessel"),
    scope=(),
    default="trip",
)
TALLY_CV = Assumption(
    "tally_cv",
    "Coefficient of variation to assume for a rate that rests on tallies, which show no spread.",
    "ratio",
    minimum=0,
    maximum=5,
    exclusive=True,
)
