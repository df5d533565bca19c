"""How an estimator is declared, and the catalog of estimators and their assumptions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from discards.errors import DiscardsError
from discards.ledger.assumptions.declaration import (
    PREFERRED_METHOD,
    SAME_SPECIES,
    Assumption,
    KnownAssumptions,
)
from discards.wording import did_you_mean


@dataclass(frozen=True)
class Estimator:
    """One method of a publication. ``run`` reads and emits through the reader it is given."""

    name: str
    summary: str
    revision: int
    """Raise it with any change that can alter a stored number, flag or formula."""
    run: Callable[[Any], None]
    """Takes a ``Reader``, which cannot be named here without a circle of imports."""
    runs_on: tuple[str, ...]
    """Kinds or assumptions; it runs for each year that has any of them."""
    kinds: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    upstream: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    yearly: bool = True
    """False for a study that spans years: it has one series of versions, with no year."""
    takes_all_species: bool = False
    """True if one call does every species of a mixed fishery, with ``branch(species=...)``."""
    reasons: Mapping[int, str] = field(default_factory=dict)
    """For each revision after the first, one line on what it changed."""


class Catalog(KnownAssumptions):
    """The estimators, and every assumption that any of them declares."""

    def __init__(self, estimators: Iterable[Estimator]) -> None:
        self.estimators = {estimator.name: estimator for estimator in estimators}
        listed = self.estimators.values()
        methods = tuple(sorted({name for e in listed for name in e.methods or [e.name]}))
        used = [assumption for e in listed for assumption in e.assumptions]
        yearly = {a.name for e in listed if e.yearly for a in e.assumptions}
        super().__init__(
            [replace(PREFERRED_METHOD, choices=methods), SAME_SPECIES, *used],
            {a.name for a in used} - yearly,
        )

    def estimator(self, name: str) -> Estimator:
        if name not in self.estimators:
            raise DiscardsError(
                f'"{name}" is not an estimator.{did_you_mean(name, self.estimators)} '
                "`discards estimators` lists them."
            )
        return self.estimators[name]

    def users_of(self, name: str) -> list[Estimator]:
        return [e for e in self.estimators.values() if any(a.name == name for a in e.assumptions)]
