"""A mixed fishery's species, ranked. Nothing is added across them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from discards.grouping import grouped
from discards.ledger.runs.flags import YEAR_INCOMPLETE
from discards.outputs.flags import in_words
from discards.outputs.names import listed
from discards.outputs.report import trend
from discards.outputs.report.annual import HEADINGS, chosen_parts
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Chart, Grid, Text, Topic, cell
from discards.outputs.report.figures.comparison import side_by_side
from discards.outputs.report.result import Result
from discards.outputs.report.topics.lead import lacking
from discards.wording import counted

_MEASURES = {
    "dead_weight": HEADINGS["dead_weight"],
    "dead_count": HEADINGS["dead_count"],
    "discard_weight": "Discarded, live or dead",
    "released": HEADINGS["released"],
}
"""In the order in which they rank."""
_MOST_LEADING, _MOST_DRAWN = 8, 15


@dataclass
class Standing:
    """One species in the leading year."""

    basis: Basis
    figures: dict[str, Result] = field(default_factory=dict)
    before: Result | None = None

    @property
    def name(self) -> str:
        return self.basis.species or "No species given"

    def is_whole(self, measure: str) -> bool:
        return _is_whole(self.basis, self.figures[measure])

    @property
    def rank(self) -> tuple[float | str, ...]:
        values = [self.figures[m].value if m in self.figures else math.nan for m in _MEASURES]
        return (*(math.inf if math.isnan(value) else -value for value in values), self.name)


def _is_whole(basis: Basis, figure: Result) -> bool:
    """Discards are weighed without a mortality rate, and are whole where a total is stored."""
    if figure.quantity == "discard_weight":
        return not (figure.is_sum or figure.area or figure.sector or figure.dimensions)
    return not basis.judged.gaps(basis.species, figure.year or 0)


def leading_year(basis: Basis) -> int | None:
    years = {r.year for r in basis.results if r.annual_column or r.quantity in _MEASURES}
    year = basis.year or max(filter(None, years), default=None)
    return year if year in years else None


def standings(basis: Basis, when: int | None) -> list[Standing]:
    """Every species with results of any kind, the most dead first."""
    found = [Standing(own) for own in basis.by_species().values()]
    if when is not None:
        for measure in _MEASURES:
            for one, figure in zip(found, _figures(basis, found, when, measure), strict=True):
                one.figures |= {measure: figure} if figure else {}
        if measures := _measures(found):
            for one, last in zip(found, _figures(basis, found, when - 1, measures[0]), strict=True):
                one.before = last if last and _is_whole(one.basis, last) else None
    return sorted(found, key=lambda one: one.rank)


def _measures(found: Sequence[Standing]) -> list[str]:
    return [measure for measure in _MEASURES if any(measure in one.figures for one in found)]


def _figures(
    basis: Basis, found: Sequence[Standing], year: int, measure: str
) -> list[Result | None]:
    parts = [_parts(one.basis, year, measure) for one in found]
    unstored = [own for own in parts if own[1:] and not basis.stored_total(own)]
    basis.expect_sums(part for own in unstored for part in own)
    return [basis.sum_of(own) if own else None for own in parts]


def _parts(basis: Basis, year: int, measure: str) -> list[Result]:
    if measure != "discard_weight":
        return chosen_parts(basis, year, measure)
    strata = [r for r in basis.results if r.quantity == measure and r.year == year]
    methods = grouped((r for r in strata if not (r.is_total or r.category)), lambda r: r.made_by)
    choices = basis.judged.choices(basis.species, year).values()
    if None in choices:
        return []
    standing = {(c["estimator"], c["method"]) for c in choices if c} or methods.keys()
    return methods.get(next(iter(standing)), []) if len(standing) == 1 else []


def ranking(basis: Basis, when: int, found: Sequence[Standing]) -> tuple[Topic, list[Grid]]:
    """The page's lead, and the table of the species that it has no room for."""
    ranked = [o for o in found if o.figures or basis.judged.choices(o.basis.species, when)]
    measures = _measures(ranked)
    topic = Topic("The species compared", [], lead=f"Dead discards in {when}, by species")
    basis.expect_sums(
        part
        for one in ranked
        if one.before and one.before.se and measures[0] in one.figures
        for figure in (one.before, one.figures[measures[0]])
        for part in (figure.parts if figure.is_sum else [figure])
    )
    if not {"dead_weight", "dead_count"} & {*measures}:
        topic.lead = f"Discards in {when}, by species"
        topic.notice = "How many died is not estimated. The warnings say what is lacking."
    if gaps := [g for one in ranked for g in basis.judged.gaps(one.basis.species, when)]:
        topic.caution = f"{lacking(basis, gaps)} A figure marked “part only” is not a total."
    else:
        left_out = {one.name: basis.judged.left_out(when, one.basis.species) for one in found}
        if names := [name for name, flags in left_out.items() if flags]:
            told = in_words(flag for flags in left_out.values() for flag in flags)
            topic.caution = f"For {listed(names, 3)}: {' '.join(told)}"
    now = [figure for one in ranked for figure in one.figures.values()]
    short = trend.short_year(basis, now, [one.before for one in ranked if one.before])
    topic.caution = f"{short} {topic.caution}".strip()
    last_year = (
        one.basis.species for one in found if basis.judged.choices(one.basis.species, when - 1)
    )
    expected = {*basis.judged.species_with_gaps(when), *filter(None, last_year)}
    absent = expected - {one.basis.species for one in ranked}
    if absent:
        topic.notice += f" There is no figure at all for {listed(sorted(absent), 6)}."
    topic.table = _grid(ranked[:_MOST_LEADING], measures, when)
    topic.table.flagged = False
    topic.table.caption += " The species are not added together."
    topic.blocks += _chart(ranked, measures[0], when) if measures else []
    if len(ranked) <= _MOST_LEADING:
        return topic, []
    topic.table.caption += f" These are the first {_MOST_LEADING} of {len(ranked):,}."
    return topic, [_grid(ranked, measures, when)]


def _grid(found: Sequence[Standing], measures: Sequence[str], when: int) -> Grid:
    units = {m: one.figures[m].unit for m in measures for one in found if m in one.figures}
    columns = ["Species", *(f"{_MEASURES[measure]} ({unit})" for measure, unit in units.items())]
    rows: list[list[Text]] = [[[one.name], *(_cell(one, m, when) for m in units)] for one in found]
    caption = "The small numbers are 95% intervals."
    if any(one.before for one in found):
        columns.insert(2, f"Against {when - 1}")
        for one, row in zip(found, rows, strict=True):
            row.insert(2, _change(one, measures[0]))
    else:
        caption += " There is no like figure for the year before."
    return Grid("", columns, rows, caption=caption)


def _cell(one: Standing, measure: str, when: int) -> Text:
    figure = one.figures.get(measure)
    if figure is None:
        choices = one.basis.judged.choices(one.basis.species, when).values()
        return [Aside("no method preferred" if None in choices else "not estimated")]
    if figure.is_impossible:
        return [Aside("below zero")]
    if one.is_whole(measure) or figure.is_withheld:
        return cell([figure])
    return [*cell([replace(figure, flags=(*figure.flags, YEAR_INCOMPLETE))]), Aside("part only")]


def _change(one: Standing, measure: str) -> Text:
    now, before = one.figures.get(measure), one.before
    if not (now and before and one.is_whole(measure)) or now.is_withheld or before.is_withheld:
        return [Aside("no like figure")]
    told = trend.change(one.basis, now, before)
    return [told, *map(Aside, trend.reservations(one.basis, now, before))]


def _chart(found: Sequence[Standing], measure: str, when: int) -> list[Chart]:
    known = [one for one in found if measure in one.figures]
    rows: Mapping[str, Result] = {
        one.name + " (part only)" * (not one.is_whole(measure)): one.figures[measure]
        for one in known[:_MOST_DRAWN]
    }
    if len(rows) < 2:
        return []
    sources = list(rows.values())
    label = f"{_MEASURES[measure]} ({sources[0].unit})"
    caption = "Bars are 95% intervals; a point without one has none."
    if left := len(found) - len(rows):
        caption += f" Not drawn: {counted(left, 'species', 'species')} with less, or no figure."
    draw = partial(side_by_side, {label: rows}, None)
    return [Chart("species", f"The species ranked, {when}", caption, sources, draw)]
