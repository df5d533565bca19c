"""One stored estimate, or a sum of them, as the report sees it."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache

from discards.estimators.sport.flags import PART_YEAR
from discards.estimators.tagging.flags import NO_DEATHS
from discards.ledger.digests import digest_of
from discards.ledger.runs.records import split_flags
from discards.outputs.flags import DIPS_BELOW_ZERO
from discards.outputs.fleets import Fleet
from discards.outputs.names import listed
from discards.outputs.sums import Sum
from discards.store.database import Row


@dataclass(eq=False, slots=True)
class Result:
    estimate_id: int
    run_id: int
    estimator: str
    method: str | None
    year: int | None
    area: str | None
    sector: str | None
    category: str | None
    dimensions: Mapping[str, str]
    quantity: str
    value: float
    unit: str
    se: float | None
    lower: float | None
    upper: float | None
    flags: tuple[str, ...]
    is_total: bool
    annual_column: str | None
    scenario: str
    version: int
    species: str | None
    parts: Sequence["Result"] = ()
    """What it adds up, where the report knows."""

    @classmethod
    def of(cls, row: Row) -> "Result":
        dips = row["lower"] is not None and row["lower"] < 0 <= row["value"]
        flags = (*split_flags(row["flags"]), *[DIPS_BELOW_ZERO] * dips)
        own = {name: row[name] for name in _COLUMNS}
        own.update(dimensions=_dimensions(row["dimensions"]), flags=flags)
        return cls(**own)

    @staticmethod
    def summing(parts: Sequence["Result"], place: Fleet, total: Sum | None) -> "Result":
        """A sum that the ledger does not store. Without ``total``, it is withheld."""
        result = replace(
            parts[0].made_of(parts),
            # Below zero, where no estimate's id is, and the same on every page.
            estimate_id=-int(digest_of([part.estimate_id for part in parts])[:12], 16),
            estimator=listed(sorted({part.estimator for part in parts})),
            method=listed(sorted({part.method for part in parts if part.method})) or None,
            area=place.area,
            sector=place.sector,
            category=None,
            dimensions={},
            is_total=True,
        )
        return result.blanked() if total is None else replace(result, **total._asdict())

    def made_of(self, parts: Sequence["Result"]) -> "Result":
        return replace(self, parts=parts)

    def blanked(self) -> "Result":
        """With nothing left that a table or a chart could give away."""
        return replace(self, value=math.nan, se=None, lower=None, upper=None, flags=())

    @property
    def is_withheld(self) -> bool:
        return math.isnan(self.value)

    @property
    def is_impossible(self) -> bool:
        return self.value < 0 or (self.unit == "proportion" and self.value > 1)

    @property
    def is_sum(self) -> bool:
        return self.estimate_id < 0

    @property
    def ids(self) -> list[int]:
        """The stored estimates that it is, or is the sum of."""
        return [part.estimate_id for part in self.parts] if self.is_sum else [self.estimate_id]

    @property
    def periods(self) -> set[str]:
        """The flags that say it is for part of a year, and which."""
        return set(filter(PART_YEAR.is_family_of, self.flags))

    @property
    def breakdown(self) -> list[str]:
        """Its category, and the further dimensions that the category does not spell out."""
        told = f" {self.category or ''} ".replace(",", " ")
        further = [f"{k} {v}" for k, v in self.dimensions.items() if f" {v} " not in told]
        return [self.category, *further] if self.category else further

    @property
    def made_by(self) -> tuple[str, str | None]:
        return self.estimator, self.method

    @property
    def limits(self) -> tuple[float, float] | None:
        # Where nothing died, the formulas give limits of no width, which would read as certainty.
        if self.lower is None or self.upper is None or NO_DEATHS in self.flags:
            return None
        return self.lower, self.upper


_COLUMNS = [field.name for field in fields(Result) if field.name != "parts"]


@lru_cache(4096)
def _dimensions(text: str | None) -> Mapping[str, str]:
    return dict(json.loads(text or "{}"))


def having(results: Iterable[Result], **wanted: object) -> list[Result]:
    """A tuple means any of its values, and None means that the field is blank."""
    found = list(results)
    for name, one in wanted.items():
        among = one if isinstance(one, tuple) else (one,)
        found = [result for result in found if getattr(result, name) in among]
    return found
