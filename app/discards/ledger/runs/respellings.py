"""Codes that only some years have, which may be other names for codes that have an assumption."""

from collections.abc import Callable, Container, Mapping, Sequence
from difflib import SequenceMatcher
from functools import cache

from discards.intake.dimensions import PERIODS
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import (
    SCOPE_COLUMNS,
    Parents,
    Scope,
    contains,
    covers,
    resolve,
)
from discards.ledger.digests import canonical
from discards.ledger.missing import Missing
from discards.ledger.runs.records import Request, Respelling
from discards.store.kinds import kind_named
from discards.store.result_table import Table
from discards.wording import spelling_key

_NEVER_DOUBTED = {"wave", *PERIODS}
"""A period has one spelling."""
_MANY_AND_RARE = ("area", "species")
"""Their codes come and go in any year, so one that is ever seen beside the other is not doubted."""
_ALIKE = 0.9


class Respellings:
    """Of one assumption. ``years`` are those loaded of each kind that its estimators read."""

    def __init__(
        self,
        entries: Sequence[Assumed],
        years: Mapping[str, set[int]],
        parents: Callable[[], Parents],
        read: Callable[[Request], Table],
    ) -> None:
        self._entries, self._years, self._parents, self._read = entries, years, parents, read
        self._seen = cache(self._years_of)

    def of(self, year: int, stratum: Scope, applied: Assumed | None) -> tuple[Respelling, ...]:
        """``applied`` is the entry that the stratum takes."""
        found = []
        for dimension, new in stratum.items():
            if dimension in _NEVER_DOUBTED or (applied and applied.scope.get(dimension) == new):
                continue
            kinds = tuple(kind for kind in self._years if _has_codes(kind, dimension))
            if len({one for kind in kinds for one in self._years[kind]}) < 2:
                continue
            for rival in self._entries:
                if dimension not in rival.scope or (applied and applied.stated == rival.stated):
                    continue
                if dimension == "species" and not _are_alike(new, rival.scope[dimension]):
                    continue
                as_of_old = {**stratum, dimension: rival.scope[dimension]}
                # Resolving goes last, since it looks at every entry.
                if (
                    covers(rival, year, as_of_old, self._parents_for(rival.scope))
                    and self._may_stand_for(rival.scope, dimension, new, year, kinds)
                    and self._applies(rival, year, as_of_old)
                ):
                    found.append(Respelling(dimension, new, tuple(rival.scope.items()), kinds))
        return tuple(found)

    def _applies(self, entry: Assumed, year: int, stratum: Scope) -> bool:
        try:
            return resolve(self._entries, year, stratum, self._parents_for(stratum)) is entry
        except Missing:
            return False

    def _parents_for(self, dimensions: Container[str]) -> Parents:
        return self._parents() if "area" in dimensions else {}

    def _may_stand_for(
        self, scope: Scope, dimension: str, new: str, year: int, kinds: tuple[str, ...]
    ) -> bool:
        """Whether the scope has a year without the code, and the two did not run side by side."""
        by = tuple(scope)
        own = self._seen(kinds, by, ((dimension, new),))
        # A species is estimated even in years without it. Other codes may come in by pooling.
        if not own or (dimension == "species" and year not in own):
            return False
        theirs = self._seen(kinds, by, tuple(scope.items()))
        if theirs <= own:
            return False
        if theirs.isdisjoint(own):
            return True
        # A new spelling may stay on beside the old, and an old one last into the year of a change.
        is_newer, is_older = min(own) > min(theirs), max(own) == min(theirs)
        return dimension not in _MANY_AND_RARE and (is_newer or is_older)

    def _years_of(
        self, kinds: tuple[str, ...], by: tuple[str, ...], codes: tuple[tuple[str, str], ...]
    ) -> set[int]:
        """The years with rows that have these codes. All that are asked ``by`` share one read."""
        parents = self._parents_for(by)
        years = set()
        for kind in kinds:
            names = [name for name in by if _has_codes(kind, name)]
            terms = canonical({"years": None, "where": {}, "by": ["year", *names]})
            wanted = {name: code for name, code in codes if name in names}
            for year, *values in self._read(Request("strata", kind, terms)).rows:
                own = {name: one for name, one in zip(names, values, strict=True) if one}
                if year is not None and contains(wanted, own, parents):
                    years.add(year)
        return years


@cache
def _are_alike(one: str, other: str) -> bool:
    """Whether one name is a part of the other, or nearly the same."""
    shorter, longer = sorted(map(spelling_key, (one, other)), key=len)
    return shorter in longer or SequenceMatcher(None, shorter, longer).ratio() >= _ALIKE


@cache
def _has_codes(kind_name: str, dimension: str) -> bool:
    """Whether its rows can hold the dimension, in a spelling that is the fishery's own."""
    kind = kind_named(kind_name)
    for column in kind.stored_columns:
        if column.name == dimension:
            return column.type == "code"
    return kind.has_dimensions and dimension not in SCOPE_COLUMNS
