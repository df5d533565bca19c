"""What the annual views say of a fishery: each place's method, and whether a year is complete."""

from functools import cached_property
from typing import Any

from discards.grouping import grouped_by
from discards.outputs.fleets import Fleet
from discards.outputs.stored import results
from discards.store.database import Database, Row


class Judged:
    """Nothing is fetched until it is asked for: a fishery with only studies never asks."""

    def __init__(self, database: Database, fishery: str, release: str | None) -> None:
        self._asked = database, fishery, release

    @cached_property
    def _choices(self) -> dict[tuple[Any, ...], list[Row]]:
        return grouped_by(results.annual_choices(*self._asked), ["species", "year"])

    @cached_property
    def _gaps(self) -> dict[tuple[Any, ...], list[Row]]:
        return grouped_by(results.annual_gaps(*self._asked), ["species", "year"])

    def choices(self, species: str | None, year: int) -> dict[Fleet, Row]:
        rows = self._choices.get((species, year), [])
        return {Fleet(row["area"], row["sector"]): row for row in rows}

    def gaps(self, species: str | None, year: int) -> list[Row]:
        """None for a complete year, whose gaps another estimator fills."""
        rows = self._choices.get((species, year))
        if rows and rows[0]["is_complete"]:
            return []
        named = dict.fromkeys([species, None])
        return [gap for name in named for gap in self._gaps.get((name, year), [])]

    def species_with_gaps(self, year: int) -> set[str]:
        return {species for species, when in self._gaps if species and when == year}
