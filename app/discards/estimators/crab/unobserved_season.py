"""Dead discards of a season without observers, and how well each method would have done."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from discards.estimators.crab import closure
from discards.estimators.crab.assumptions import (
    HANDLING_MORTALITY,
    PROJECTED_RATIO,
    RETROSPECTIVE_RATIO,
    unused_rates,
)
from discards.estimators.crab.flags import EXCLUDES_UNTESTABLE_YEARS
from discards.estimators.crab.predictions import (
    METHODS,
    Predictor,
    Season,
    Trial,
    emit_score,
    observed_results,
)
from discards.estimators.crab.skips import Skips
from discards.estimators.crab.tickets import Tickets, state_no_fishing
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate

# The assessment's ratios and the trawl survey stand in for the observers' ratio of discards.
_TESTED_AGAINST = {"trawl": "ratio", "projected": "ratio-lb", "retrospective": "ratio-lb"}


def run(reader: Reader) -> None:
    if reader.year is None or reader.strata("pot-lifts", "year"):
        return
    tickets = Tickets.of_year(reader)
    if state_no_fishing(tickets.cells):
        closure.emit_zeros(tickets)
        return
    if unused_rates(reader, {}):
        reader.warn(
            "A handling_mortality stated for a part of the fishery is not used, because an "
            "unobserved season is predicted for the whole fishery."
        )
    seasons = _observed_seasons(reader)
    held_out = [
        (season, Predictor(reader, season, [other for other in seasons if other is not season]))
        for season in seasons
    ]
    trials = cache(lambda method: _trials(method, held_out))
    predictor = Predictor(reader, Season(reader.year, tickets, {}), seasons, trials)
    skips, made = Skips(), []
    for method in METHODS:
        with skips.trying(method):
            predictor.predict(method)
            made.append(method)
    if predictor.left_out:
        reader.warn(
            "Some or all of the averages and regressions leave out the observers' data of "
            f"{', '.join(map(str, sorted(predictor.left_out)))}, for which observer-expansion "
            "lacks a whole-fishery result by weight."
        )
    skips.report(reader)
    if not made:
        reader.gap("The season had no observers, and no method can predict it.")
    for method in filter(trials, made):
        _score(reader, trials(method), len(seasons))
    if untested := [method for method in made if not trials(method)]:
        which = "any method" if untested == made else ", ".join(untested)
        reader.skip(f"Too few observed seasons have the data to give a loo_rmse for {which}.")


def _observed_seasons(reader: Reader) -> list[Season]:
    quantities = ["discard_weight", "observed_vessel_cpue_lb", "dead_weight"]
    by_year: dict[int, dict[tuple[str | None, str], Estimate]] = {
        year: {} for (year,) in reader.strata("pot-lifts", "year", years="all")
    }
    for found in observed_results(reader.branch(), quantities):
        if found.year is not None:
            by_year.setdefault(found.year, {})[found.method, found.quantity] = found
    return [Season(year, Tickets.of_year(reader, year), found) for year, found in by_year.items()]


def _trials(method: str, held_out: Sequence[tuple[Season, Predictor]]) -> list[Trial]:
    """Predict each observed season that can be, without its observers."""
    against = _TESTED_AGAINST.get(method, f"{method.rsplit('-', 1)[-1]}-lb")
    trials = []
    for season, predictor in held_out:
        if observed := season.results.get((against, "dead_weight")):
            with suppress(Missing):
                trials.append(Trial(season.year, predictor.predict(method), observed))
    return trials


def _score(reader: Reader, trials: Sequence[Trial], seasons: int) -> None:
    errors = [f"predicted_{trial.year} - observed_{trial.year}" for trial in trials]
    formulas = {
        "loo_rmse": f"sqrt(mean({', '.join(f'({error}) ** 2' for error in errors)}))",
        "loo_bias": f"mean({', '.join(errors)})",
    }
    flags = [EXCLUDES_UNTESTABLE_YEARS] * (len(trials) < seasons)
    for quantity, formula in formulas.items():
        emit_score(reader, quantity, formula, trials, reader.weight_unit, flags)


ESTIMATOR = Estimator(
    name="unobserved-season",
    summary="Dead crab discards in a season with tickets but no observers, by seventeen methods.",
    revision=2,
    reasons={2: "Predictions have intervals over years, and totals of tickets count once."},
    run=run,
    runs_on=("fish-tickets",),
    kinds=("fish-tickets", "pot-lifts", "crab-sizes", "size-classes"),
    assumptions=(HANDLING_MORTALITY, PROJECTED_RATIO, RETROSPECTIVE_RATIO),
    upstream=("observer-expansion",),
    methods=(*METHODS, closure.METHOD),
)
