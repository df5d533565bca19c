"""Taking back a mistaken load or assumption. History keeps it, and what it replaced returns."""

import json

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.ledger.assumptions.scopes import entry_text
from discards.ledger.loads.returning import require_checked_together
from discards.ledger.loads.slices import slice_text
from discards.ledger.loads.species_ties import require_species_as_read
from discards.ledger.runs.history import entry_of
from discards.store import tables, views
from discards.store.database import Database, Row
from discards.store.fisheries import Codes, find_fishery
from discards.wording import counted


def withdraw_load(database: Database, load_id: int, reason: str) -> list[str]:
    """Call inside a transaction. Returns what changed."""
    load = _standing(database, views.load_history, "load", load_id)
    before = _in_force(database)
    slice_ids = database.execute(sa.select(views.current_slices.c.slice_id)).scalars().all()
    _record(database, "load_id", load_id, reason)
    require_checked_together(database, load, slice_ids)
    require_species_as_read(Codes(database, find_fishery(database, load["fishery"])))
    done = [f"Withdrew load {load_id}, {load['file_name']}.", *_what_returned(database, before)]
    for later_id, file_name, count in database.execute(_lost_repeats(load)).all():
        done.append(
            f"{file_name} (load {later_id}) repeated {counted(count, 'slice')} of it, which were "
            "not stored twice and are no longer in force. To keep them, load that file again."
        )
    return done


def withdraw_assumption(database: Database, assumption_id: int, reason: str) -> list[str]:
    """Call inside a transaction. Returns what changed."""
    row = _standing(database, views.assumption_history, "assumption", assumption_id)
    before = _in_force(database)
    _record(database, "assumption_id", assumption_id, reason)
    require_species_as_read(Codes(database, find_fishery(database, row["fishery"])))
    done = f"Withdrew assumption {assumption_id}: {entry_text(entry_of(row))}."
    return [done, *_what_returned(database, before)]


def _lost_repeats(load: Row) -> sa.Executable:
    """Later loads, with how many slices each left unstored because ``load`` had them."""
    same, later, now = tables.slices.alias(), views.load_history, views.current_slices
    own_keys = sa.select(tables.slices.c.slice_key).filter_by(load_id=load["load_id"])
    in_force = sa.select(*now.c["slice_key", "digest"]).filter_by(
        fishery=load["fishery"], kind=load["kind"]
    )
    return (
        sa.select(later.c.load_id, later.c.file_name, sa.func.count())
        .filter_by(fishery=load["fishery"], kind=load["kind"], withdrawn_at=None)
        .join(same, same.c.load_id == later.c.load_id)
        .where(
            later.c.load_id > load["load_id"],
            same.c.action == "unchanged",
            same.c.slice_key.in_(own_keys),
            ~in_force.filter_by(slice_key=same.c.slice_key, digest=same.c.digest).exists(),
        )
        .group_by(later.c.load_id, later.c.file_name)
        .order_by(later.c.load_id)
    )


def _standing(database: Database, history: sa.TableClause, what: str, key: int) -> Row:
    rows = database.rows(sa.select(history).where(history.c[f"{what}_id"] == key))
    if not rows:
        raise DiscardsError(f"There is no {what} {key}. `discards {what}s` gives the ids.")
    if rows[0]["withdrawn_at"] is not None:
        raise DiscardsError(
            f"{what.capitalize()} {key} was already withdrawn: {rows[0]['withdrawal_reason']}"
        )
    return rows[0]


def _record(database: Database, column: str, key: int, reason: str) -> None:
    if not reason.strip():
        raise DiscardsError("A withdrawal needs a reason. Give one with --reason.")
    event_id = database.record_events("withdraw", reason.strip())
    database.insert(tables.withdrawals, [{"event_id": event_id, column: key}])


def _in_force(database: Database) -> list[str]:
    slices = [
        f"{row['kind']} {slice_text(json.loads(row['slice_key']))}, from {row['file_name']} "
        f"(load {row['load_id']})"
        for row in database.rows(sa.select(views.current_slices).order_by("slice_id"))
    ]
    entries = database.rows(sa.select(views.rate_assumptions).order_by("assumption_id"))
    return slices + [f"assumption {r['assumption_id']}: {entry_text(entry_of(r))}" for r in entries]


def _what_returned(database: Database, before: list[str]) -> list[str]:
    known = set(before)
    returned = [f"  {text}" for text in _in_force(database) if text not in known]
    if len(returned) > 12:
        returned[12:] = [f"  and {len(returned) - 12} more"]
    lines = ["In force again:", *returned] if returned else []
    return [*lines, "`discards status` shows what is now out of date."]
