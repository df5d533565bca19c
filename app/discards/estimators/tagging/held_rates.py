"""A holding study's mortality rates: by condition, and weighted into one for the fishery."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from discards.estimators.row_sums import Row
from discards.estimators.tagging.flags import ALL_OR_NONE, NEVER_COUNTED
from discards.estimators.tagging.tallies import by_condition, read_condition_counts
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.sources import Source
from discards.ledger.runs.uncertain import PROPORTION, Uncertain, sampled, stated
from discards.methods.limits import Z_95

KINDS = ("fates", "condition-counts", "tag-releases")
BESIDE_TAGS = "held_mortality_rate"
_FEWEST_TRIPS = 5


def fates_source(reader: Reader, study: str, condition: str) -> Source:
    return reader.source(f"the fish of {study} in condition {condition}", "fates", study, condition)


def exact_upper_limit(fish: float) -> float:
    """Clopper and Pearson's, for something that befell none of these fish."""
    return float(1 - 0.025 ** (1 / fish))


def at_a_bound(value: float, limit: float, source: Source, condition: str) -> Uncertain:
    """A rate of 0 or 1, which the usual formulas would give no error."""
    lower, upper = sorted([value, limit])
    number = stated(value, (upper - lower) / (2 * Z_95), source, (lower, upper), PROPORTION)
    return number.flagged(ALL_OR_NONE.of(condition))


class HeldRates:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.has_tags = bool(reader.strata("tag-releases"))
        # A fishery with tags has its mortality_rate from them, for the same conditions.
        self.quantity = BESIDE_TAGS if self.has_tags else "mortality_rate"

    def emit(
        self,
        reader: Reader,
        dimensions: Mapping[str, str],
        formula: str,
        operands: Mapping[str, Term],
        *,
        value: Uncertain | None = None,
        error: Uncertain | None = None,
        flags: Iterable[str] = (),
        at: str | None = None,
    ) -> Estimate:
        """``at`` tells a rate at some other time from the study's own."""
        return reader.emit(
            self.quantity,
            formula,
            operands,
            value=value,
            error=error,
            unit="proportion",
            category=", ".join(filter(None, [dimensions.get("condition"), at])) or None,
            dimensions=dimensions,
            flags=flags,
        )

    def emit_overall(
        self, rates: Mapping[str, Estimate], dimensions: Mapping[str, str], at: str | None = None
    ) -> None:
        """The conditions' rates, each weighted by its share of the fishery's releases."""
        if not rates or (len(rates) == 1 and not self._weights):
            return
        with self._reader.attempt(dimensions["study"], at) as reader:
            if not self._weights:
                raise Missing(
                    "One rate for all conditions needs the share of fish released in each.",
                    reader.load_command("condition-counts"),
                )
            if lacking := sorted(self._weights.keys() - rates.keys()):
                raise Missing(
                    "One rate for all conditions needs a rate for each that is counted. There is "
                    f"none for: {', '.join(lacking)}.",
                    f"{reader.load_command('fates')} --replace",
                )
            operands: dict[str, Term] = {}
            for n, (condition, weight) in enumerate(self._weights.items(), 1):
                operands |= {f"weight_{n}": weight, f"rate_{n}": rates[condition]}
            formula = " + ".join(
                f"weight_{n + 1} * rate_{n + 1}" for n in range(len(self._weights))
            )
            uncounted = map(NEVER_COUNTED.of, rates.keys() - self._weights.keys())
            self.emit(reader, dimensions, formula, operands, flags=uncounted, at=at)

    @cached_property
    def _weights(self) -> dict[str, Estimate]:
        reader = self._reader.branch()
        rows, flags = read_condition_counts(reader)
        counts = by_condition(rows)
        shares = _shares(reader, rows, list(counts)) if rows else {}
        return {
            condition: reader.emit(
                "condition_weight",
                "count / total",
                {"count": count, "total": sum(counts.values())},
                error=shares[condition],
                unit="proportion",
                category=condition,
                flags=flags,
            )
            for condition, count in counts.items()
        }


def _shares(reader: Reader, rows: list[Row], conditions: list[str]) -> dict[str, Uncertain]:
    """Fish of one trip are alike, so the trip is the unit if there are enough. Else the fish is."""
    import numpy as np

    from discards.methods.shares import share_deviations

    keys = [tuple(row[name] for name in ("program", "year", "date", "trip")) for row in rows]
    trips = {key: at for at, key in enumerate(dict.fromkeys(keys))}
    fish = np.zeros((len(conditions), len(trips)))
    for row, key in zip(rows, keys, strict=True):
        fish[conditions.index(row["condition"]), trips[key]] += row["count"]
    shares = fish.sum(axis=1) / fish.sum()
    label = "the condition counts"
    if len(trips) >= _FEWEST_TRIPS and not any(row["is_tally"] for row in rows):
        source = reader.source(label, "condition trips", degrees=len(trips) - 1)
        spread = np.array([share_deviations(own, fish.sum(axis=0)) for own in fish])
    else:
        source = reader.source(label, "condition counts")
        spread = (
            (np.eye(len(conditions)) - shares[:, None]) * np.sqrt(fish.sum(axis=1)) / fish.sum()
        )
    return {
        condition: sampled(float(share), (source, deviations), within=PROPORTION)
        for condition, share, deviations in zip(conditions, shares, spread, strict=True)
    }
