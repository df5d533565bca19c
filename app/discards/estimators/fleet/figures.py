"""One species' figures in each stratum by one method, and their totals."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from discards.estimators.fleet.assumptions import MORTALITY_RATE, TARGET_CV
from discards.estimators.fleet.flags import BLANK_CATEGORY, CATCHES_TOO_HEAVY
from discards.estimators.fleet.observations import DISCARDED, KEPT
from discards.estimators.fleet.pools import Pool
from discards.estimators.shared_assumptions import ANNUAL
from discards.estimators.unused_rates import finer_scopes, unused_flags
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import scope_text
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import Uncertain, as_uncertain

_NAMES = {
    "weight_kg": ("discard_weight", "dead_weight", "kept_weight"),
    "count": ("discards", "dead_count", "kept_count"),
}
_UNCLASSED = "no category"
_FEW_BLANKS = 0.05
"""A share of a stratum's discards."""
_Made = dict[str, Estimate]


@dataclass
class Stratum:
    """A stratum that has a rate by some method."""

    scope: Mapping[str, str]
    at: dict[str, Any]
    """Its method, area, sector and dimensions, as ``emit`` takes them."""
    pool: Pool
    fleet_trips: float
    raising: dict[str, Uncertain]
    """The pool's amount of what is raised by, and then the fleet's."""
    doubts: Mapping[tuple[str | None, str], set[str]]
    too_heavy: Collection[str | None]
    categories: Mapping[str | None, set[str]]

    @cached_property
    def formula(self) -> str:
        return "sample_catch / {} * {}".format(*self.raising)


class SpeciesFigures:
    def __init__(
        self, reader: Reader, measures: Mapping[str, Sequence[str]], strata: Sequence[str]
    ) -> None:
        """``measures`` are those that are recorded, by fate."""
        self._reader, self._measures = reader, measures
        self._caught: dict[tuple[int, ...], Reader] = {}
        scopes = reader.scopes(MORTALITY_RATE.name)
        self._rates_vary_by = {name for scope in scopes for name in scope}
        self._unused = finer_scopes(reader, MORTALITY_RATE.name, [*strata, "category"])
        self._rated_categories = sorted({one["category"] for one in scopes if "category" in one})
        self.rates_need_category = bool(self._rated_categories)
        self.has_kept = bool(measures[KEPT])
        self._has_rates = bool(scopes)
        self._rates: dict[tuple[tuple[str, str], ...], Uncertain | None] = {}
        self._target: Assumed | None = reader.branch().assumption(TARGET_CV.name)
        self.lacks_rate: dict[tuple[tuple[str, str], ...], None] = {}
        """The scopes that had discards and no mortality rate."""
        self.lacks_measure: dict[str, list[str]] = {}
        """The strata in which some catch lacks each measure."""

    def in_stratum(self, stratum: Stratum) -> _Made:
        made: _Made = {}
        for measure in self._measures[DISCARDED]:
            discards, dead, _ = _NAMES[measure]
            if parts := self._raised(stratum, DISCARDED, measure, discards, made):
                self._dead(stratum, dead, parts, made)
        if self._target and (basis := made.get("discard_weight") or made.get("discards")):
            self._trips_needed(stratum, basis, self._target)
        if self.has_kept and stratum.pool.has_kept:
            measure = self._measures[KEPT][0]
            self._raised(stratum, KEPT, measure, _NAMES[measure][2], made)
            self._fraction(made, stratum.at)
        return made

    def add_up(self, parts: Sequence[_Made], at: Mapping[str, Any]) -> None:
        """A total of each quantity that every part has."""
        made, at = {}, {**at, "is_total": True}
        for quantity, first in parts[0].items():
            if quantity != "discard_fraction" and all(quantity in part for part in parts):
                operands = {f"stratum_{n}": part[quantity] for n, part in enumerate(parts, 1)}
                formula = f"sum({', '.join(operands)})"
                made[quantity] = self._reader.emit(
                    quantity, formula, operands, unit=first.unit, **at
                )
        self._fraction(made, at)

    def add_fraction(self, parts: Sequence[_Made], at: Mapping[str, Any]) -> None:
        discards, _, kept = _NAMES[self._measures[KEPT][0]]
        if not all(discards in part and kept in part for part in parts):
            return
        operands = {f"{q}_{n}": p[q] for q in (discards, kept) for n, p in enumerate(parts, 1)}
        if any(one.value for one in operands.values()):
            formula = f"sum({', '.join(list(operands)[: len(parts)])}) / sum({', '.join(operands)})"
            self._reader.emit(
                "discard_fraction", formula, operands, unit="proportion", is_total=True, **at
            )

    def _raised(
        self, stratum: Stratum, fate: str, measure: str, quantity: str, made: _Made
    ) -> dict[str | None, Estimate]:
        """The fleet's catch in each category. Their sum goes into ``made``."""
        reader, pool = self._of_catches(stratum.pool), stratum.pool
        if (key := (reader.species, fate, measure)) in pool.unknown:
            self.lacks_measure.setdefault(measure, []).append(scope_text(stratum.scope))
            return {}
        sums, formula = pool.sums.get(key) or {None: pool.none}, stratum.formula
        is_heavy = measure == "weight_kg" and reader.species in stratum.too_heavy
        details: dict[str, Any] = {
            **stratum.at,
            "unit": "fish" if measure == "count" else reader.weight_unit,
            "flags": [*stratum.doubts.get(key[:2], ()), *[CATCHES_TOO_HEAVY] * is_heavy],
        }
        annual = ANNUAL.get(quantity)
        if len(sums) == 1 and None in sums:
            operands = {"sample_catch": sums[None], **stratum.raising}
            details["annual"], details["vessels"] = annual, pool.vessels.get(sums[None])
            made[quantity] = reader.emit(quantity, formula, operands, **details)
            return {None: made[quantity]}
        parts = {
            category: reader.emit(
                f"{quantity}_by_category",
                formula,
                {"sample_catch": caught, **stratum.raising},
                category=category or _UNCLASSED,
                vessels=pool.vessels[caught],
                **details,
            )
            for category, caught in sums.items()
            if caught.value
        }
        named: dict[str, Term] = {f"category_{n}": one for n, one in enumerate(parts.values(), 1)}
        named = named or {"sample_catch": pool.none}
        made[quantity] = reader.emit(quantity, " + ".join(named), named, annual=annual, **details)
        return parts or {None: made[quantity]}

    def _of_catches(self, pool: Pool) -> Reader:
        if (years := pool.years) not in self._caught:
            self._caught[years] = self._reader.branch()
            self._caught[years].cite("catches", years=years)
        return self._caught[years]

    def _dead(
        self, stratum: Stratum, quantity: str, parts: Mapping[str | None, Estimate], made: _Made
    ) -> None:
        operands: dict[str, Term] = {}
        products = []
        for number, (category, part) in enumerate(parts.items(), 1):
            ending = f"_{number}" * (len(parts) > 1)
            scope = {**stratum.scope, "category": category} if category else stratum.scope
            rate = self._rate(scope, needed=bool(part.value))
            if rate is None and (part.value or not self._has_rates):
                return
            # Where none were discarded none died, at any rate.
            product = part.quantity + ending
            operands[product] = part
            if rate is not None:
                operands[MORTALITY_RATE.name + ending] = rate
                product += f" * {MORTALITY_RATE.name}{ending}"
            products.append(product)
        flags = unused_flags(self._reader, MORTALITY_RATE.name, self._unused, stratum.scope)
        if self._blanks_may_hide_a_rate(stratum, parts):
            flags.add(BLANK_CATEGORY)
            self._reader.warn(
                f"Discards with no category get the general {MORTALITY_RATE.name}, though a "
                "category has its own.",
                "Give each its category, and load the catches again with --replace.",
            )
        made[quantity] = self._reader.emit(
            quantity,
            " + ".join(products),
            operands,
            unit=part.unit,
            flags=flags,
            annual=ANNUAL[quantity],
            **stratum.at,
        )

    def _blanks_may_hide_a_rate(
        self, stratum: Stratum, parts: Mapping[str | None, Estimate]
    ) -> bool:
        """Not where a blank means "the rest", nor for a species that alone is never classed."""
        if not self._rated_categories or None not in parts:
            return False
        if parts[None].value <= _FEW_BLANKS * sum(part.value for part in parts.values()):
            return False
        general, apart = self._rate(stratum.scope, needed=False), set()
        for category in self._rated_categories:
            own = self._rate({**stratum.scope, "category": category}, needed=False)
            if own is not None and general is not None and own.value != general.value:
                apart.add(category)
        named = stratum.categories.get(self._reader.species, set())
        return bool(apart and (named - apart or not stratum.categories))

    def _rate(self, scope: Mapping[str, str], needed: bool) -> Uncertain | None:
        """Asked for only by what some rate varies by, so that most strata share one read."""
        key = tuple([pair for pair in scope.items() if pair[0] in self._rates_vary_by])
        if key not in self._rates:
            reader = self._reader.branch()
            try:
                entry = reader.assumption(MORTALITY_RATE.name, **dict[str, Any](key))
            except Missing as conflict:
                reader.report(conflict)
                entry = None
            self._rates[key] = None if entry is None else reader.number(entry)
        if needed and self._rates[key] is None:
            self.lacks_rate[key] = None
        return self._rates[key]

    def _fraction(self, made: _Made, at: Mapping[str, Any]) -> None:
        for discards, _, kept in _NAMES.values():
            if discards in made and kept in made and made[discards].value + made[kept].value:
                made["discard_fraction"] = self._reader.emit(
                    "discard_fraction",
                    f"{discards} / ({discards} + {kept})",
                    {discards: made[discards], kept: made[kept]},
                    unit="proportion",
                    **at,
                )

    def _trips_needed(self, stratum: Stratum, discards: Estimate, target: Assumed) -> None:
        pool = stratum.pool
        if not discards.se or (pool.is_corrected and pool.trips >= pool.fleet_trips):
            return
        spread = f"(se / {discards.quantity}) ** 2 * observed_trips"
        operands: dict[str, Term] = {"se": discards.se, discards.quantity: discards}
        operands |= {"observed_trips": pool.trips, "fleet_trips": stratum.fleet_trips}
        if pool.is_corrected:
            spread += " / (1 - observed_share)"
            operands["observed_share"] = pool.trips / pool.fleet_trips
        self._reader.emit(
            "trips_for_target_cv",
            f"1 / (target_cv ** 2 / ({spread}) + 1 / fleet_trips)",
            operands | {"target_cv": target},
            unit="trips",
            error=as_uncertain(0.0),
            **stratum.at,
        )
