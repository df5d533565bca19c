"""Dead discards, year by year."""

from collections.abc import Mapping
from functools import partial

from discards.outputs.report.annual import COLUMNS, Year
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Chart, Text, Topic
from discards.outputs.report.figures.series import (
    ALL_SECTORS,
    MOST_PANELS,
    MOST_SERIES,
    Panels,
    by_years,
)
from discards.outputs.report.phrasing import years_text
from discards.outputs.report.result import grouped
from discards.outputs.report.topics.season import (
    HEADINGS,
    leading_year,
    methods_used,
    place_of,
    strata_grid,
)


def by_year(basis: Basis, years: Mapping[int, Year]) -> Topic | None:
    if not years or (len(years) == 1 and leading_year(basis, years)):
        return None
    topic = Topic("Year by year", [*_chart(basis, years)])
    widest = [stratum for year in years.values() for stratum in year.widest]
    for place, strata in grouped(widest, partial(place_of, basis)).items():
        labels: list[list[Text]] = [[[str(stratum.year)]] for stratum in strata]
        grid = strata_grid(f"{place}, by year", ["Year"], labels, strata)
        grid.caption += methods_used(strata, lambda own: years_text(s.year for s in own))
        topic.blocks.append(grid)
    return topic


def _chart(basis: Basis, years: Mapping[int, Year]) -> list[Chart]:
    strata = [stratum for year in years.values() for stratum in year.strata]
    if len({stratum.sector for stratum in strata}) > MOST_SERIES:
        strata = [stratum for year in years.values() for stratum in year.widest]
    column = min((stratum.leading_column for stratum in strata), key=COLUMNS.index)
    panels: Panels = {}
    for stratum in strata:
        if (found := stratum.figures(column)) and not stratum.is_lone(column):
            panel = panels.setdefault(basis.place(stratum.area, None), {})
            panel.setdefault(stratum.sector or ALL_SECTORS, []).extend(found)
    sources = [result for panel in panels.values() for own in panel.values() for result in own]
    if len(panels) > MOST_PANELS or len({result.year for result in sources}) < 2:
        return []
    caption = []
    if any(stratum.chosen and r.limits for stratum in strata for r in stratum.figures(column)):
        caption.append("Thin bars are 95% intervals; a point without one has none.")
    if not all(stratum.chosen for stratum in strata):
        caption.append("A thick bar spans the methods in a year for which none is preferred.")
    label = f"{HEADINGS[column]} ({sources[0].unit})"
    title = "Releases by year" if column == "released" else "Dead discards by year"
    return [Chart("by-year", title, " ".join(caption), sources, partial(by_years, panels, label))]
