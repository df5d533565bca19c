"""Taking back a load or an assumption."""

from discards.errors import DiscardsError
from discards.ledger.loads.withdrawal import withdraw_assumption, withdraw_load
from discards.store.database import DatabasePath, open_database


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
