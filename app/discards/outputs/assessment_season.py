"""Which estimates stand for each fleet, in one year and species.

The rule is that of the view annual_parts. It is applied here because an export also takes other
scenarios, and discards that have a weight and no deaths, which that view must leave out.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple, get_args

from discards.ledger.assumptions.declaration import PREFERRED_METHOD
from discards.ledger.assumptions.entries import BASE
from discards.ledger.assumptions.scopes import covers
from discards.ledger.runs.records import AnnualColumn
from discards.ledger.runs.snapshot import Snapshot
from discards.outputs.flags import WITHHELD
from discards.outputs.fleets import Fleet, Nesting
from discards.store.database import Row

NO_CHOICE = "several methods stand and preferred_method names none of them"
_ANNUAL = get_args(AnnualColumn)


class _Candidate(NamedTuple):
    fleet: Fleet
    estimator: str
    method: str | None


class Season:
    def __init__(
        self,
        snapshot: Snapshot,
        nesting: Nesting,
        year: int,
        species: str | None,
        estimates: Sequence[Row],
        gaps: Sequence[Row],
    ) -> None:
        self.snapshot, self.year, self.species = snapshot, year, species
        self._nesting, self._gaps = nesting, gaps
        found = defaultdict(list)
        for row in estimates:
            fleet = Fleet(row["area"], row["sector"])
            found[_Candidate(fleet, row["estimator"], row["method"])].append(row)
        self._candidates = {one: own for one, own in found.items() if any(map(_is_part, own))}
        self._totalled = {
            (row["estimator"], row["method"])
            for row in estimates
            if row["quantity"] == "discard_weight"
            and not any(row[name] for name in ("area", "sector", "category", "dimensions"))
        }
        self._is_contested = len({one[1:] for one in self._candidates}) > 1
        self._chosen = {one.fleet: one for one in self._candidates if self._wins(one)}

    def rows(self, quantity: str) -> dict[Fleet, Row]:
        """Each has the ``parts`` that add up to its figure, or else why it is ``left_out``."""
        rows = {
            at: _figure(one, self._candidates[one], quantity) for at, one in self._chosen.items()
        }
        for fleet in {one.fleet for one in self._candidates} - rows.keys():
            taken = [other.name for other in self._chosen if self._nesting.overlap(fleet, other)]
            reason = f"it overlaps {' and '.join(taken)}, by the preferred method"
            rows[fleet] = {"left_out": reason if taken else NO_CHOICE}
        return rows

    def is_weighed_whole(self, quantity: str) -> bool:
        """Discards need no mortality rate, so they can have a total where deaths have gaps."""
        methods = {one[1:] for one in self._chosen.values()}
        return quantity not in _ANNUAL and bool(methods) and methods <= self._totalled

    def gap_rows(self) -> dict[Fleet, Row]:
        """The fleets that were fished and lack a figure, wholly or in part."""
        rows: dict[Fleet, Row] = {}
        for gap in filter(self._concerns_chosen, self._gaps):
            place, reason = Fleet(gap["area"], gap["sector"]), gap["reason"]
            row = {"estimator": gap["estimator"], "left_out": f"not estimated: {reason}"}
            near = [one for one in self._candidates if self._nesting.overlap(place, one.fleet)]
            chosen = [one for one in near if self._chosen.get(one.fleet) == one]
            own = [one for one in chosen if one.estimator == gap["estimator"]]
            if holding := [one for one in own if self._nesting.holds(one.fleet, place)]:
                partial = {
                    "method": holding[0].method,
                    "left_out": f"estimated only in part: {reason}",
                }
                rows.setdefault(holding[0].fleet, row | partial)
            elif not any(self._nesting.holds(one.fleet, place) for one in near):
                rows.setdefault(place, row | ({"fleet": f"rest of {place.name}"} if near else {}))
        return rows

    def _concerns_chosen(self, gap: Row) -> bool:
        """One method's gap is none where its estimator's figures are by another."""
        methods = {one.method for one in self._chosen.values() if one.estimator == gap["estimator"]}
        return gap["method"] is None or not methods or gap["method"] in methods

    def _wins(self, candidate: _Candidate) -> bool:
        """It is the only figure for its fish, or the only preferred one."""
        rivals = [
            other
            for other in (self._candidates if self._is_contested else ())
            if other[1:] != candidate[1:] and self._nesting.overlap(candidate.fleet, other.fleet)
        ]
        return not rivals or (self._preferred(candidate) and not any(map(self._preferred, rivals)))

    def _preferred(self, candidate: _Candidate) -> bool:
        """As in annual_figures, one for the species goes before one for the sector."""
        place = {"species": self.species, "sector": candidate.fleet.sector}
        scope = {name: value for name, value in place.items() if value}
        stated = self.snapshot.entries_of(PREFERRED_METHOD.name)
        entry = max(
            (one for one in stated if covers(one, self.year, scope, {})),
            key=lambda one: (
                one.scenario != BASE,
                *map(one.scope.__contains__, place),
                one.assumption_id,
            ),
            default=None,
        )
        return entry is not None and entry.text == (candidate.method or candidate.estimator)


def _is_part(estimate: Row) -> bool:
    is_weight = estimate["quantity"] == "discard_weight" and not estimate["is_total"]
    return is_weight or estimate["annual_column"] is not None


def _figure(candidate: _Candidate, estimates: list[Row], quantity: str) -> Row:
    row: Row = {"estimator": candidate.estimator, "method": candidate.method}
    name = candidate.method or candidate.estimator
    parts, are_all = (_annual_parts if quantity in _ANNUAL else _other_parts)(estimates, quantity)
    if not parts:
        return row | {"left_out": f"{name} gave no {quantity}"}
    row["unit"] = parts[0]["unit"]
    if not are_all:
        return row | {"left_out": f"{name} gave {quantity} for only some of its parts"}
    if any(part["value"] is None for part in parts):
        return row | {"flags": str(WITHHELD), "left_out": "withheld as confidential"}
    return row | {"parts": parts}


def _annual_parts(estimates: list[Row], column: str) -> tuple[list[Row], bool]:
    counts = Counter(row["annual_column"] for row in estimates if row["annual_column"])
    parts = [row for row in estimates if row["annual_column"] == column]
    return parts, len(parts) == max(counts.values(), default=0)


def _other_parts(estimates: list[Row], quantity: str) -> tuple[list[Row], bool]:
    """The fleet's own figure, or else one for each further stratum."""
    own = [row for row in estimates if row["quantity"] == quantity and not row["category"]]
    if whole := [row for row in own if not row["dimensions"]]:
        return whole[:1], True
    strata = {row["dimensions"] for row in estimates if _is_part(row)}
    parts = [row for row in own if row["dimensions"] in strata]
    adds_up = quantity != "discard_fraction" or len(parts) == 1
    return parts, adds_up and len(parts) == len(strata)
