"""Which figures stand for a year: one method, no part counted twice, and no total of a part."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from discards.grouping import grouped
from discards.outputs.fleets import Fleet
from discards.outputs.report.basis import Basis
from discards.outputs.report.result import Result, having
from discards.store.database import Row

COLUMNS = ("dead_weight", "dead_count", "released")
"""In the order in which they lead."""
HEADINGS = {"released": "Released", "dead_count": "Dead", "dead_weight": "Dead weight"}

Method = tuple[str, str | None]


@dataclass
class Stratum:
    """A place in a year. With no method chosen, each column holds every method's result."""

    year: int
    area: str | None
    sector: str | None
    chosen: Method | None
    candidates: dict[str, list[Result]]
    is_total: bool = False
    is_partial: bool = False
    """True if some of the place was fished and has no figure."""

    def figures(self, column: str) -> list[Result]:
        found = self.candidates.get(column, [])
        return [r for r in found if self.chosen in (None, r.made_by)]

    @property
    def leading_column(self) -> str:
        """A figure that only one of several methods gives does not lead: nobody chose it."""
        found = [column for column in COLUMNS if self.figures(column)]
        return next((column for column in found if not self.is_lone(column)), found[0])

    def is_lone(self, column: str) -> bool:
        return self.chosen is None and len(self.figures(column)) == 1

    @property
    def methods(self) -> set[Method]:
        return {r.made_by for found in self.candidates.values() for r in found}


@dataclass
class Year:
    strata: list[Stratum]
    """Those of annual_discards, which do not overlap."""
    gaps: Sequence[Row] = ()
    """What an incomplete year lacks."""
    rows: list[Stratum] = field(default_factory=list)
    """The strata, each run of them followed by its stored total."""
    widest: list[Stratum] = field(default_factory=list)
    """The fewest that cover what is known: a total wherever one is stored."""
    whole: Stratum | None = None
    """The whole fishery, if the year adds up."""

    def parts_of(self, stratum: Stratum) -> frozenset[Fleet]:
        """The places that a row counts. Two years are alike only where these are the same."""
        if not stratum.is_total:
            return frozenset([Fleet(stratum.area, stratum.sector)])
        inside = (s for s in self.strata if stratum.area in (None, s.area))
        return frozenset(Fleet(s.area, s.sector) for s in inside)


def place_of(basis: Basis, stratum: Stratum) -> str:
    sector = "all sectors" if stratum.is_total and stratum.area else stratum.sector
    if not stratum.is_partial:
        return basis.place(stratum.area, sector)
    place = basis.place(stratum.area, sector) if stratum.area or sector else "The fishery"
    return f"{place}, part only"


def years_of(basis: Basis) -> dict[int, Year]:
    """Of one species."""
    counted = grouped((r for r in basis.results if r.annual_column), lambda r: r.year or 0)
    # Only a year of several strata has anything to add up.
    strata = {year: {basis.stratum_of(r) for r in own} for year, own in counted.items()}
    basis.expect_sums(r for year, own in counted.items() if len(strata[year]) > 1 for r in own)
    return {year: _year(basis, year, results) for year, results in sorted(counted.items())}


def chosen_parts(basis: Basis, year: int, column: str) -> list[Result]:
    """What adds up to the year's figure, or to the estimated part of an incomplete year's.

    Nothing, where a stratum lacks the column or a chosen method.
    """
    choices = basis.judged.choices(basis.species, year)
    if any(row is None or row[column] is None for row in choices.values()):
        return []
    return [
        result
        for result in basis.results
        if (result.year, result.annual_column) == (year, column)
        and result.made_by == _method(choices.get(Fleet(result.area, result.sector)))
    ]


def _method(choice: Row | None) -> Method | None:
    return (choice["estimator"], choice["method"]) if choice else None


def _year(basis: Basis, when: int, results: Sequence[Result]) -> Year:
    choices = basis.judged.choices(basis.species, when)
    places = grouped(results, lambda r: Fleet(r.area, r.sector))
    year = Year([], basis.judged.gaps(basis.species, when))
    for place in sorted(places.keys() & choices.keys(), key=lambda at: [p or "" for p in at]):
        stratum = Stratum(
            when, *place, _method(choices[place]), _summed(basis, place, places[place])
        )
        stratum.is_partial = any(basis.nesting.holds(place, gap) for gap in _places(year.gaps))
        year.strata.append(stratum)
    stored = having(basis.results, year=when, is_total=True, category=None, sector=None)
    totals = grouped((r for r in stored if not r.dimensions), lambda r: r.area)
    by_area = grouped(year.strata, lambda stratum: stratum.area)
    for area, parts in by_area.items():
        lacks = any(basis.nesting.overlap(Fleet(area, None), gap) for gap in _places(year.gaps))
        total = None if lacks else _stored_total(parts, totals.get(area, []), area)
        year.rows += [*parts, total] if total else parts
        year.widest += [total] if total else parts
    if year.gaps:
        return year
    if None not in by_area and (whole := _stored_total(year.strata, totals.get(None, []), None)):
        year.rows.append(whole)
        year.widest = [whole]
    year.whole = year.widest[0] if len(year.widest) == 1 else _added(basis, when)
    return year


def _places(gaps: Sequence[Row]) -> set[Fleet]:
    return {Fleet(gap["area"], gap["sector"]) for gap in gaps}


def _summed(basis: Basis, place: Fleet, results: Sequence[Result]) -> dict[str, list[Result]]:
    """As in annual_discards, a column is known only if every part of the place has it."""
    candidates: dict[str, list[Result]] = {}
    for own in grouped(results, lambda r: r.made_by).values():
        columns = grouped(own, lambda r: str(r.annual_column))
        for column, parts in columns.items():
            if len(parts) == max(map(len, columns.values())):
                candidates.setdefault(column, []).append(basis.sum_of(parts, place))
    return candidates


def _added(basis: Basis, when: int) -> Stratum | None:
    parts = {column: chosen_parts(basis, when, column) for column in COLUMNS}
    sums = {column: [basis.sum_of(own)] for column, own in parts.items() if own}
    if not sums:
        return None
    return Stratum(when, None, None, next(iter(sums.values()))[0].made_by, sums, is_total=True)


def _stored_total(
    parts: Sequence[Stratum], totals: Sequence[Result], area: str | None
) -> Stratum | None:
    """A stored total stands only if it is by the method of every part, and says as much."""
    if len(parts) < 2 or len({part.chosen for part in parts}) > 1:
        return None
    columns = [
        {(r.made_by, r.quantity): column for column, own in part.candidates.items() for r in own}
        for part in parts
    ]
    matching = [r for r in totals if all((r.made_by, r.quantity) in own for own in columns)]
    candidates = grouped(matching, lambda r: columns[0][r.made_by, r.quantity])
    total = Stratum(parts[0].year, area, None, parts[0].chosen, candidates, is_total=True)
    # With no method chosen, a lone total would pass for the answer.
    needed = 1 if total.chosen else 2
    leading = {part.leading_column for part in parts}
    return total if all(len(total.figures(column)) >= needed for column in leading) else None
