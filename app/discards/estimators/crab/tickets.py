"""The fleet's effort and landings, summed from fish tickets."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from discards.estimators.crab.lines import Cell, Lines, total
from discards.estimators.names import vessel_key
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.uncertain import Uncertain, as_uncertain

KIND = "fish-tickets"
_AMOUNTS = ("pot_lifts", "retained", "retained_lb")


def ticket_lines(reader: Reader, by: Sequence[str] = (), year: int | None = None) -> Lines:
    lines = Lines(reader, KIND, _AMOUNTS, details=["observed"], by=by, year=year)
    # A tally of zeros says that a place was closed: it is no stratum, and hides no trips.
    lines.cells = [cell for cell in lines.cells if not _is_closure(cell)] or lines.cells
    return lines


def state_no_fishing(cells: Sequence[Cell]) -> bool:
    """Whether there are tickets, and all are tallies of 0 pot lifts and no catch."""
    return bool(cells) and all(map(_is_empty, cells))


def _is_closure(cell: Cell) -> bool:
    return _is_empty(cell) and bool(cell["area"] or cell["sector"])


def _is_empty(cell: Cell) -> bool:
    # An amount that only some lines have is None, and may hide a catch.
    has_none = all(cell[name] == 0 or not cell[f"{name} lines"] for name in _AMOUNTS)
    return bool(cell["is_tally"] and cell["pot_lifts"] == 0 and has_none)


class Tickets:
    """Some of a year's tickets. ``reader`` rests on them, and weights are in the fishery's unit."""

    def __init__(self, reader: Reader, cells: Sequence[Cell], flags: Collection[str] = ()) -> None:
        self.reader, self.cells, self._flags = reader, cells, flags
        self._totals = {amount: total(cells, amount) for amount in _AMOUNTS}
        if pounds := self._totals["retained_lb"]:
            self._totals["retained_lb"] = pounds * reader.weight_from("lb")

    @classmethod
    def of_year(cls, reader: Reader, year: int | None = None) -> "Tickets":
        lines = ticket_lines(reader, year=year)
        return cls(lines.read(reader, {}), lines.cells, lines.flags)

    def known(self, amount: str) -> float | None:
        return self._totals[amount]

    def total(self, amount: str) -> Uncertain:
        """An exact number, with any doubt about which lines count."""
        if (found := self._totals[amount]) is not None:
            return as_uncertain(found).flagged(*self._flags)
        load = self.reader.load_command(KIND)
        if not self.cells:
            raise Missing("There are no fish tickets.", load)
        if any(cell[f"{amount} lines"] for cell in self.cells):
            raise Missing(
                f"Some fish tickets have a blank {amount}, so the fleet's total is unknown.",
                f"Fill it in, with 0 where there was none: {load} --replace",
            )
        raise Missing(f"The fish tickets give no {amount}.", f"{load} --replace")

    def of_observed_vessels(
        self, reader: Reader, at: Mapping[str, Any], vessels: Collection[str]
    ) -> "Tickets":
        """The lines marked observed, and the unmarked lines of these vessels."""
        marked = [cell for cell in self.cells if cell["observed"]]
        joined = [
            cell
            for cell in self.cells
            if cell["observed"] is None and vessel_key(cell["vessel"]) in vessels
        ]
        if not (cells := marked + joined):
            raise Missing(
                "No fish ticket belongs to an observed vessel.",
                "Give the tickets an observed column, or give both kinds of file a vessel column.",
            )
        reader = reader.branch()
        if len(cells) < len(self.cells) and any(c["vessel"] or c["trip"] for c in self.cells):
            named = {"vessel": {cell["vessel"] for cell in cells}, "observed": [True, None]}
            reader.cite(KIND, **at, **(named if joined else {"observed": True}))
        return Tickets(reader, cells, self._flags)

    def landings(self, amount: str) -> dict[str, Uncertain]:
        """The observed vessels' retained catch and their pot lifts, as operands."""
        totals = {f"their_{name}": self.total(name) for name in (amount, "pot_lifts")}
        if not all(number.value for number in totals.values()):
            raise Missing("The observed vessels' tickets hold no catch or no pot lifts.")
        return totals

    def lack_any_of(self, vessels: Collection[str]) -> bool:
        """Whether the join by vessel is in use, and misses an observed vessel."""
        is_joined = any(cell["observed"] is None for cell in self.cells)
        return is_joined and not set(vessels) <= {vessel_key(cell["vessel"]) for cell in self.cells}
