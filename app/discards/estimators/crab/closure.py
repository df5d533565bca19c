"""A season that the fish tickets state to have had no fishing, and so no discards."""

from discards.estimators.crab import units
from discards.estimators.crab.tickets import KIND, Tickets
from discards.estimators.flags import NO_FISHING
from discards.estimators.shared_assumptions import ANNUAL
from discards.ledger.runs.reader import Reader

METHOD = "no-fishing"


def emit_zeros(tickets: Tickets) -> None:
    reader = tickets.reader
    if reader.strata("crab-sizes", "year", source="observer"):
        refuse(reader)
        return
    for quantity, column in {"discard_weight": None, **ANNUAL}.items():
        reader.emit(
            quantity,
            "pot_lifts",
            {"pot_lifts": tickets.total("pot_lifts")},
            unit=reader.weight_unit if quantity.endswith("_weight") else units.count_unit(reader),
            method=METHOD,
            flags=[NO_FISHING],
            annual=column,
        )


def refuse(reader: Reader) -> None:
    """For a season that observers saw fished."""
    reason = "The fish tickets state that there was no fishing, but observers recorded some."
    reader.gap(reason)
    reader.skip(reason, f"{reader.load_command(KIND)} --replace")
