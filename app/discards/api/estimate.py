"""Running and listing estimators."""

from discards.api.histories import histories
from discards.api.tabular import tabular
from discards.estimators import catalog
from discards.grouping import grouped
from discards.ledger.audit.update import bring_up_to_date
from discards.outputs.listing import Listing
from discards.outputs.omissions import current_warnings
from discards.store.database import DatabasePath, open_database
from discards.store.result_table import Table


@tabular
def estimate(
    estimator: str | None = None,
    *,
    fishery: str | None = None,
    year: int | None = None,
    scenario: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """Run all that the data allow and that is out of date, and return the new versions.

    Upstream estimators run first. Every scenario runs unless one is named.
    """
    with open_database(db, write=True) as database, database.transaction():
        table, notices = bring_up_to_date(histories(database, fishery), estimator, year, scenario)
        for code, made in grouped(table.records(), lambda row: str(row["fishery"])).items():
            [history] = histories(database, code)
            table.messages[-1:-1] = current_warnings(history, {row["year"] for row in made})
    return Listing.with_notices(table, notices)


@tabular
def known_estimators() -> Table:
    """The estimators, and what each needs."""
    return Table(
        ["estimator", "summary", "methods", "runs_on", "reads", "assumptions", "upstream"],
        [
            (e.name, e.summary, *(", ".join(names) or None for names in lists))
            for e in catalog().estimators.values()
            for lists in [
                (e.methods, e.runs_on, e.kinds, [a.name for a in e.assumptions], e.upstream)
            ]
        ],
    )
