"""The rates that study-rates derives and incidental-mortality applies."""

from dataclasses import replace

from discards.estimators import shared_assumptions
from discards.ledger.declaration import BY_AREA, BY_SECTOR, Dimension, proportion

BY_HOOK = Dimension("hook", code_list="hook")
BY_SIZE = Dimension("size_class", code_list="size_class")
BY_MARK = Dimension("mark", choices=("marked", "unmarked", "unknown"))
BY_STRATUM = (BY_AREA, BY_SECTOR, BY_HOOK, BY_SIZE, BY_MARK)

MORTALITY_RATE = replace(shared_assumptions.MORTALITY_RATE, scope=BY_STRATUM)
DROPOFF_RATE = proportion(
    "dropoff_rate",
    "Fish that die without reaching the boat, as a share of those that reach it.",
    BY_STRATUM,
)
