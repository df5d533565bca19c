"""What the annual views say of a fishery: each place's method, and whether a year is complete."""

from functools import cached_property
from typing import Any

from discards.grouping import grouped, grouped_by
from discards.outputs.extents import Extents
from discards.outputs.flags import FEWER_MONTHS
from discards.outputs.fleets import Fleet, Nesting
from discards.outputs.omissions import Omission, omissions_among
from discards.outputs.stored import results
from discards.store.database import Database, Row

_Seasons = dict[tuple[Any, ...], list[Row]]


class Judged:
    """Nothing is fetched until it is asked for: a fishery with only studies never asks."""

    def __init__(
        self,
        database: Database,
        fishery: str,
        release: str | None,
        nesting: Nesting,
        extents: Extents,
    ) -> None:
        self._asked, self._nesting, self._extents = (database, fishery, release), nesting, extents

    def choices(self, species: str | None, year: int) -> dict[Fleet, Row | None]:
        """The places of annual_discards. Each has its figure, or None where several stand."""
        parts = self._parts.get((species, year), [])
        counted = (part for part in parts if part["standing"] in ("chosen", "undecided"))
        return {
            place: next((part for part in own if part["standing"] == "chosen"), None)
            for place, own in grouped(counted, lambda p: Fleet(p["area"], p["sector"])).items()
        }

    def gaps(self, species: str | None, year: int) -> list[Row]:
        """Those that no other figure fills. A species with no figure has all of its gaps."""
        if self.choices(species, year):
            return [part for part in self._parts[species, year] if part["standing"] == "gap"]
        named = dict.fromkeys([species, None])
        return [gap for name in named for gap in self._gaps.get((name, year), [])]

    def species_with_gaps(self, year: int) -> set[str]:
        return {
            species
            for (species, when), parts in self._parts.items()
            if species and when == year and any(part["standing"] == "gap" for part in parts)
        }

    def left_out(self, year: int, species: str | None) -> list[str]:
        """The flags of the places that the year's total may lack."""
        own = (one for one in self._omissions if one.year == year and one.species == species)
        return [one.flag for one in own if one.why is not FEWER_MONTHS]

    @cached_property
    def _omissions(self) -> list[Omission]:
        parts = [part for own in self._parts.values() for part in own]
        return omissions_among(parts, self._extents, self._nesting)

    @cached_property
    def _parts(self) -> _Seasons:
        return grouped_by(results.annual_parts(*self._asked), ["species", "year"])

    @cached_property
    def _gaps(self) -> _Seasons:
        return grouped_by(results.annual_gaps(*self._asked), ["species", "year"])
