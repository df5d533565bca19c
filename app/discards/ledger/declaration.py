"""How an estimator, and the assumptions it uses, are declared."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from discards.errors import DiscardsError
from discards.wording import did_you_mean

if TYPE_CHECKING:
    from discards.ledger.reader import Reader


@dataclass(frozen=True)
class Dimension:
    """One way in which an assumption can be narrowed. With neither list, any text will do."""

    name: str
    choices: tuple[str, ...] = ()
    code_list: str | None = None
    required: bool = False


BY_AREA = Dimension("area", code_list="area")
BY_SECTOR = Dimension("sector", code_list="sector")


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
    scope: tuple[Dimension, ...] = (BY_AREA, BY_SECTOR)
    default: float | str | None = None
    """For settings of the computation only, such as a number of draws: never a paper's figure."""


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


@dataclass(frozen=True)
class Estimator:
    """One method of a publication. ``run`` reads and emits through the reader it is given."""

    name: str
    summary: str
    revision: int
    """Raise it with any change that can alter a stored number, flag or formula."""
    run: "Callable[[Reader], None]"
    runs_on: tuple[str, ...]
    """Kinds or assumptions; it runs for each year that has any of them."""
    kinds: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    upstream: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    yearly: bool = True
    """False for a study that spans years: it has one series of versions, with no year."""


class Catalog:
    """The estimators, and every assumption that any of them declares."""

    def __init__(self, estimators: Iterable[Estimator]) -> None:
        self.estimators = {estimator.name: estimator for estimator in estimators}
        methods = {name for e in self.estimators.values() for name in e.methods or [e.name]}
        self.assumptions = {
            PREFERRED_METHOD.name: replace(PREFERRED_METHOD, choices=tuple(sorted(methods))),
        }
        for estimator in self.estimators.values():
            for assumption in estimator.assumptions:
                known = self.assumptions.setdefault(assumption.name, assumption)
                self.assumptions[known.name] = _with_both_scopes(known, assumption)

    def estimator(self, name: str) -> Estimator:
        if name not in self.estimators:
            raise DiscardsError(
                f'"{name}" is not an estimator.{did_you_mean(name, self.estimators)} '
                "`discards estimators` lists them."
            )
        return self.estimators[name]

    def users_of(self, name: str) -> list[Estimator]:
        return [e for e in self.estimators.values() if any(a.name == name for a in e.assumptions)]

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
