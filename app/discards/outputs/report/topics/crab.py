"""The crab methods, against each other and against the catch limit."""

from collections.abc import Mapping, Sequence
from functools import partial

from discards.grouping import grouped
from discards.outputs.report.annual import Year
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Chart, Grid, Text, Topic, cell
from discards.outputs.report.figures.comparison import side_by_side
from discards.outputs.report.figures.series import Panels, by_years
from discards.outputs.report.result import Result, having
from discards.outputs.report.topics.season import CRAB_ESTIMATORS, leading_year

_EXPANSIONS = {
    "lnr": "discards per pot",
    "lnr2": "discards per pot, scaled to the fleet's catch rate",
    "sub": "catch per pot less landings",
    "sub2": "catch per pot less landings, scaled to the fleet's catch rate",
    "ratio": "discards per crab kept",
}
_PREDICTIONS = {
    "regression-": "Regression on catch rate: {}",
    "average-lb-": "Past discards per weight landed: {}",
    "average-": "Past years' average: {}",
    "trawl": "Sizes of crab in the trawl survey",
    "projected": "The ratio that the assessment projected",
    "retrospective": "The ratio that the assessment found in hindsight",
    "no-fishing": "The fish tickets state that there was no fishing",
}


def methods(basis: Basis, years: Mapping[int, Year]) -> Topic | None:
    results = having(
        basis.results, estimator=CRAB_ESTIMATORS, area=None, sector=None, dimensions={}
    )
    if not results:
        return None
    topic = Topic(
        "The methods compared",
        [],
        "Observers see only some of the pots, and in some years none. Each method extends what "
        "they saw to the whole fleet on a different premise, so the spread among the methods "
        "shows how much that choice matters.",
    )
    if when := leading_year(basis, years):
        chosen = {stratum.chosen for stratum in years[when].strata}
        has_rivals = any(len(stratum.methods) > 1 for stratum in years[when].strata)
        preferred = next(iter(chosen)) if has_rivals and len(chosen) == 1 else None
        topic.blocks += _in_year(basis, having(results, year=when), preferred and preferred[1])
    topic.blocks += _observed_years(having(results, estimator="observer-expansion"))
    return topic


def _premise(method: str) -> str:
    for start, sentence in _PREDICTIONS.items():
        if method.startswith(start):
            return sentence.format(_EXPANSIONS.get(method.removeprefix(start)))
    words = _EXPANSIONS.get(method.removesuffix("-lb"), "")
    return words.capitalize() + "; by weight" * method.endswith("-lb")


def _in_year(basis: Basis, results: Sequence[Result], preferred: str | None) -> list[Grid | Chart]:
    dead = _dead(results)
    if not dead:
        return []
    # A subtraction can fall below zero, which cannot be true, so it comes last.
    dead.sort(key=lambda result: result.value < 0)
    when, unit = dead[0].year, dead[0].unit
    catch = having(basis.results, estimator="total-catch", year=when)
    totals, limit = having(catch, quantity="total_catch"), having(catch, quantity="catch_limit")
    if len(dead) == 1 and not limit:
        return []
    misses = f"Error in past years ({unit})"
    columns = {
        f"Dead discards ({unit})": dead,
        f"Total catch ({unit})": totals,
        "Share of the limit": having(catch, quantity="share_of_limit"),
        "Chance of passing it": having(catch, quantity="probability_over_limit"),
        misses: having(results, quantity="loo_rmse"),
    }
    columns = {heading: found for heading, found in columns.items() if found}
    names = {r.method: f"{r.method}{' (preferred)' * (r.method == preferred)}" for r in dead}
    rows: list[list[Text]] = [
        [
            [name, Aside(_premise(str(method)))],
            *(cell(having(found, method=method)) for found in columns.values()),
        ]
        for method, name in names.items()
    ]
    caption = ""
    if misses in columns:
        caption = (
            "The error is the root mean square of a method's misses when each observed year is "
            "predicted from the others."
        )
    panels = {f"Dead discards ({unit})": {names[r.method]: r for r in dead}}
    if limit and totals:
        panels[f"Total catch ({unit})"] = {names[r.method]: r for r in totals if r.method in names}
    title = f"The methods against each other{' and the limit' * (len(panels) > 1)}, {when}"
    words = ["Bars are 95% intervals."] * any(r.limits for r in dead)
    words += ["Total catch includes the catch that was landed."] * (len(panels) > 1)
    sources = [result for panel in panels.values() for result in panel.values()]
    sources += [] if all(result.is_withheld for result in sources) else limit
    draw = partial(side_by_side, panels, limit[0] if len(panels) > 1 else None)
    return [
        Chart("methods", title, " ".join(words), sources, draw),
        Grid(f"Every method, {when}", ["Method", *columns], rows, caption=caption),
    ]


def _observed_years(results: Sequence[Result]) -> list[Grid | Chart]:
    dead = _dead(results)
    if len({r.year for r in dead}) < 2 or len({r.method for r in dead}) < 2:
        return []
    panels: Panels = {
        f"Expanded in {'weight' if by_weight else 'numbers'}": grouped(
            own, lambda r: str(r.method).removesuffix("-lb")
        )
        for by_weight, own in grouped(dead, lambda r: str(r.method).endswith("-lb")).items()
    }
    caption = "; ".join(f"{name}: {words}" for name, words in _EXPANSIONS.items()) + "."
    draw = partial(by_years, panels, f"Dead discards ({dead[0].unit})", same_scale=True)
    title = "Dead discards in the observed years, by method"
    return [Chart("methods-by-year", title, caption, dead, draw)]


def _dead(results: Sequence[Result]) -> list[Result]:
    return having(results, quantity="dead_weight") or having(results, quantity="dead_count")


def observer_coverage(basis: Basis) -> list[Grid]:
    found = having(basis.results, estimator="observer-expansion", quantity="observer_coverage")
    is_divided = any(result.area or result.sector or result.dimensions for result in found)
    if is_divided:
        # Every stratum of every year would run to pages.
        found = basis.latest("observer-expansion", quantity="observer_coverage")
    measures = list(dict.fromkeys(result.category for result in found))
    rows: list[list[Text]] = [
        [
            [str(year)],
            [place if is_divided else ""],
            *(cell(having(own, category=m)) for m in measures),
        ]
        for (year, place), own in sorted(
            grouped(found, lambda r: (r.year, basis.stratum_of(r))).items()
        )
    ]
    columns = [f"Share of {str(measure).replace('_', ' ')} observed" for measure in measures]
    return [Grid("Observer coverage", ["Year", "Where", *columns], rows, 2)] if rows else []
