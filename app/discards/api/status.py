"""What is out of date, and what each season lacks."""

from dataclasses import replace
from functools import partial

from discards.api.histories import histories
from discards.api.selection import species_named, stored_values
from discards.api.tabular import tabular
from discards.ledger.audit.notices import in_order, notices_of
from discards.ledger.audit.status import Staleness, superseded_adoptions
from discards.ledger.runs.history import require_scenario
from discards.outputs.listing import Listing
from discards.outputs.omissions import current_warnings
from discards.outputs.species_notes import notes_on, species_of
from discards.store.database import DatabasePath, open_database
from discards.store.result_table import Table
from discards.wording import counted


@tabular
def status(
    *,
    fishery: str | None = None,
    year: int | None = None,
    scenario: str | None = None,
    species: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """What is out of date, a row for each cause. What seasons lack is in the messages.

    ``cause`` is load, assumption, upstream, revision, new, or adopted-rate. ``species`` keeps the
    fisheries that have it, and leaves out what only their other species lack.
    """
    table = Table(["fishery", "estimator", "year", "scenario", "version", "cause", "detail"], [])
    stale, notices = 0, []
    with open_database(db) as database:
        chosen = histories(database, fishery)
        require_scenario(scenario, chosen)
        stored_values(database, fishery=fishery, species=species)
        for history in chosen:
            code, fresh = history.fishery.code, []
            own = [] if species is None else species_named(database, history.fishery, species)
            if species is not None and not own:
                continue
            for name in [name for name in history.scenarios if scenario in (None, name)]:
                staleness = Staleness(history, name)
                for key in staleness.keys(year):
                    run, reasons = staleness.snapshot.runs.get(key), staleness.reasons(key)
                    version = run.version if run else None
                    table.rows += [
                        (code, *key, name, version, type, str(text)) for type, text in reasons
                    ]
                    stale += bool(reasons)
                    fresh += [run] if run and not reasons else []
            table.rows += [
                (code, None, None, old.scenario, None, "adopted-rate", f"{old.text} {old.advice}")
                for old in superseded_adoptions(history)
                if scenario in (None, old.scenario)
            ]
            if own:
                every = species_of(database, history.fishery)
                fresh = [
                    replace(run, fetch_notes=partial(notes_on, own[0], every, run)) for run in fresh
                ]
            notices += notices_of(code, fresh, warnings=False)
            table.messages += current_warnings(history, None if year is None else [year], own)
    if adopted := sum(row["cause"] == "adopted-rate" for row in table.records()):
        table.messages.append(f"{counted(adopted, 'adopted rate')} to review.")
    table.messages.append(
        f"{counted(stale, 'result')} to bring up to date with `discards estimate`."
        if stale
        else "Every estimate is up to date."
    )
    return Listing.with_notices(table, in_order(notices))
