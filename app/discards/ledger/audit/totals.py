"""Sums of annual figures, with their shared errors, and only where no part is unknown."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.ledger.assumptions.scopes import Parents, enclosing_areas
from discards.ledger.audit.releases import released_run_ids
from discards.ledger.runs.history import History
from discards.ledger.runs.intervals import interval_of
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.stored_errors import StoredErrors
from discards.store import tables, views
from discards.store.database import Database, Row, is_among
from discards.wording import first_few, spans, spelling_key

_MOST_LISTED = 8
_KEY = ("year", "estimator", "method", "species", "area", "sector")
_CHOOSE = "--method, or choose one with `discards assume preferred_method METHOD`."
_RIVALS = f"Several methods stand. Give {_CHOOSE}"
_OVERLAP = (
    "Several methods stand, for places that overlap. If they count other fish, give each its "
    f"areas and sectors, as with `discards assume strata area,sector`. If not, give {_CHOOSE}"
)


@dataclass
class Question:
    quantity: str
    first_year: int | None
    last_year: int | None
    release: str | None
    method: str | None
    wanted: Mapping[str, Sequence[str]]
    """The codes that species, area and sector may have."""
    further: Mapping[str, str]
    """The value asked of each further dimension."""


class Sum(NamedTuple):
    value: float
    se: float | None
    lower: float | None
    upper: float | None
    unit: str
    flags: str | None


class Share:
    """What one fishery has for a question: its annual rows, and the parts that are unknown."""

    def __init__(self, history: History, question: Question, parts: Sequence[Row]) -> None:
        self.history, self._question = history, question
        figures = [part for part in parts if part["reason"] is None]
        if method := question.method:
            counted = [row for row in figures if method in (row["method"], row["estimator"])]
            making = {(row["year"], row["estimator"]) for row in counted}
            gaps = [part for part in parts if part["reason"] and _is_of(part, method, making)]
        else:
            counted = [row for row in figures if row["standing"] != "passed-over"]
            gaps = [part for part in parts if part["standing"] == "gap"]
        self._figures = list(filter(self.touches, figures))
        self.rows = list(filter(self.touches, counted))
        self.gaps = list(filter(self.touches, gaps))
        self._years = {part["year"] for part in (*counted, *self.gaps)}

    def unknown_parts(self) -> Iterator[str]:
        question = self._question
        for gap in self.gaps:
            yield f"{self._name(gap)}: {gap['reason']}"
        for row in self.rows:
            if row["standing"] == "undecided" and not question.method:
                yield f"{self._name(row)}: {_OVERLAP if row['strata_overlap'] else _RIVALS}"
            elif row[question.quantity] is None:
                yield f"{self._name(row)}: It has no {question.quantity}."
            elif wider := self._wider(row):
                yield f"{self._name(row)}: The figure is not split by that {wider}."
        if question.method:
            yield from self._not_by_method()
        if question.first_year or question.last_year:
            first, last = question.first_year, question.last_year
            asked = set(range(first or min(self._years), (last or max(self._years)) + 1))
            if lacking := asked - {part["year"] for part in (*self.rows, *self.gaps)}:
                yield f"{self.history.fishery.code} {spans(lacking)}: There is no figure."

    def subareas_left_out(self) -> dict[str, set[int]]:
        """Parts of the area asked for, and the years in which they have no figure.

        Nothing shows that they were fished, as it does of a gap, nor that they were not.
        """
        left_out: dict[str, set[int]] = {}
        for area in self._question.wanted.get("area", ()):
            for (year, _), rows in grouped(self.rows, lambda r: (r["year"], r["species"])).items():
                own = {row["area"] for row in rows}
                opened = {outer for one in own for outer in enclosing_areas(one, self.parents)}
                for inner, parent in self.parents.items():
                    is_beside = parent in opened - own and self._within("area", parent, area)
                    if is_beside and inner not in opened:
                        left_out.setdefault(inner, set()).add(year)
        return left_out

    def estimate_ids(self) -> list[int]:
        """Of the estimates that the rows sum."""
        database, release = self.history.database, self._question.release
        runs = self.history.runs if release else self.history.snapshot().runs.values()
        run_ids = {run.run_id or 0 for run in runs}
        if release:
            run_ids &= released_run_ids(database, release)
        details, keys = views.estimate_details.c, {tuple(r[n] for n in _KEY) for r in self.rows}
        found = database.table(
            sa.select(details.estimate_id, *details[*_KEY]).where(
                is_among(details.run_id, run_ids), details.annual_column == self._question.quantity
            )
        )
        return sorted(row[0] for row in found.rows if row[1:] in keys)

    def _not_by_method(self) -> Iterator[str]:
        """The places for which only other methods have a figure, in a year that this one has."""
        method, years = self._question.method, {row["year"] for row in self.rows}
        ours = grouped(self.rows, lambda row: (row["year"], row["species"]))
        if any(len({row["method"] for row in rows}) > 1 for rows in ours.values()):
            yield f"{method} has several methods. Name one of those with --method."
        for other in self._figures:
            if other["year"] in years and method not in (other["method"], other["estimator"]):
                near = ours.get((other["year"], other["species"]), ())
                if not any(self._overlap(row, other) for row in near):
                    yield f"{self._name(other)}: It has no figure by {method}."

    @cached_property
    def parents(self) -> Parents:
        """A release keeps the areas of its day."""
        made = None
        if release := self._question.release:
            event = sa.select(tables.releases.c.event_id).filter_by(name=release)
            made = self.history.database.execute(event).scalar()
        return self.history.snapshot(BASE, made).parents

    def _within(self, name: str, inner: str | None, outer: str | None) -> bool:
        if inner is None or outer is None:
            return outer is None
        return inner == outer or (name == "area" and outer in enclosing_areas(inner, self.parents))

    def _meet(self, name: str, one: str | None, other: str | None) -> bool:
        return self._within(name, one, other) or self._within(name, other, one)

    def _overlap(self, one: Row, other: Row) -> bool:
        return all(self._meet(name, one[name], other[name]) for name in ("sector", "area"))

    def touches(self, part: Row) -> bool:
        further = json.loads(part.get("dimensions") or "{}")
        return all(
            any(self._meet(name, part[name], code) for code in codes)
            for name, codes in self._question.wanted.items()
        ) and all(
            spelling_key(further[name]) == spelling_key(str(value))
            for name, value in self._question.further.items()
            if name in further
        )

    def _wider(self, row: Row) -> str | None:
        """A dimension in which the row takes in more than was asked for."""
        for name, codes in self._question.wanted.items():
            if not any(self._within(name, row[name], code) for code in codes):
                return name
        return None

    def _name(self, part: Row) -> str:
        fishery = self.history.fishery
        species = part["species"] if fishery.is_mixed else None
        words = (fishery.code, part["year"], species, part["area"], part["sector"])
        return " ".join(str(word) for word in words if word)


def shares_of(database: Database, histories: Sequence[History], question: Question) -> list[Share]:
    """Of the fisheries that have a figure or a gap for the question."""
    view = views.annual_parts
    parts = database.rows(
        sa.select(view)
        .filter_by(release=question.release)
        .where(view.c.fishery.in_([history.fishery.code for history in histories]))
        .where(view.c.year.between(question.first_year or 0, question.last_year or 9999))
        .order_by("year", "species", "area", "sector", "reason")
    )
    by_fishery = grouped(parts, lambda part: part["fishery"])
    shares = [Share(one, question, by_fishery.get(one.fishery.code, [])) for one in histories]
    return [share for share in shares if share.rows or share.gaps]


def _is_of(gap: Row, method: str, making: set[tuple[int, str]]) -> bool:
    """``making`` has the years in which each estimator made a figure by the method."""
    if method in (gap["method"], gap["estimator"]):
        return True
    return gap["method"] is None and (gap["year"], gap["estimator"]) in making


def require_known(shares: Sequence[Share]) -> None:
    """Refuses a sum over fisheries of different species, or over a part that is unknown."""
    parts = [part for share in shares for part in (*share.rows, *share.gaps)]
    species = {spelling_key(part["species"]) for part in parts if part["species"]}
    if len(shares) > 1 and len(species) > 1:
        codes = ", ".join(share.history.fishery.code for share in shares)
        raise DiscardsError(
            f"The fisheries {codes} are of different species, so they are not added together. "
            "Give --fishery or --species."
        )
    if unknown := list(dict.fromkeys(part for share in shares for part in share.unknown_parts())):
        raise DiscardsError(
            "There is no total, because part of it is unknown:\n  "
            + first_few(unknown, _MOST_LISTED, "\n  ", last="\n  ")
            + "\n`discards status` says what is lacking; or narrow the total to what is known."
        )


def sum_of(errors: StoredErrors, parts: Sequence[Estimate], left_out: Iterable[str]) -> Sum:
    """``left_out`` holds the flags of what is not among the parts."""
    units = sorted({part.unit for part in parts})
    if len(units) > 1:
        raise DiscardsError(
            f"The parts are in {' and '.join(units)}, so they are not added together. "
            "Give --fishery or --species."
        )
    if len(parts) == 1:
        [one] = parts
        value, se, lower, upper, flags = one.value, one.se, one.lower, one.upper, one.flags
    else:
        number = errors.total(part.estimate_id or 0 for part in parts)
        value, (se, lower, upper, flags, _) = number.value, interval_of(number)
    said = sorted({*flags, *left_out})
    return Sum(value, se, lower, upper, units[0], ", ".join(said) or None)
