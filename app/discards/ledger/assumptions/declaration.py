"""How an assumption is declared."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from discards.errors import DiscardsError
from discards.wording import did_you_mean


@dataclass(frozen=True)
class Dimension:
    """One way in which an assumption can be narrowed. With neither list, any text will do."""

    name: str
    choices: tuple[str, ...] = ()
    code_list: str | None = None
    required: bool = False


BY_AREA = Dimension("area", code_list="area")
BY_SECTOR = Dimension("sector", code_list="sector")
BY_SPECIES = Dimension("species", code_list="species")
"""Every assumption of a mixed fishery can be narrowed by this, without declaring it."""
BY_ANY_DIMENSION = Dimension("any further dimension")
"""Stands for quarter, month, wave and each dimension that the fishery's files were loaded with."""


@dataclass(frozen=True)
class Assumption:
    """The name, range and scope of something that a user may assume."""

    name: str
    description: str
    unit: str | None = None
    type: Literal["number", "integer", "text", "code"] = "number"
    minimum: float | None = None
    maximum: float | None = None
    exclusive: bool = False
    """True if the minimum and maximum themselves are out of range."""
    choices: tuple[str, ...] = ()
    code_list: str | None = None
    tidy: Callable[[str], str] | None = None
    """Checks and normalises free text; raises ValueError with the remedy."""
    dimensions_in: Callable[[str], Iterable[str]] | None = None
    """For text that names dimensions: those names, which the fishery must then have."""
    scope: tuple[Dimension, ...] = (BY_AREA, BY_SECTOR)
    default: float | str | None = None
    """For settings of the computation only, such as a number of draws: never a paper's figure."""

    def unit_in(self, weight_unit: str) -> str | None:
        """A weight is declared in lb, and stated in the fishery's unit."""
        return weight_unit if self.unit == "lb" else self.unit


def proportion(
    name: str, description: str, scope: tuple[Dimension, ...] = (BY_AREA, BY_SECTOR)
) -> Assumption:
    return Assumption(name, description, "proportion", minimum=0, maximum=1, scope=scope)


RANDOM_SEED = Assumption(
    "random_seed",
    "Seed of every bootstrap and posterior draw.",
    type="integer",
    minimum=0,
    maximum=2**32 - 1,
    scope=(),
    default=1,
)

PREFERRED_METHOD = Assumption(
    "preferred_method",
    "The method that annual_discards reports where several give a figure.",
    type="text",
    scope=(BY_SECTOR,),
)
SAME_SPECIES = Assumption(
    "same_species",
    "The species that files mean by another name, which --where name=NAME gives.",
    type="text",
    scope=(Dimension("name", required=True),),
)


class KnownAssumptions:
    """Every assumption that can be stated. ``of_studies`` names those that take no years."""

    def __init__(self, declared: Iterable[Assumption], of_studies: Iterable[str]) -> None:
        self.of_studies = frozenset(of_studies)
        self.assumptions: dict[str, Assumption] = {}
        for assumption in declared:
            known = self.assumptions.setdefault(assumption.name, assumption)
            self.assumptions[known.name] = _with_both_scopes(known, assumption)

    def assumption(self, name: str) -> Assumption:
        if name not in self.assumptions:
            raise DiscardsError(
                f'"{name}" is not an assumption that any estimator uses.'
                f"{did_you_mean(name, self.assumptions)} `discards assumptions --known` lists them."
            )
        return self.assumptions[name]


def _with_both_scopes(known: Assumption, other: Assumption) -> Assumption:
    if replace(other, scope=known.scope) != known:
        raise TypeError(f"Two estimators declare {known.name} differently")
    return replace(known, scope=tuple(dict.fromkeys(known.scope + other.scope)))
