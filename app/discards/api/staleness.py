"""The warning that goes with figures whose inputs have changed."""

from collections.abc import Callable

from discards.ledger.audit.status import Staleness, adoption_warnings
from discards.ledger.runs.history import History
from discards.wording import spans


def stale_warnings(
    history: History, scenario: str, is_asked: Callable[[int | None], bool]
) -> list[str]:
    """``is_asked`` chooses the years, and is given None for the studies."""
    staleness = Staleness(history, scenario)
    years = {key[1] for key in staleness.keys(None) if is_asked(key[1]) and staleness.reasons(key)}
    code = history.fishery.code
    stale = [f"{code} {spans(filter(None, years))}"] * any(years)
    stale += [f"a study of {code}"] * (None in years)
    told = [f"Warning: {one} is out of date. Run `discards estimate`." for one in stale]
    return told + adoption_warnings(history)
