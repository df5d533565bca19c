"""A year's weighted survey records, of every species, and their totals with errors by PSU."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
import sqlalchemy as sa

from discards.estimators.shared_assumptions import STRATA, dimensions_in
from discards.estimators.sport.areas import AreaTree, Place
from discards.estimators.sport.counts import Counted
from discards.estimators.sport.flags import FEW_PSUS, HIGH_CV, LONELY_PSU
from discards.estimators.sport.periods import period_flags
from discards.grouping import grouped
from discards.ledger.missing import Missing
from discards.ledger.runs.flags import NONE_OBSERVED
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.sources import Term
from discards.ledger.runs.uncertain import NOT_NEGATIVE, Uncertain
from discards.methods.arrays import Indices
from discards.methods.weighted_totals import Total, weighted_totals

SAMPLES = "survey-samples"
EXPANSION = "survey-expansion"
COUNTS: tuple[Counted, ...] = ("released", "harvest")
FEWEST_PSUS = 10
HIGHEST_CV = 0.5

_UNKNOWN = -1
_Label = TypeVar("_Label", bound=Hashable)


def strata_by_species(reader: Reader) -> dict[str | None, list[str]]:
    """The dimensions by which each species of the year's records is to be given."""
    listed = [species for (species,) in reader.strata(SAMPLES, "species")]
    # Beside named species, a blank one is a trip with no catch.
    return {
        species: dimensions_in(reader.branch(species=species).require(STRATA.name).text)
        for species in [*filter(None, listed)] or listed
    }


class Expansion(NamedTuple):
    number: Uncertain
    psus_with_any: int
    imprecise: Sequence[str]


class SurveyRecords:
    """A record lies in a cell: one combination of area, sector, period and further ``names``."""

    def __init__(self, reader: Reader, tree: AreaTree, names: Iterable[str]) -> None:
        self.tree = tree
        named = sorted({"area", "sector", "wave", "quarter", "month", *names} - {"species"})
        texts = ("stratum", "psu", "species", *named)
        columns: dict[str, Any] = {
            name: sa.func.coalesce(sa.cast(sa.column(name), sa.String), "") for name in texts
        }
        columns |= {f"fish {what}": sa.func.coalesce(sa.column(what), _UNKNOWN) for what in COUNTS}
        found = reader.arrays(SAMPLES, columns | {"record weight": sa.column("weight")})
        self._weights = found["record weight"]
        self._fish = {what: found[f"fish {what}"] for what in COUNTS}

        psus, self._psu_of = _numbered(zip(found["stratum"], found["psu"], strict=True))
        strata = grouped(psus, lambda psu: psu[0])
        self._stratum_sizes = np.array([len(own) for own in strata.values()])
        label, name = f"the survey's records of {reader.year}", (SAMPLES, reader.year)
        self._whole = reader.source(label, *name, units=())
        # Each stratum is a sample, so a sum has the same degrees of freedom however it is divided.
        self._sources = [
            reader.source(label, *name, units=own, degrees=max(len(own) - 1, 1), sample=[*name, at])
            for at, own in enumerate(strata.values())
        ]

        cells, self.cell_of = _numbered(zip(*(found[name] for name in named), strict=True))
        self.cells = [{n: code or None for n, code in zip(named, c, strict=True)} for c in cells]
        species, species_of = _numbered(found["species"])
        order = np.argsort(species_of, kind="stable")
        rows = np.split(order, np.cumsum(np.bincount(species_of))[:-1])
        self.rows_of: dict[str | None, Indices] = dict(
            zip([s or None for s in species], rows, strict=True)
        )
        if len(species) > 1:
            self.rows_of.pop(None, None)  # Trips with no catch, which count only as PSUs.
        # A wave is sampled as a whole, whichever months its interviews fell in.
        self._periods = [{"wave": cell["wave"]} if cell["wave"] else cell for cell in self.cells]
        self._period_flags: dict[Place, list[str]] = {}
        self._within: dict[Place, list[int]] = {}
        self._none = self._with_error(None)

    def gives(self, what: Counted) -> bool:
        """Whether the survey recorded this count at all."""
        return bool(self._fish[what].max() > 0 or self._fish[what].min() != _UNKNOWN)

    def cells_within(self, place: Place) -> list[int]:
        if place not in self._within:
            scope = place.scope
            self._within[place] = [a for a, c in enumerate(self.cells) if self.tree.holds(scope, c)]
        return self._within[place]

    def period(self, area: str | None, sector: str | None) -> list[str]:
        """Flags for the part of the year that the survey covers, and any that it lacks here."""
        if (place := Place(area, sector)) not in self._period_flags:
            own = [self._periods[cell] for cell in self.cells_within(place)]
            self._period_flags[place] = period_flags(own, self._periods)
        return self._period_flags[place]

    def has_fish(self, rows: Indices, cells: Collection[int]) -> bool:
        """Whether any of these records that lie in the cells has fish, or may have."""
        inside = rows[np.isin(self.cell_of[rows], list(cells))] if cells else rows[:0]
        return any(self._fish[what][inside].any() for what in COUNTS if self.gives(what))

    def expand(
        self, what: Counted, rows: Indices, groups: Indices, count: int
    ) -> list[Expansion | Missing]:
        """The total of each of ``count`` groups of records, or why it has none."""
        fish = self._fish[what][rows]
        amounts = self._weights[rows] * np.maximum(fish, 0)
        found: list[Expansion | Missing] = [self._none] * count
        totals = weighted_totals(self._stratum_sizes, self._psu_of[rows], groups, amounts)
        for group, total in totals.items():
            found[group] = self._with_error(total)
        for group in np.unique(groups[fish == _UNKNOWN]).tolist():
            found[group] = Missing(
                f"Some survey records have a blank {what}. Unknown is not zero.",
                "Write 0 where there were none, and load the file again with --replace.",
            )
        return found

    def _with_error(self, total: Total | None) -> Expansion:
        if total is None:
            term = Term(self._whole, b"", 0.0)
            return Expansion(
                Uncertain(0.0, {term: 1.0}, *NOT_NEGATIVE).flagged(NONE_OBSERVED), 0, ()
            )
        terms = {
            Term(self._sources[stratum], own.tobytes() if variance else b"", variance): 1.0
            for stratum, own, variance in total.strata
        }
        variance = sum(term.variance for term in terms)
        flags = [LONELY_PSU] * total.has_lonely_psu
        imprecise = [FEW_PSUS] * (total.psus_with_any < FEWEST_PSUS)
        imprecise += [HIGH_CV] * (variance > (HIGHEST_CV * total.value) ** 2)
        number = Uncertain(total.value, terms, *NOT_NEGATIVE, frozenset(flags))
        return Expansion(number, total.psus_with_any, imprecise)


def _numbered(labels: Iterable[_Label]) -> tuple[list[_Label], Indices]:
    """The distinct labels in order, and the place of each label among them."""
    listed = list(labels)
    distinct: list[_Label] = sorted(set(listed))  # type: ignore[type-var]
    places = {label: at for at, label in enumerate(distinct)}
    return distinct, np.fromiter(map(places.__getitem__, listed), np.intp, len(listed))
