"""The mark-selective model over a grid of harvest rates and release mortalities."""

import math
from collections.abc import Mapping

from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.estimators import catalog
from discards.estimators.salmon import mark_selective, selective_parameters
from discards.ledger.assumptions.checks import StatementChecker
from discards.ledger.assumptions.scopes import entry_text
from discards.ledger.missing import Missing
from discards.ledger.runs.fact_reader import Work
from discards.ledger.runs.history import History, require_scenario
from discards.ledger.runs.reader import Reader
from discards.store.database import DatabasePath, open_database
from discards.store.fisheries import find_fishery
from discards.store.result_table import Table
from discards.wording import did_you_mean, number_text

_AXIS = "release_mortality"
_MOST_POINTS = 1001


@tabular
def selective_grid(
    *,
    fishery: str,
    year: int | None = None,
    area: str | None = None,
    sector: str | None = None,
    scenario: str = "base",
    points: int = 11,
    values: Mapping[str, float | str] | None = None,
    db: DatabasePath = None,
    species: str | None = None,
) -> Table:
    """Mortality in a mark-selective fishery as harvest rate and release mortality run from 0 to 1.

    The other parameters are the assumptions in force, unless ``values`` gives others to try.
    Results are blank where the harvest rate is at or above its limit. Nothing is stored.
    """
    from discards.methods.selective import Fishing, TooManyReleases, surface

    if not 2 <= points <= _MOST_POINTS:
        raise DiscardsError(f"Give 2 to {_MOST_POINTS:,} points on each axis, not {points:,}.")
    settable = {p.name: p for p in selective_parameters.PARAMETERS if p.name != _AXIS}
    for name in values or {}:
        if name not in settable:
            raise DiscardsError(f'"{name}" cannot be set for a grid.{did_you_mean(name, settable)}')
    with open_database(db) as database:
        history = History(database, find_fishery(database, fishery), catalog())
        require_scenario(scenario, [history])
        codes = history.codes
        checker = StatementChecker(catalog(), codes, add_codes=False)
        tried = {n: float(checker.value(settable[n], v)) for n, v in (values or {}).items()}
        given = {"area": area, "sector": sector}
        place = {name: code and codes.require(name, code) for name, code in given.items()}
        if species and history.fishery.is_mixed:
            species = codes.require("species", species)
        elif species:
            raise DiscardsError(f"{history.fishery.code} has one species. Leave out --species.")
        reader = Reader(Work(history.snapshot(scenario), mark_selective.ESTIMATOR, year), species)
        try:
            assumed = selective_parameters.read_parameters(reader, place, without=(_AXIS, *tried))
        except Missing as missing:
            raise DiscardsError(f"{missing.message}\n    {missing.remedy}") from None
    parameters = {name: entry.value for name, entry in assumed.items()} | tried
    try:
        grid = surface(Fishing(release_mortality=0, **parameters), points)
    except TooManyReleases:
        raise DiscardsError(selective_parameters.TOO_MANY_RELEASES) from None
    columns = ([None if math.isnan(x) else x for x in part.ravel().tolist()] for part in grid)
    table = Table(list(grid._fields), list(zip(*columns, strict=True)))
    table.messages = [
        *(f"{entry_text(entry)}, assumption {entry.assumption_id}" for entry in assumed.values()),
        *(f"{name} = {number_text(value, 9)}, for this grid only" for name, value in tried.items()),
        "Results are blank where the harvest rate is at or above its limit.",
    ]
    return table
