"""One stratum's dead discards by each method: Meyer (2007), equation 1."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from discards.estimators.flags import UNUSED
from discards.estimators.shared_assumptions import MORTALITY_RATE, in_order
from discards.estimators.sport.areas import AreaTree, Place
from discards.estimators.sport.arithmetic import to_first_order
from discards.estimators.sport.choice import Chosen
from discards.estimators.sport.counts import Count, Counted
from discards.estimators.sport.figures import Figures
from discards.estimators.sport.recapture import RECAPTURE, rate_per_release
from discards.estimators.sport.survey_errors import CORRELATION
from discards.ledger.assumptions.declaration import BY_ANY_DIMENSION, BY_AREA, BY_SECTOR, Assumption
from discards.ledger.assumptions.scopes import scope_text
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate

_BY_ANYTHING = (BY_AREA, BY_SECTOR, BY_ANY_DIMENSION)
HARVEST_MEAN_WEIGHT = Assumption(
    "harvest_mean_weight",
    "Mean weight of a harvested fish.",
    "lb",
    minimum=0,
    exclusive=True,
    scope=_BY_ANYTHING,
)
WEIGHT_RATIO = Assumption(
    "weight_ratio",
    "Mean weight of a released fish over that of a harvested one.",
    "ratio",
    minimum=0,
    maximum=10,
    exclusive=True,
    scope=_BY_ANYTHING,
)
WEIGHTS = (HARVEST_MEAN_WEIGHT, WEIGHT_RATIO)
ADOPTED = (replace(MORTALITY_RATE, scope=_BY_ANYTHING), *WEIGHTS, *RECAPTURE)

Stated = tuple[str, Mapping[str, str]]
"""An assumption's name, and a scope for which it is stated."""


@dataclass
class Stratum:
    chosen: Chosen
    tree: AreaTree
    stated: Sequence[Stated]
    """This year's assumptions that meet it."""
    derived: Sequence[Estimate]
    """The results of hook-rate, harvest-weight and retention-curve for its sector."""
    is_annual: bool = True
    is_total: bool = False
    made: dict[tuple[str | None, Place], Figures] = field(default_factory=dict)
    """Shared by a stratum and its sectors, which can come to the same part."""

    def methods(self, reader: Reader) -> list[Figures]:
        """Each method that has a rate. With neither, the survey's counts stand alone."""
        place, made = self.chosen.place, []
        rate = self._derived("mortality_rate")
        if self._states(MORTALITY_RATE):
            with reader.attempt() as adopted:
                made.append(self._adopted(adopted, place))
        elif rate is None:
            made.append(self._releases_alone(reader))
            self._ask_for_rate(reader)
        elif unused := [weight.name for weight in WEIGHTS if self._states(weight)]:
            reader.warn(
                f"Only the adopted method uses an assumed {' or '.join(unused)}, and it has no "
                "mortality_rate. To adopt hook-rate's:",
                self._rate_command(reader, "--from-estimate ID"),
            )
        if rate is not None:
            with reader.attempt() as branch:
                made.append(self._from_samples(branch, rate))
        if not made:
            # The methods have said what they lack. The releases keep the stratum in sight.
            with suppress(Missing):
                made.append(self._releases_alone(reader))
        return made

    def total(self, reader: Reader, place: Place, parts: Mapping[str, Figures]) -> Figures:
        total = self._figures(next(iter(parts.values())).method, place)
        total.is_total = True
        for what in ("released", "harvest"):
            if count := self._scouted(reader, what, place):
                total.imprecise[what] = count.imprecise
        total.sum_up(reader, parts)
        return total

    def _figures(self, method: str | None, place: Place) -> Figures:
        is_whole = place == self.chosen.place
        return Figures(
            method,
            place,
            is_annual=is_whole and self.is_annual,
            is_total=is_whole and self.is_total,
        )

    def _states(self, *assumptions: Assumption) -> bool:
        return any(name == one.name for name, _ in self.stated for one in assumptions)

    def _derived(self, quantity: str) -> Estimate | None:
        area = self.chosen.place.area
        return next((e for e in self.derived if (e.quantity, e.area) == (quantity, area)), None)

    def _has_any(self, quantity: str) -> bool:
        """Whether there are results for the area or a part of it."""
        found = (one.area for one in self.derived if one.quantity == quantity)
        return any(self.tree.within(area, self.chosen.place.area) for area in found)

    def _scouted(self, reader: Reader, what: Counted, place: Place) -> Count | None:
        try:
            return self.chosen.source.count(reader.branch(), what, place)
        except Missing:
            return None

    def _finer(self, scope: Mapping[str, str], place: Place) -> list[str]:
        """The dimensions in which a scope holds only a part of the place."""
        own = place.scope
        if not self.tree.meet(scope, own):
            return []
        return [name for name, code in scope.items() if not self.tree.holds({name: code}, own)]

    def _releases_alone(self, reader: Reader) -> Figures:
        figures = self._figures(None, self.chosen.place)
        self._count(reader.branch(), figures, "released")
        return figures

    def _ask_for_rate(self, reader: Reader) -> None:
        message = "No mortality_rate is assumed, so only the releases are given."
        if self._has_any("mortality_rate"):
            message = "hook-rate has no rate for the whole area yet. "
            message += "Give it what it lacks, or assume one:"
        reader.skip(message, self._rate_command(reader, "VALUE"))

    def _rate_command(self, reader: Reader, value: str) -> str:
        # Placeholders, so that the notes of all strata merge into one.
        named = [*self.chosen.place.scope, *["species"] * (reader.species is not None)]
        at: dict[str, Any] = {name: name.upper() for name in named}
        return reader.assume_command(MORTALITY_RATE.name, value, **at)

    def _adopted(self, reader: Reader, place: Place) -> Figures:
        """Part by part where the assumptions or the survey call for it; else as a whole."""
        if ("adopted", place) not in self.made:
            parts = self._parts(reader, place)
            made = self._by_parts(reader, place, parts) if parts else self._whole(reader, place)
            self.made["adopted", place] = made
        return self.made["adopted", place]

    def _parts(self, reader: Reader, place: Place) -> list[Place]:
        source, whole = self.chosen.source, self._scouted(reader, "released", place)
        wanted = {name for _, scope in self.stated for name in self._finer(scope, place)}
        wanted.update(["area"] if whole is None else source.divisions if whole.value else ())
        for by in in_order(wanted):
            if parts := source.parts(place, by):
                return parts
        return []

    def _by_parts(self, reader: Reader, place: Place, parts: list[Place]) -> Figures:
        made, gaps = {}, []
        for part in parts:
            [(by, code)] = part.scope.items() - place.scope.items()
            label = code if by in ("area", "sector") else f"{by} {code}"
            with reader.attempt(label) as branch:
                made[label] = self._adopted(branch, part)
            if label not in made:
                gaps.append(self.tree.named(code) if by == "area" else label)
        if gaps:
            raise Missing(f"There is no adopted total without an estimate for {', '.join(gaps)}.")
        return self.total(reader, place, made)

    def _whole(self, reader: Reader, place: Place) -> Figures:
        why = "the survey's releases are not divided by {} into parts that add up to the whole"
        unused = self._unused(reader, place, self.stated, why)
        rated, weighed = reader.branch(), reader.branch()
        rate = rated.require(MORTALITY_RATE.name, **place.scope)
        weights = {
            weight.name: weighed.assumption(weight.name, **place.scope)
            if self._states(weight)
            else None
            for weight in WEIGHTS
        }
        figures = self._figures("adopted", place)
        self._deaths(reader, rated, figures, rate, weights, unused)
        self._removals(reader, figures, weights[HARVEST_MEAN_WEIGHT.name], unused)
        if lacking := [name for name, weight in weights.items() if weight is None]:
            reader.skip(
                f"There are counts but no dead_weight, which needs {' and '.join(lacking)}.",
                reader.assume_command(lacking[0], species=reader.species and "SPECIES"),
            )
        return figures

    def _from_samples(self, reader: Reader, rate: Estimate) -> Figures:
        figures = self._figures("derived", self.chosen.place)
        recapture = [one for one in self.stated if any(one[0] == a.name for a in RECAPTURE)]
        unused = self._unused(
            reader, figures.place, recapture, "the derived method does not divide by {}"
        )
        released = self._derived("released_mean_weight")
        weights = {"released_mean_weight": released}
        self._deaths(reader, reader.branch(), figures, rate, weights, unused)
        self._removals(reader, figures, self._derived("harvest_mean_weight"), unused)
        if released is None:
            reader.skip(
                "The derived method has counts but no dead_weight, which needs this year's "
                "retention-curve.",
                None if self._has_any("harvest_mean_weight") else reader.load_command("lengths"),
            )
        return figures

    def _unused(
        self, reader: Reader, place: Place, stated: Sequence[Stated], why: str
    ) -> list[str]:
        flags = []
        for name, scope in stated:
            if finer := self._finer(scope, place):
                reason = why.format(" and ".join(finer))
                reader.warn(f"The {name} for {scope_text(scope)} is not used: {reason}.")
                codes = (scope[n] if n in ("area", "sector") else f"{n} {scope[n]}" for n in finer)
                flags.append(UNUSED.of(f"{name}={' '.join(codes)}"))
        return flags

    def _deaths(
        self,
        reader: Reader,
        rated: Reader,
        figures: Figures,
        rate: Term,
        weights: Mapping[str, Term | None],
        unused: list[str],
    ) -> None:
        """``weights`` multiply to a released fish's mean weight. ``rated`` has read the rate."""
        if self._states(*RECAPTURE):
            rate = rate_per_release(rated, rate, figures)
        self._count(reader.branch(), figures, "released")
        _multiply(rated, figures, "dead_count", "released", {"mortality_rate": rate}, unused)
        known = {name: weight for name, weight in weights.items() if weight is not None}
        if len(known) == len(weights):
            factors = {"mortality_rate": rate, **known}
            _multiply(rated, figures, "dead_weight", "released", factors, unused)

    def _removals(
        self, reader: Reader, figures: Figures, mean: Term | None, unused: list[str]
    ) -> None:
        try:
            self._count(reader.branch(), figures, "harvest")
        except Missing:
            return  # A source may give releases alone; what needs the harvest is then left out.
        if mean is not None:
            factors = {HARVEST_MEAN_WEIGHT.name: mean}
            _multiply(reader, figures, "harvest_weight", "harvest", factors, unused)
            if "dead_weight" in figures.found:
                parts = {name: figures.found[name] for name in ("harvest_weight", "dead_weight")}
                figures.add(reader, "total_removals", parts)
        figures.compare_with_harvest(reader)

    def _count(self, reader: Reader, figures: Figures, what: Counted) -> None:
        count = self.chosen.source.count(reader, what, figures.place)
        if count.needs_correlation:
            reader.warn(
                "The releases are catch less harvest, so they have no standard error, and nothing "
                "that rests on them has an interval, until the correlation of the two is assumed.",
                reader.assume_command(CORRELATION.name),
            )
        figures.imprecise[what] = count.imprecise
        figures.emit(reader, what, count.formula, count.operands, count.number, self.chosen.flags)


def _multiply(
    reader: Reader,
    figures: Figures,
    quantity: str,
    what: Counted,
    factors: Mapping[str, Term],
    flags: list[str],
) -> None:
    count = figures.found[what]
    operands: dict[str, Term] = {what: count, **factors}
    if count.se is not None:
        # The survey's error is given even if a factor's is unknown, and a flag says so.
        operands |= {name: reader.number(one).taken_as_exact(name) for name, one in factors.items()}
    formula = " * ".join(operands)
    is_fitted = "released_mean_weight" in factors
    error = to_first_order(reader, formula, operands) if is_fitted else None
    figures.emit(reader, quantity, formula, operands, error, flags)
