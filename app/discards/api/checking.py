"""What is stale, and whether everything still holds."""

from collections import Counter

from discards.api.estimating import histories
from discards.api.tabular import tabular
from discards.ledger.estimating import notes_text
from discards.ledger.history import require_scenario
from discards.ledger.status import Staleness, outdated_adoptions
from discards.store.database import DatabasePath, open_database
from discards.store.result_table import Table
from discards.wording import counted


@tabular
def status(
    *,
    fishery: str | None = None,
    year: int | None = None,
    scenario: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """What is out of date, a row for each cause. What seasons lack is in the messages.

    ``cause`` is load, assumption, upstream, revision, new, or adopted-rate.
    """
    table = Table(["fishery", "estimator", "year", "scenario", "version", "cause", "detail"], [])
    stale = 0
    with open_database(db) as database:
        chosen = histories(database, fishery)
        require_scenario(scenario, chosen)
        for history in chosen:
            code, fresh = history.fishery.code, []
            for name in [name for name in history.scenarios if scenario in (None, name)]:
                staleness = Staleness(history, name)
                for key in staleness.keys(year):
                    run, reasons = staleness.snapshot.runs.get(key), staleness.reasons(key)
                    version = run.version if run else None
                    table.rows += [(code, *key, name, version, *reason) for reason in reasons]
                    stale += bool(reasons)
                    fresh += [run] if run and not reasons else []
            table.rows += [
                (code, None, None, name, None, "adopted-rate", text)
                for name, text in outdated_adoptions(history)
                if scenario in (None, name)
            ]
            table.messages += notes_text(code, fresh, warnings=False)
    if adopted := sum(row["cause"] == "adopted-rate" for row in table.records()):
        table.messages.append(f"{counted(adopted, 'adopted rate')} to review.")
    table.messages.append(
        f"{counted(stale, 'result')} to bring up to date with `discards estimate`."
        if stale
        else "Every estimate is up to date."
    )
    return table


@tabular
def verify(*, fishery: str | None = None, db: DatabasePath = None) -> Table:
    """Check all that is stored against its digests, and recompute every version.

    Each check that passes is one row; each fault, and each version made by another revision of
    its method, has a row of its own. ``attrs["failed"]`` is true if there is any fault.
    """
    from discards.ledger.verify import Finding, check_digests, check_recomputation

    with open_database(db) as database:
        chosen = histories(database, fishery)
        findings = list(check_digests(database, [history.fishery for history in chosen]))
        findings += [finding for history in chosen for finding in check_recomputation(history)]
    passed = Counter(finding.check for finding in findings if finding.result == "ok")
    summary = [Finding(check, "ok", None, f"{count:,} checked") for check, count in passed.items()]
    others = [finding for finding in findings if finding.result != "ok"]
    faults = sum(finding.result == "failed" for finding in others)
    verdict = "Everything is as it was recorded."
    if faults:
        verdict = (
            f"{counted(faults, 'check')} failed: the database is not as discards left it. "
            "Undo the edit, or go back to a backup."
        )
    return Table(list(Finding._fields), [*summary, *others], [verdict], failed=bool(faults))
