"""Telling whether two names are one species: by spelling, a layout, or ``same_species``."""

import json
import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

import sqlalchemy as sa

from discards.intake.layout import Layout
from discards.intake.vocabulary import Vocabulary
from discards.store.fisheries import Codes
from discards.store.kind import SPECIES
from discards.store.tables import assumptions
from discards.store.views import rate_assumptions
from discards.wording import spelling_key


class Tie(NamedTuple):
    """That a load took a name for a species, or for another, which decided what it stored."""

    species: str
    is_same: bool
    names: Sequence[str]
    """The layout's names for it, and last the file's."""


class DeclaredNames:
    """A fishery's ``same_species``, as it stands."""

    def __init__(self, codes: Codes) -> None:
        self._codes = codes

    def final(self, name: str) -> str:
        """The name that it is declared to be, through any others."""
        chain = [name]
        while (same := self._declared.get(spelling_key(chain[-1]))) and same not in chain:
            chain.append(same)
        # Names that were each declared to be the other come to the same one.
        return min(chain[chain.index(same) :], key=spelling_key) if same else chain[-1]

    def key(self, name: str) -> str:
        return _spelling(self.final(name))

    def is_alias(self, name: str) -> bool:
        return self.key(name) != _spelling(name)

    def is_same(self, names: Iterable[str], other: str) -> bool:
        return self.key(other) in map(self.key, names)

    @cached_property
    def _declared(self) -> dict[str, str]:
        database = self._codes.database
        # The view takes ten times as long to ask, and few ledgers have any.
        if not database.rows(sa.select(assumptions.c.name).filter_by(name="same_species").limit(1)):
            return {}
        stated = database.execute(
            sa.select(*rate_assumptions.c["dimensions", "text_value"])
            .filter_by(fishery=self._codes.fishery.code, scenario="base", name="same_species")
            .order_by(rate_assumptions.c.assumption_id)
        ).all()
        return {spelling_key(json.loads(of or "{}").get("name", "")): same for of, same in stated}


class SpeciesNames:
    def __init__(self, vocabulary: Vocabulary, layout: Layout) -> None:
        self._vocabulary, self.declared = vocabulary, DeclaredNames(vocabulary.codes)
        self._listed = {spelling_key(word): names for word, names in layout.species.items()}

    def usual(self, name: str) -> str:
        """The layout's name for what the file calls ``name``."""
        return self._all(name)[0]

    def is_same(self, name: str, other: str) -> bool:
        return self.declared.is_same(self._all(name), other)

    def is_like(self, name: str, other: str) -> bool:
        """As "halibut", "Halibut, Pacific" and "Pacific halbut" are like "Pacific halibut"."""
        return any(_are_alike(_words(one), _words(other)) for one in self._all(name))

    def tie(self, name: str, species: str) -> Tie:
        return Tie(species, self.is_same(name, species), self._all(name))

    def code(self, name: str, asked: str | None = None) -> str:
        """The code that a mixed fishery has for it, under any of its names, or a new one."""
        if not self._vocabulary.codes.fishery.is_mixed:
            return name
        names = [self.declared.final(one) for one in [asked, *self._all(name)] if one]
        known = (self._vocabulary.find(SPECIES, one) for one in names)
        return next(filter(None, known), names[0])

    def _all(self, name: str) -> list[str]:
        return [*self._listed.get(spelling_key(name), ()), name]


def _spelling(name: str) -> str:
    return spelling_key(name.replace("-", " "))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower()) or [name]


def _are_alike(own: list[str], other: list[str]) -> bool:
    # An index puts the first word last: "Snapper, red".
    orders = (own, [*own[1:], own[0]])
    return (
        set(own) <= set(other)
        or set(other) <= set(own)
        or any(
            SequenceMatcher(None, " ".join(one), " ".join(other)).ratio() > 0.9 for one in orders
        )
    )
