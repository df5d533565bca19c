"""What the crab estimators let a user assume."""

from collections.abc import Mapping

from discards.estimators.unused_rates import finer_scopes, unused_flags
from discards.ledger.assumptions.declaration import (
    BY_ANY_DIMENSION,
    BY_AREA,
    BY_SECTOR,
    Assumption,
    proportion,
)
from discards.ledger.runs.reader import Reader

RAISED = "raised"


def _weight(name: str, description: str) -> Assumption:
    return Assumption(name, description, "lb", minimum=0, scope=())


def _ratio(name: str, when: str) -> Assumption:
    description = f"Weight of dead discards over weight retained, as the stock assessment {when}."
    return Assumption(name, description, "ratio", minimum=0, scope=())


HANDLING_MORTALITY = proportion(
    "handling_mortality",
    "Share of discarded crab that die.",
    (BY_AREA, BY_SECTOR, BY_ANY_DIMENSION),
)
TRIP_WEIGHTING = Assumption(
    "trip_weighting",
    "Whether observed pots are pooled, or each trip's are raised to the pot lifts on its ticket.",
    type="text",
    choices=("pooled", RAISED),
    scope=(),
    default="pooled",
)
PROJECTED_RATIO = _ratio("projected_ratio", "projected before the season")
RETROSPECTIVE_RATIO = _ratio("retrospective_ratio", "estimated after the season")
OTHER_REMOVALS = _weight(
    "other_removals", "Removals that count against the limit but are on no loaded ticket."
)
CATCH_LIMIT = _weight("catch_limit", "The year's limit on total catch.")
RETAINED_OFL = _weight("retained_ofl", "Overfishing level of the retained catch.")
DISCARD_OFL = _weight("discard_ofl", "Overfishing level of the discards, dead and alive.")
ABC_BUFFER = proportion(
    "abc_buffer", "Share of the overfishing level that may be caught: 0.6 holds back 40%.", ()
)


def unused_rates(reader: Reader, at: Mapping[str, str]) -> set[str]:
    """A flag for each handling_mortality that is stated for only a part of a stratum."""
    name = HANDLING_MORTALITY.name
    return unused_flags(reader, name, finer_scopes(reader, name, at), at)
