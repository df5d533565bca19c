"""Releases, withdrawals and copies."""

from datetime import datetime
from os import PathLike
from pathlib import Path

from discards.api.estimating import histories
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.ledger.releases import make_release
from discards.ledger.status import adoption_warnings
from discards.ledger.verify import check_digests
from discards.ledger.withdrawing import withdraw_assumption, withdraw_load
from discards.store.copies import write_copy
from discards.store.database import (
    Database,
    DatabasePath,
    database_path,
    is_duckdb_file,
    is_read_only,
    open_database,
)
from discards.store.fisheries import all_fisheries
from discards.store.result_table import Table
from discards.wording import counted


@tabular
def release(
    name: str,
    *,
    fishery: str | None = None,
    year: int | None = None,
    note: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """Freeze the current base versions under a name, and return them. Refused if any is stale."""
    with open_database(db, write=True) as database, database.transaction():
        chosen = histories(database, fishery)
        make_release(database, chosen, name, year, note)
        table = database.table(
            """
            SELECT fishery, estimator, year, version, count(*) AS estimates
            FROM release_estimates WHERE release = ? GROUP BY ALL ORDER BY ALL
            """,
            [name],
        )
        table.messages += [line for history in chosen for line in adoption_warnings(history)]
    table.messages.append(f"Released {name}: {counted(len(table.rows), 'version')}.")
    return table


@tabular
def releases(*, db: DatabasePath = None) -> Table:
    """The releases, with who made each and when."""
    with open_database(db) as database:
        return database.table("SELECT * FROM release_history ORDER BY recorded_at")


def withdraw(
    *, load: int | None = None, assumption: int | None = None, reason: str, db: DatabasePath = None
) -> list[str]:
    """Take back a load or an assumption by its id, and return what changed."""
    with open_database(db, write=True) as database, database.transaction():
        if load is not None and assumption is None:
            return withdraw_load(database, load, reason)
        if assumption is not None and load is None:
            return withdraw_assumption(database, assumption, reason)
        raise DiscardsError("Withdraw either a load or an assumption.")


def backup(output: str | PathLike[str] | None = None, *, db: DatabasePath = None) -> Path:
    """Write a copy, checked against its digests, to a new file. Returns its path."""
    file = database_path(db)
    target = Path(output or file.with_stem(f"{file.stem}.{datetime.now():%Y%m%d-%H%M%S}"))
    if target.exists():
        raise DiscardsError(f"{target} exists, and a backup never overwrites. Name a new file.")
    _copy(file, target, read_only=False)
    return target


def publish(output: str | PathLike[str] | None = None, *, db: DatabasePath = None) -> Path:
    """Swap in a checked, read-only copy for analysts to keep open. Returns its path."""
    file = database_path(db)
    target = Path(output or file.with_stem(f"{file.stem}.published"))
    if target.exists() and not (is_read_only(target) and is_duckdb_file(target)):
        raise DiscardsError(
            f"{target} exists and is not a published copy. Name another file, or remove that one."
        )
    _copy(file, target, read_only=True)
    return target


def _copy(file: Path, target: Path, *, read_only: bool) -> None:
    def check(copy: Database) -> None:
        for finding in check_digests(copy, all_fisheries(copy)):
            if finding.result == "failed":
                raise DiscardsError(
                    f"No copy was made, because a check failed on {finding.subject}: "
                    f"{finding.detail} `discards verify` has the rest."
                )

    with open_database(file):
        pass
    write_copy(file, target, check, read_only=read_only)
