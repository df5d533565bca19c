"""Mean weight and size composition of the crab that observers saw."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from discards.estimators.crab.flags import EXCLUDES_UNKNOWN_FATE, NO_SE_SIZES, POOLED_SIZES
from discards.estimators.crab.samples import Sample
from discards.estimators.crab.sizes import Composition, over_classes, read_composition
from discards.estimators.crab.skips import Skips
from discards.estimators.crab.stratum import Stratum
from discards.estimators.crab.worksheet import Figure
from discards.estimators.shared_assumptions import PLACES
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader

FATES = ("discarded", "retained", "unsorted")


def measured_groups(reader: Reader, strata: list[str]) -> list[dict[str, Any]]:
    """The stratum, fate and vessel of each group of males that observers measured this year."""
    columns = (*strata, "fate", "vessel")
    found = reader.strata("crab-sizes", *columns, source="observer", sex=["male", None])
    return [dict(zip(columns, values, strict=True)) for values in found]


class Weights:
    def __init__(self, stratum: Stratum) -> None:
        self._stratum, self._sheet = stratum, stratum.sheet
        self._measured = stratum.season.measured
        self._means: dict[str, Figure] = {}

    def are_kept(self, fate: str) -> bool:
        """Whether the year's records weigh such crab anywhere, so that none weigh nothing."""
        measured = any(group["fate"] == fate for group in self._measured)
        return measured or fate in self._stratum.season.pots.weighed

    def mean(self, fate: str) -> Figure:
        """Observed weight over observed crab, or else equation 6 from sizes."""
        if fate not in self._means:
            sample = self._stratum.sampling[f"weighed {fate}"]
            if sample and sample.exact(fate).value:
                mean = self._from_weights(fate, sample)
            else:
                mean = self._from_sizes(fate)
            number = self._stratum.reader.number(mean.term).taken_as_exact("mean_weight")
            self._means[fate] = replace(mean, term=number)
        return self._means[fate]

    def describe(self, skips: Skips) -> None:
        """Emit every mean weight and composition there is, whether or not a method needs it."""
        for fate in FATES:
            with suppress(Missing):
                self.mean(fate)
            if self._sizes_filter(fate):
                with skips.trying("size_proportion"):
                    self._emit_proportions(fate)

    def _from_weights(self, fate: str, sample: Sample) -> Figure:
        reader = self._stratum.on_weights
        # An assumed CV is that of the whole expansion, and must not count twice.
        weight = sample.over(f"{fate}_lb", {fate: 1}, assumed=False)
        operands = {sample.name(f"{fate}_lb"): weight, sample.name(fate): sample.exact(fate)}
        return self._sheet.emit(
            reader,
            "mean_weight",
            " / ".join(operands),
            operands,
            unit=reader.weight_unit,
            category=fate,
            flags=self._stratum.weight_flags(fate),
            vessels=sample.vessels_with(fate),
        )

    def _from_sizes(self, fate: str) -> Figure:
        reader, composition = self._composition(fate)
        names, operands = composition.terms("weight_lb")
        return self._sheet.emit(
            reader,
            "mean_weight",
            f"{over_classes('amount_# * weight_lb_#', names)} / {over_classes('amount_#', names)}",
            {name: Figure.of(value) for name, value in operands.items()},
            unit=reader.weight_unit,
            category=fate,
            flags=composition.flags | {NO_SE_SIZES},
        )

    def _emit_proportions(self, fate: str) -> None:
        reader, composition = self._composition(fate)
        total = Figure.of(sum(composition.amounts))
        for bound, amount in zip(composition.bounds, composition.amounts, strict=True):
            self._sheet.emit(
                reader,
                "size_proportion",
                "in_class / in_all_classes",
                {"in_class": Figure.of(amount), "in_all_classes": total},
                unit="proportion",
                category=f"{fate} {bound} mm",
                dimensions={"fate": fate, "size_mm": bound},
                flags=composition.flags | {NO_SE_SIZES},
            )

    def _composition(self, fate: str) -> tuple[Reader, Composition]:
        stratum, where = self._stratum, self._sizes_filter(fate)
        if where is None:
            column = "" if fate == "unsorted" else f"Give the pots a {fate}_lb, or load sizes: "
            raise Missing(
                f"No {fate} males were weighed or measured.",
                column + stratum.reader.load_command("crab-sizes"),
            )
        place = {name: code for name, code in stratum.at.items() if where[name]}
        reader = stratum.with_witnesses(stratum.reader.branch(), self._groups(where), place)
        found = read_composition(
            reader, reader.year, f"{fate} males", where | {"source": "observer"}
        )
        flags = {POOLED_SIZES} if None in where.values() else set()
        if any(group["fate"] is None for group in self._measured):
            flags.add(EXCLUDES_UNKNOWN_FATE)
        return reader, replace(found, flags=found.flags | flags)

    def _sizes_filter(self, fate: str) -> dict[str, Any] | None:
        """The stratum's own sizes; or else those loaded for its place, or for the whole fishery."""
        at = self._stratum.at
        for kept in (at, PLACES, ()):
            where = {name: at[name] if name in kept else None for name in at} | {"fate": fate}
            if self._groups(where):
                return where
        return None

    def _groups(self, where: dict[str, Any]) -> list[Any]:
        return [group for group in self._measured if where.items() <= group.items()]
