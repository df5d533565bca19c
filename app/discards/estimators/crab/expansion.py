"""The five expansions of one stratum, by number and by weight (Appendix C, equations 1 to 5)."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from discards.estimators.crab.assumptions import HANDLING_MORTALITY, unused_rates
from discards.estimators.crab.flags import MEAN_WEIGHT_OMITS_UNSORTED, NO_SPREAD
from discards.estimators.crab.rates import Rates
from discards.estimators.crab.skips import Skips
from discards.estimators.crab.stratum import Stratum
from discards.estimators.crab.weights import Weights
from discards.estimators.crab.worksheet import Figure, value_and_se
from discards.estimators.shared_assumptions import ANNUAL, PLACES
from discards.ledger.missing import Missing
from discards.ledger.runs.flags import NONE_OBSERVED
from discards.ledger.runs.records import AnnualColumn
from discards.ledger.runs.uncertain import Uncertain
from discards.methods.limits import ROUNDING

FAMILIES = ("lnr", "lnr2", "sub", "sub2", "ratio")
METHODS = (*FAMILIES, *(f"{family}-lb" for family in FAMILIES))
Results = dict[tuple[str, str], Figure]
"""What can be summed over strata, by method and quantity."""

_SUBTRACTIONS = ("sub", "sub2")


def expand(stratum: Stratum) -> Results:
    return _Expansion(stratum).run()


class _Expansion:
    def __init__(self, stratum: Stratum) -> None:
        self._stratum, self._weights, self._skips = stratum, Weights(stratum), Skips()
        self._numbers = Rates(stratum, self._weights, "")
        self._results: Results = {}

    def run(self) -> Results:
        stratum = self._stratum
        stratum.check()
        for rates in (self._numbers, Rates(stratum, self._weights, "_lb")):
            rates.emit_all()
            for family in FAMILIES:
                method = family + rates.suffix.replace("_", "-")
                with self._skips.trying(method):
                    self._males(rates, family, method)
        # Females are never landed, so they cannot be had by subtraction.
        for family in (family for family in FAMILIES if family not in _SUBTRACTIONS):
            # What they lack has been said of the males, or is a column that few files have.
            with suppress(Missing):
                discards = self._discards(self._numbers, family, family, "female_")
                self._deaths("female_dead_count", family, {"female_discards": discards})
        self._weights.describe(self._skips)
        stratum.sheet.warn_of_pooling(stratum.reader)
        self._skips.report(stratum.reader)
        return self._results

    def _males(self, rates: Rates, family: str, method: str) -> None:
        if family not in _SUBTRACTIONS:
            rates.require_sorted()
        discards = self._discards(rates, family, method)
        if rates.suffix:
            with self._skips.trying("dead_weight"):
                self._deaths("dead_weight", method, {"discard_weight": discards})
            return
        operands = {"discards": discards}
        with self._skips.trying("dead_count"):
            self._deaths("dead_count", method, operands)
        with self._skips.trying("dead_weight"):
            seen = self._stratum.sampling["catch" if family in _SUBTRACTIONS else "discards"]
            is_none = not discards.value and seen and not seen.exact("discarded").value
            # No crab have no mean weight, but they are known to weigh nothing.
            if not (is_none and self._weights.are_kept("discarded")):
                flags = [MEAN_WEIGHT_OMITS_UNSORTED] * self._stratum.pots.has_unsorted
                mean = self._weights.mean("discarded").flagged(self._stratum.reader, *flags)
                operands = operands | {"mean_weight": mean}
            self._deaths("dead_weight", method, operands)

    def _discards(self, rates: Rates, family: str, method: str, sex: str = "") -> Figure:
        suffix, stratum = rates.suffix, self._stratum
        retained, cpue = f"retained{suffix}", "female_cpue" if sex else "discard_cpue"
        if family == "lnr":
            formula = f"{cpue}{suffix} * pot_lifts"
            operands = rates.fleet("pot_lifts") | rates.named(cpue)
        elif family == "sub":
            formula = f"catch_cpue{suffix} * pot_lifts - {retained}"
            operands = rates.fleet(retained, "pot_lifts") | rates.named("catch_cpue")
        else:
            ratio = f"{sex}discard_ratio"
            formula, operands = f"{ratio} * {retained}", rates.fleet(retained)
            if family == "ratio":
                rates.require_sorted()
                operands[ratio] = rates.to_retained(ratio, method, "female" if sex else "discarded")
            else:
                both = rates.named("catch_cpue" if family == "sub2" else cpue)
                both |= rates.named("observed_vessel_cpue")
                scaled = " / ".join(both) + " - 1" * (family == "sub2")
                operands[ratio] = stratum.sheet.emit(
                    stratum.reader, ratio, scaled, both, method=method, unit="ratio"
                )
        quantity = "discard_weight" if suffix else f"{sex}discards"
        self._results[method, quantity] = stratum.sheet.emit(
            stratum.tickets.reader,
            quantity,
            formula,
            operands,
            method=method,
            unit=rates.unit,
            flags=stratum.flags.union(self._if_unvarying(formula, operands)),
            annual=self._annual(quantity),
        )
        return self._results[method, quantity]

    def _if_unvarying(self, formula: str, operands: dict[str, Figure]) -> list[str]:
        """Only a census can have no error."""
        stratum = self._stratum
        value, se = value_and_se(stratum.reader, formula, operands)
        is_census = stratum.pots.pot_lifts == stratum.tickets.known("pot_lifts")
        if is_census or se > ROUNDING * abs(value):
            return []
        return [NO_SPREAD if value else NONE_OBSERVED]

    def _deaths(self, quantity: str, method: str, operands: dict[str, Figure]) -> None:
        stratum, name = self._stratum, HANDLING_MORTALITY.name
        reader = stratum.reader.branch()
        # With no rate at all, one remedy serves every stratum.
        mortality = reader.require(name, year=None, **(stratum.at if reader.scopes(name) else {}))
        operands = operands | {name: Figure.of(mortality)}
        self._results[method, quantity] = stratum.sheet.emit(
            reader,
            quantity,
            " * ".join(operands),
            operands,
            error=_product([reader.number(figure.term) for figure in operands.values()]),
            flags=unused_rates(reader, stratum.at),
            method=method,
            unit=reader.weight_unit if quantity == "dead_weight" else self._numbers.unit,
            annual=self._annual(quantity),
        )

    def _annual(self, quantity: str) -> AnnualColumn | None:
        """A quarter or a gear is only part of an annual row, which takes their total."""
        return ANNUAL.get(quantity) if self._stratum.at.keys() <= set(PLACES) else None


def _product(factors: Sequence[Uncertain]) -> Uncertain:
    """Discards times some rates. A subtraction keeps the floor that sets its limits' skew."""
    discards, *rates = factors
    product = math.prod(rates, start=discards)
    if discards.least >= 0:
        return product
    return replace(product, least=discards.least * math.prod(rate.value for rate in rates))
