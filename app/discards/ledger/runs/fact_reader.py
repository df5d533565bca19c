"""The half of an estimator's reader that reads stored rows, and keeps the record of its reads."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import sqlalchemy as sa

from discards.ledger.assumptions.declaration import SAME_SPECIES
from discards.ledger.digests import canonical
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.facts import Expressions
from discards.ledger.runs.flags import DOUBTFUL
from discards.ledger.runs.records import Estimate, Gap, Input, Note, Request
from discards.ledger.runs.snapshot import Snapshot
from discards.ledger.runs.uncertain import Uncertain
from discards.store.kinds import kind_named
from discards.store.result_table import Table
from discards.wording import spelling_key

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

Years = Iterable[int] | Literal["own", "all"]
_COUNT = {"rows": sa.func.count()}
_PLACES = ("areas", "ports")


@dataclass
class Work:
    """Everything that one run has read and made so far."""

    snapshot: Snapshot
    estimator: Estimator
    year: int | None
    answers: dict[Request, tuple[Input, Any]] = field(default_factory=dict)
    estimates: dict[tuple[str | None, ...], Estimate] = field(default_factory=dict)
    notes: dict[Note, None] = field(default_factory=dict)
    gaps: dict[Gap, None] = field(default_factory=dict)
    reads_of: dict[int, Input] = field(default_factory=dict)
    """A read that each assumption answered."""
    assumed: dict[int, Uncertain] = field(default_factory=dict)

    def upstream(self) -> list[Estimate]:
        """Every estimate of the versions that have been read."""
        read = [request for request in self.answers if request.type == "estimates"]
        runs = {run: None for request in read for run in self.snapshot.upstream_runs(request)}
        return [estimate for run in runs for estimate in run.estimates]


class FactReader:
    """Filters are ``column=value``; a list means any of its values, and None means blank.

    A further dimension, ``quarter`` or ``month`` can stand wherever a column does. They are text.
    """

    def __init__(self, work: Work, species: str | None = None) -> None:
        self._work = work
        self._lineage: dict[Input, None] = {}
        self._doubts: frozenset[str] = frozenset()
        self._subject: str | None = None
        self.species = species
        self.year = work.year
        self.fishery = work.snapshot.fishery
        self.weight_unit = work.snapshot.weight_unit

    def rows(
        self,
        kind: str,
        /,
        *,
        years: Years = "own",
        present: Sequence[str] = (),
        also: Sequence[str] = (),
        **where: Any,
    ) -> "pd.DataFrame":
        """Rows in the order of their content. A blank number is NaN, which pandas sums as zero.

        ``present`` keeps the rows that have a value in each of those columns, and ``also`` gives
        further dimensions columns of their own.
        """
        from discards.ledger.runs.frames import rows_frame

        table = self._facts("rows", kind, years, where, present=list(present), also=list(also))
        return rows_frame(kind_named(kind), table)

    def records(
        self,
        kind: str,
        /,
        *,
        years: Years = "own",
        present: Sequence[str] = (),
        also: Sequence[str] = (),
        **where: Any,
    ) -> list[dict[str, Any]]:
        """As ``rows``, for a few of them: far quicker, and a blank is None."""
        extra = {"present": list(present), "also": list(also)}
        table: Table = self._facts("rows", kind, years, where, None, **extra)
        return table.records()

    def totals(
        self,
        kind: str,
        /,
        sums: Expressions,
        *,
        by: Sequence[str] = (),
        years: Years = "own",
        present: Sequence[str] = (),
        **where: Any,
    ) -> list[dict[str, Any]]:
        """Aggregates of ``sa.column``s by group, for kinds too large to read whole.

        No rows give no groups. Only the sums' names are recorded, so within an estimator one set
        of names must always mean the same sums.
        """
        extra = {"by": list(by), "present": list(present)}
        table: Table = self._facts("totals", kind, years, where, sums, **extra)
        return table.records()

    def arrays(
        self, kind: str, /, columns: Expressions, *, years: Years = "own", **where: Any
    ) -> dict[str, "np.ndarray[Any, Any]"]:
        """Expressions for each of very many rows, in the order in which they were loaded."""
        found: dict[str, np.ndarray[Any, Any]] = self._facts("columns", kind, years, where, columns)
        return found

    def cite(
        self, kind: str, /, *, years: Years = "own", present: Sequence[str] = (), **where: Any
    ) -> None:
        """Rest this branch on some rows, which were fetched along with others."""
        self._facts("totals", kind, years, where, _COUNT, by=[], present=list(present))

    def strata(
        self, kind: str, /, *columns: str, years: Years = "own", **where: Any
    ) -> list[tuple[Any, ...]]:
        """The distinct values of some columns, to loop over. No estimate's lineage gets this."""
        return list(self._facts("strata", kind, years, where, by=list(columns)).rows)

    def enclosing(self, area: str) -> list[str]:
        """The area and each that contains it, from the inside out. It joins no lineage."""
        places, areas = FactReader(self._work), [area]
        while above := set(places._places("areas", "parent", area=areas[-1])) - {None, *areas}:
            areas += above
        return areas

    def subareas(self, area: str) -> list[str]:
        return self._places("areas", "area", parent=area)

    def port_area(self, port: str) -> str | None:
        return next(iter(self._places("ports", "area", port=port)), None)

    def _places(self, kind: str, column: str, **where: Any) -> list[str]:
        return [row[column] for row in self.records(kind, years="all", **where)]

    def _facts(
        self,
        type: Any,
        kind: str,
        years: Years,
        where: Mapping[str, Any],
        expressions: Expressions | None = None,
        **extra: list[str],
    ) -> Any:
        declared, estimator = kind_named(kind), self._work.estimator
        if not declared.readable or kind not in (*estimator.kinds, *_PLACES):
            raise TypeError(f"{estimator.name} may not read {kind}")
        filters = plain({**(self._of_species() if declared.has_species else {}), **where})
        span = {"years": self._years(years, "year" in declared.slice)}
        terms: dict[str, Any] = span | {"where": filters}
        terms |= {name: value for name, value in extra.items() if value or name == "by"}
        if expressions is not None:
            terms |= {"sums": list(expressions), "for": estimator.name}
        is_read = type != "strata"
        if is_read and kind not in _PLACES:
            self._take_doubts(kind, span, filters)
        request = Request(type, kind, canonical(terms))
        return self._ask(request, expressions, lineage=is_read)

    def _take_doubts(self, kind: str, span: Mapping[str, Any], where: Mapping[str, Any]) -> None:
        request = Request("doubts", kind, canonical({**span, "where": {}, "by": list(where)}))
        self._doubts |= {
            DOUBTFUL.of(doubt.code)
            for doubt in self._ask(request, lineage=False)
            if doubt.bears_on(where) and not (doubt.species and self._is_ours(doubt.species))
        }

    def _is_ours(self, species: str) -> bool:
        """Whether a file's name for the species has been declared the same as the fishery's."""
        listed = Request("scopes", SAME_SPECIES.name, canonical({"year": self.year}))
        for scope in self._ask(listed, lineage=False):
            terms = canonical({"year": self.year, "scope": scope})
            entry = self._ask(Request("assumption", SAME_SPECIES.name, terms))
            names = {spelling_key(entry.text), spelling_key(scope["name"])}
            if names == {spelling_key(species), spelling_key(self._work.snapshot.species)}:
                return True
        return False

    def _ask(
        self, request: Request, expressions: Expressions | None = None, *, lineage: bool = True
    ) -> Any:
        if request not in self._work.answers:
            self._work.answers[request] = self._work.snapshot.answer(request, expressions)
        read, answer = self._work.answers[request]
        if read.assumption_id is not None:
            self._work.reads_of.setdefault(read.assumption_id, read)
        if lineage:
            self._lineage[read] = None
        return answer

    def _of_species(self) -> dict[str, str]:
        return {} if self.species is None else {"species": self.species}

    def _years(self, years: Years, has_years: bool) -> list[int] | None:
        if isinstance(years, str):
            return [self.year] if years == "own" and has_years and self.year is not None else None
        return sorted({int(year) for year in years})


def plain(where: Mapping[str, Any]) -> dict[str, Any]:
    """Filters as JSON holds them, whichever of NumPy's or pandas' types they came as."""

    def value_of(value: Any) -> Any:
        if isinstance(value, list | tuple | set | frozenset):
            return sorted(map(value_of, value), key=canonical)
        value = value.item() if hasattr(value, "item") else value
        return None if isinstance(value, float) and math.isnan(value) else value

    return {name: value_of(value) for name, value in where.items()}
