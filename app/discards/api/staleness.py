"""The warning that goes with figures whose inputs have changed."""

from collections.abc import Callable, Iterable

from discards.api.histories import histories
from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.status import Staleness, adoption_warnings
from discards.ledger.audit.suspects import Latest
from discards.ledger.runs.history import History
from discards.store.database import Database
from discards.wording import spans


def stale_warnings(
    history: History, scenario: str, is_asked: Callable[[int | None], bool]
) -> list[str]:
    """``is_asked`` chooses the years, and is given None for the studies."""
    staleness = Staleness(history, scenario)
    years = {key[1] for key in staleness.keys(None) if is_asked(key[1]) and staleness.reasons(key)}
    return _warnings(history.fishery.code, years) + adoption_warnings(history)


def stale_version_warnings(database: Database, asked: Iterable[Latest]) -> list[str]:
    """For just these runs, whatever else of their years is out of date."""
    told = []
    for code, own in sorted(grouped(asked, lambda run: run.fishery).items()):
        [history] = histories(database, code)
        of_scenario = grouped(own, lambda run: run.scenario)
        for scenario in filter(of_scenario.__contains__, history.scenarios):
            reasons = Staleness(history, scenario).reasons
            years = {r.year for r in of_scenario[scenario] if reasons((r.estimator, r.year))}
            told += _warnings(code, years, f" in scenario {scenario}" * (scenario != BASE))
    return told


def _warnings(code: str, years: set[int | None], where: str = "") -> list[str]:
    stale = [f"{code} {spans(filter(None, years))}"] * any(years)
    stale += [f"a study of {code}"] * (None in years)
    return [f"Warning: {one} is out of date{where}. Run `discards estimate`." for one in stale]
