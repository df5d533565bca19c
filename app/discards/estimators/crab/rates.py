"""A stratum's rates, by number (Table 2a) or by weight (2b), each emitted when first needed."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Unpack

from discards.estimators.crab.flags import EXCLUDES_INCOMPLETE_POTS, OBSERVED_VESSEL_WITHOUT_TICKETS
from discards.estimators.crab.samples import Sample
from discards.estimators.crab.stratum import Stratum
from discards.estimators.crab.units import count_unit
from discards.estimators.crab.weights import Weights
from discards.estimators.crab.worksheet import Figure
from discards.ledger.missing import Missing
from discards.ledger.runs.emission import Details
from discards.ledger.runs.flags import NONE_OBSERVED
from discards.ledger.runs.reader import Reader

_NEEDS = {
    "discards": "both sublegal and legal_discarded",
    "catch": "sublegal, with both legal_retained and legal_discarded or with legal_unsorted",
    "females": "female",
    "females and retained": "both female and legal_retained",
}
_BLANKS = {
    "discards": "a blank count of discards (sublegal or legal_discarded)",
    "catch": "a blank count of discarded or retained males",
    "discards_lb": "neither a full count of discards nor a discarded_lb",
    "catch_lb": "neither a full count nor a weight, of discarded or of retained males",
    "females": "a blank count of females",
    "females and retained": "a blank count of females or of retained males",
}
"""What keeps a pot out of each sample."""
_PER_POT = {"pot_lifts": 1.0}

Working = tuple[str, dict[str, Figure]]
"""A formula and its operands."""


class Rates:
    """``suffix`` is empty for numbers, and ``_lb`` for weights in the fishery's unit."""

    def __init__(self, stratum: Stratum, weights: Weights, suffix: str) -> None:
        self._stratum, self._weights, self.suffix = stratum, weights, suffix
        self.unit = stratum.reader.weight_unit if suffix else count_unit(stratum.reader)

    def emit_all(self) -> None:
        for rate in ("discard_cpue", "catch_cpue", "observed_vessel_cpue", "fleet_cpue"):
            with suppress(Missing):
                getattr(self, rate)

    @cached_property
    def discard_cpue(self) -> Figure:
        self.require_sorted()
        return self._per_pot("discard_cpue", "discards", ["discarded"])

    @cached_property
    def catch_cpue(self) -> Figure:
        fates = ["discarded", "retained"] + ["unsorted"] * self._stratum.pots.has_unsorted
        return self._per_pot("catch_cpue", "catch", fates)

    @cached_property
    def female_cpue(self) -> Figure:
        return self._per_pot("female_cpue", "females", ["female"])

    @cached_property
    def fleet_cpue(self) -> Figure:
        operands = self.fleet(f"retained{self.suffix}", "pot_lifts")
        if not operands["pot_lifts"].value:
            raise Missing("The fish tickets hold no pot lifts.")
        reader = self._stratum.tickets.reader
        return self._rate(reader, "fleet_cpue", " / ".join(operands), operands)

    @cached_property
    def observed_vessel_cpue(self) -> Figure:
        stratum, vessels = self._stratum, self._stratum.trips.vessels
        theirs = stratum.tickets.of_observed_vessels(stratum.on_both, stratum.at, vessels)
        totals = stratum.sampling.observed_landings(theirs, f"retained{self.suffix}")
        flags = []
        if stratum.tickets.lack_any_of(vessels):
            flags.append(OBSERVED_VESSEL_WITHOUT_TICKETS)
            stratum.reader.warn(
                "An observed vessel has no fish ticket, so lnr2 and sub2 rest on the others.",
                "Check that each vessel is spelled alike in the pot lifts and the tickets.",
            )
        operands = {name: Figure.of(total.flagged(*flags)) for name, total in totals.items()}
        return self._rate(theirs.reader, "observed_vessel_cpue", " / ".join(operands), operands)

    def to_retained(self, quantity: str, method: str, fate: str) -> Figure:
        """Observed discards of males or of females, over observed retained males."""
        name = "females and retained" if fate == "female" else "catch"
        sample, flags = self._sample(name)
        below, divisor = self._observed(sample, "retained", None)
        factors = {"retained": 1.0}
        if self.suffix:
            mean = divisor.get("retained_mean_weight")
            factors = {"retained_lb": 1.0, "unweighed_retained": mean.value if mean else 0.0}
        if not any(sample.exact(amount).value * factor for amount, factor in factors.items()):
            raise Missing("No retained crab were observed, so there is no ratio to them.")
        above, operands = self._observed(sample, fate, factors)
        return self._stratum.sheet.emit(
            self._reader(fate),
            quantity,
            f"{above} / {below}",
            operands | divisor,
            method=method,
            unit="ratio",
            flags=flags + _none_seen(operands),
            vessels=sample.vessels_with(fate, "retained"),
        )

    def named(self, *rates: str) -> dict[str, Figure]:
        return {rate + self.suffix: getattr(self, rate) for rate in rates}

    def fleet(self, *amounts: str) -> dict[str, Figure]:
        return {amount: Figure.of(self._stratum.tickets.total(amount)) for amount in amounts}

    def require_sorted(self) -> None:
        if self._stratum.pots.has_unsorted:
            raise Missing("Legal crab are unsorted, so only the subtraction methods apply.")

    def _per_pot(self, quantity: str, name: str, fates: list[str]) -> Figure:
        sample, flags = self._sample(name)
        parts = [self._observed(sample, fate, _PER_POT) for fate in fates]
        operands = {name: figure for _, named in parts for name, figure in named.items()}
        flags += _none_seen(operands)
        caught = " + ".join(formula for formula, _ in parts)
        pots = "raised_pots" if sample.design.raised else "sampled_pots"
        operands[pots] = sample.exact("pot_lifts")
        formula = f"({caught}) / {pots}" if len(parts) > 1 else f"{caught} / {pots}"
        reader, vessels = self._reader(fates[0]), sample.vessels_with(*fates)
        return self._rate(reader, quantity, formula, operands, flags=flags, vessels=vessels)

    def _sample(self, name: str) -> tuple[Sample, list[str]]:
        stratum = self._stratum
        sample, pots = stratum.sampling[name + self.suffix], stratum.pots.pot_lifts
        if sample is None:
            raise Missing(
                f"No observed pot records {_NEEDS[name]}.",
                "A blank is not recorded; write 0 where there were none.",
            )
        if sample.pot_lifts == pots:
            return sample, []
        # Samples of the very same pots share one warning.
        blank = next(text for key, text in _BLANKS.items() if stratum.sampling[key] is sample)
        stratum.reader.warn(
            f"{pots - sample.pot_lifts:,.0f} of {pots:,.0f} observed pots have {blank}, and are "
            "left out of the rates that need it."
        )
        return sample, [EXCLUDES_INCOMPLETE_POTS]

    def _observed(self, sample: Sample, fate: str, below: Mapping[str, float] | None) -> Working:
        """A sample's crab of one fate, over ``below``. Those not weighed get the mean weight."""

        def total(amount: str) -> Figure:
            return sample.exact(amount) if below is None else sample.over(amount, below)

        if not self.suffix:
            return sample.name(fate), {sample.name(fate): total(fate)}
        unweighed = fate if fate == "unsorted" else f"unweighed_{fate}"
        if not sample.exact(unweighed).value and self._weights.are_kept(fate):
            weight = sample.name(f"{fate}_lb")
            return weight, {weight: total(f"{fate}_lb")}
        mean = {f"{fate}_mean_weight": self._weights.mean(fate)}
        if not sample.exact(f"{fate}_lb").value:
            operands = {sample.name(fate): total(unweighed)} | mean
            return f"({' * '.join(operands)})", operands
        operands = {sample.name(name): total(name) for name in (f"{fate}_lb", unweighed)} | mean
        return "({} + {} * {})".format(*operands), operands

    def _reader(self, fate: str) -> Reader:
        if fate == "female":
            return self._stratum.on_females
        return self._stratum.on_weights if self.suffix else self._stratum.on_counts

    def _rate(
        self,
        reader: Reader,
        name: str,
        formula: str,
        operands: dict[str, Figure],
        **details: Unpack[Details],
    ) -> Figure:
        unit = f"{self.unit}/pot"
        return self._stratum.sheet.emit(
            reader, name + self.suffix, formula, operands, unit=unit, **details
        )


def _none_seen(operands: Mapping[str, Figure]) -> list[str]:
    totals = [one.value for name, one in operands.items() if not name.endswith("mean_weight")]
    return [] if any(totals) else [NONE_OBSERVED]
