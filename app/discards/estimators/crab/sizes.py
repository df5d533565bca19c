"""Size composition of measured males, in the fishery's size classes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sqlalchemy as sa

from discards.estimators.crab.flags import (
    EXCLUDES_BELOW_FIRST_CLASS,
    EXCLUDES_UNSEXED_OR_UNMEASURED,
)
from discards.estimators.crab.lines import exact_sum
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.methods.size_classes import class_totals

_SUMS = {"count": sa.func.sum(sa.column("count")), "proportion": exact_sum("proportion")}


@dataclass(frozen=True)
class Composition:
    """``amounts`` are crab or published proportions, one for each row of ``classes``."""

    classes: list[dict[str, Any]]
    amounts: list[float]
    flags: frozenset[str]
    remedy: str

    @cached_property
    def bounds(self) -> list[str]:
        return [f"{one['size_mm']:g}" for one in self.classes]

    def terms(self, *columns: str) -> tuple[list[str], dict[str, float]]:
        """A name for each class that holds crab, and operands such as ``weight_lb_94``."""
        names, operands = [], {}
        values = {"amount": self.amounts} | {c: [one[c] for one in self.classes] for c in columns}
        for at in np.flatnonzero(self.amounts):
            names.append(self.bounds[at].replace(".", "_"))
            for column, numbers in values.items():
                if numbers[at] is None:
                    message = f"The size class of {self.bounds[at]} mm has no {column}."
                    raise Missing(message, f"{self.remedy} --replace")
                operands[f"{column}_{names[-1]}"] = float(numbers[at])
        return names, operands


def over_classes(term: str, names: list[str]) -> str:
    """``sum(...)`` of a term in which ``#`` stands for the class."""
    return f"sum({', '.join(term.replace('#', name) for name in names)})"


def read_composition(
    reader: Reader, year: int | None, what: str, where: Mapping[str, Any]
) -> Composition:
    """Males by class. ``what`` names them in messages; ``where`` filters crab-sizes."""
    years = [year] if year else []
    groups = reader.totals(
        "crab-sizes", _SUMS, by=["sex", "size_mm"], years=years, sex=["male", None], **where
    )
    counts, shares, sizes = (
        np.array([group[name] or 0 for group in groups], float) for name in (*_SUMS, "size_mm")
    )
    usable = np.array([g["sex"] == "male" and g["size_mm"] is not None for g in groups], bool)
    amounts = counts + shares
    if not amounts[usable].any():
        raise Missing(f"There are no sizes of {what}.", reader.load_command("crab-sizes"))
    if counts[usable].any() and shares[usable].any():
        raise Missing(
            f"The sizes of {what} mix counts and proportions, which cannot be pooled.",
            f"Load one or the other: {reader.load_command('crab-sizes')} --replace",
        )
    classes = _size_classes(reader, years)
    totals, too_small = class_totals(
        sizes[usable], amounts[usable], np.array([one["size_mm"] for one in classes], float)
    )
    remedy = reader.load_command("size-classes")
    if not totals.any():
        raise Missing(f"All {what} are below the first size class.", f"{remedy} --replace")
    left_out = {
        EXCLUDES_BELOW_FIRST_CLASS: too_small,
        EXCLUDES_UNSEXED_OR_UNMEASURED: amounts[~usable].sum(),
    }
    flags = frozenset(flag for flag, amount in left_out.items() if amount)
    return Composition(classes, totals.tolist(), flags, remedy)


def _size_classes(reader: Reader, years: list[int]) -> list[dict[str, Any]]:
    """The year's own classes, or else those that have no year; weights in the fishery's unit."""
    classes = reader.records("size-classes", years=years)
    classes = classes or reader.records("size-classes", years="all", year=None)
    if not classes:
        raise Missing(
            "There are no size classes to sort the measured crab into.",
            reader.load_command("size-classes"),
        )
    for one in classes:
        one["weight_lb"] = one["weight_lb"] and one["weight_lb"] * reader.weight_from("lb")
    return classes
