"""Dead discards, year by year."""

from collections.abc import Mapping, Sequence
from functools import partial

from discards.grouping import grouped
from discards.outputs.names import listed
from discards.outputs.report.annual import COLUMNS, HEADINGS, Stratum, Year, place_of
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Chart, Text, Topic
from discards.outputs.report.figures.series import (
    ALL_SECTORS,
    MOST_PANELS,
    MOST_SERIES,
    Panels,
    by_years,
    method_changes,
    results_in,
)
from discards.outputs.report.phrasing import years_text
from discards.outputs.report.topics.season import leading_year, methods_used, strata_grid

_ROWS_TO_A_TABLE = 10
"""Each place's table counts as so many of the rows that a section has room for."""
_UNEVEN = "Some years cover more areas or sectors than others, so compare them with care."


def by_year(basis: Basis, years: Mapping[int, Year]) -> Topic | None:
    if not years or (len(years) == 1 and leading_year(basis, years)):
        return None
    places = _places(basis, years)
    topic = Topic("Year by year", [*_chart(basis, years, places)])
    most = basis.most_rows // _ROWS_TO_A_TABLE
    for place, strata in list(places.items())[:most]:
        is_uneven = _is_uneven(years, strata)
        labels: list[list[Text]] = [
            [[str(stratum.year)], [_covering(years, stratum) if is_uneven else ""]]
            for stratum in strata
        ]
        grid = strata_grid(f"{place}, by year", ["Year", "Covers"], labels, strata)
        grid.caption += methods_used(strata, lambda own: years_text(s.year for s in own))
        grid.caption += f" {_UNEVEN}" * is_uneven
        topic.blocks.append(grid)
    if incomplete := [when for when, year in years.items() if year.gaps]:
        topic.introduction = f"Incomplete, and so without a total: {years_text(incomplete)}. "
    if len(places) > most:
        topic.introduction += (
            f"Yearly tables follow for {most} of {len(places):,} places; an export has all."
        )
    return topic


def _places(basis: Basis, years: Mapping[int, Year]) -> dict[str, list[Stratum]]:
    """The whole fishery first. Where some year adds up several strata, those of one join it."""
    wholes = [year.whole for year in years.values() if year.whole]
    if not any(one.area is None and one.sector is None for one in wholes):
        wholes = []
    parts = [
        stratum
        for year in years.values()
        for stratum in year.widest
        if not (wholes and stratum is year.whole)
    ]
    whole = {basis.place(None, None): wholes} if wholes else {}
    return whole | grouped(parts, lambda stratum: place_of(basis, stratum))


def _is_uneven(years: Mapping[int, Year], strata: Sequence[Stratum]) -> bool:
    return len({years[stratum.year].parts_of(stratum) for stratum in strata}) > 1


def _covering(years: Mapping[int, Year], stratum: Stratum) -> Aside:
    areas, sectors = (
        listed(sorted(filter(None, names)))
        for names in zip(*years[stratum.year].parts_of(stratum), strict=True)
    )
    return Aside("; ".join(filter(None, [areas, sectors])) or "everything")


def _chart(
    basis: Basis, years: Mapping[int, Year], places: Mapping[str, Sequence[Stratum]]
) -> list[Chart]:
    """A panel for each area and a line for each sector; with too many, the totals."""
    strata = [s for year in years.values() for s in year.strata if not s.is_partial]
    lines = [(basis.place(s.area, None), s.sector or ALL_SECTORS, s) for s in strata]
    caption = []
    if len({s.area for s in strata}) > MOST_PANELS or len({s.sector for s in strata}) > MOST_SERIES:
        places = dict(list(places.items())[: 1 if len(places) > MOST_PANELS else None])
        lines = [
            (at, ALL_SECTORS, s) for at, own in places.items() for s in own if not s.is_partial
        ]
        caption += [_UNEVEN] * any(_is_uneven(years, own) for own in places.values())
    strata = [stratum for *_, stratum in lines]
    column = min((s.leading_column for s in strata), key=COLUMNS.index, default=COLUMNS[0])
    panels: Panels = {}
    for title, name, stratum in lines:
        if (found := stratum.figures(column)) and not stratum.is_lone(column):
            panels.setdefault(title, {}).setdefault(name, []).extend(found)
    sources = results_in(panels)
    if len(panels) > MOST_PANELS or len({result.year for result in sources}) < 2:
        return []
    if any(stratum.chosen and r.limits for stratum in strata for r in stratum.figures(column)):
        caption.append("Thin bars are 95% intervals; a point without one has none.")
    if not all(stratum.chosen for stratum in strata):
        caption.append("A thick bar spans the methods in a year for which none is preferred.")
    if any(method_changes(own) for panel in panels.values() for own in panel.values()):
        caption.append(
            "A dashed line marks a change of method, across which years may not compare."
        )
    if any(result.periods for result in sources):
        caption.append("A hollow point is for part of a year.")
    label = f"{HEADINGS[column]} ({sources[0].unit})"
    title = "Releases by year" if column == "released" else "Dead discards by year"
    draw = partial(by_years, panels, label, mark_methods=True)
    return [Chart("by-year", title, " ".join(caption), sources, draw)]
