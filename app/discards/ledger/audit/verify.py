"""Proof that what is stored is what was recorded, and that every version still reproduces."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence

import duckdb
import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.ledger.assumptions.recording import entry_digest
from discards.ledger.audit.findings import Finding, judged
from discards.ledger.audit.recomputation import recheck
from discards.ledger.audit.releases import release_digest, released_run_ids
from discards.ledger.audit.seals import (
    check_chain,
    check_definitions,
    check_expected,
    stored_seals,
    up_to,
)
from discards.ledger.loads.archive import original_bytes
from discards.ledger.loads.slices import slice_text
from discards.ledger.runs.history import History
from discards.ledger.runs.records import run_label
from discards.ledger.runs.run_digest import checked_runs
from discards.store import tables
from discards.store.chain import event_digest
from discards.store.database import Database
from discards.store.definitions import definitions
from discards.store.facts import digest_sums, edited_line, rows_with_codes, slice_digests
from discards.store.fisheries import Fishery
from discards.store.kind import Kind
from discards.store.kinds import all_kinds
from discards.wording import counted


def check_ledger(
    database: Database,
    histories: Callable[[], Sequence[History]],
    *,
    expect: str | None = None,
    recompute: bool = True,
) -> Iterator[Finding]:
    """Everything stored against its digests, and then each version against its inputs."""
    defined, is_sound = definitions(database.connection), True
    try:
        seals = stored_seals(database)
    except (duckdb.CatalogException, duckdb.BinderException):
        seals = []
        database.connection.rollback()
    # Whoever could rewrite a view could also add a seal for it after the expected one.
    for finding in check_definitions(defined, up_to(seals, expect) if expect else seals):
        is_sound &= finding.result != "failed"
        yield finding
    if expect:
        yield check_expected(seals, expect)
    try:
        kinds = _kinds_in_use(database)
        for finding in check_chain(database, seals, kinds):
            is_sound &= finding.result != "failed"
            yield finding
        chosen = histories()
        for finding in _check_digests(database, [one.fishery for one in chosen], kinds):
            is_sound &= finding.result != "failed"
            yield finding
        for history in chosen if recompute else ():
            yield from _check_recomputation(history)
    except Exception as error:
        if is_sound:
            raise
        fault = f"The faults above keep them from being made ({error!r:.200})."
        yield judged("recomputation", None, "the remaining checks", fault)


def _kinds_in_use(database: Database) -> list[str]:
    filled = (
        sa.select(sa.literal(kind)).where(sa.select(facts.c.line).exists())
        for kind, facts in tables.FACT_TABLES.items()
    )
    used = set(database.execute(sa.union(sa.select(tables.loads.c.kind), *filled)).scalars())
    return [kind for kind in tables.FACT_TABLES if kind in used]


def _check_digests(
    database: Database, fisheries: Sequence[Fishery], kinds: Sequence[str]
) -> Iterator[Finding]:
    for fishery in fisheries:
        yield from _files(database, fishery)
        yield from _assumptions(database, fishery)
        yield from _versions(database, fishery)
    for kind in kinds:
        yield from _rows(database, all_kinds()[kind], {fishery.code for fishery in fisheries})
    yield from _releases(database)
    yield from _journal(database)


def _check_recomputation(history: History) -> Iterator[Finding]:
    history.fetch_every_run()
    for run in history.runs:
        if run.has_estimates:
            result, detail = recheck(history, run)
            yield Finding("recomputation", result, history.fishery.code, run.label, detail)


def _files(database: Database, fishery: Fishery) -> Iterator[Finding]:
    loads = tables.loads.c
    first = sa.func.min(loads.load_id)
    for sha256, name, load_id in database.table(
        sa.select(loads.sha256, sa.func.arg_min(loads.file_name, loads.load_id), first)
        .where(loads.fishery_id == fishery.fishery_id)
        .group_by(loads.sha256)
        .order_by(first)
    ).rows:
        digest = hashlib.sha256()
        try:
            for piece in original_bytes(database, sha256):
                digest.update(piece)
            intact = digest.hexdigest() == sha256
        except DiscardsError:
            intact = False
        fault = None if intact else "The archived bytes do not match the file's SHA-256."
        yield judged("file", fishery.code, f"{name} (load {load_id})", fault)


def _rows(database: Database, kind: Kind, fisheries: set[str]) -> Iterator[Finding]:
    found = {
        row["slice_id"]: row
        for row in database.rows(digest_sums(kind, rows_with_codes(kind).subquery(), "slice_id"))
    }
    slices, loads = tables.slices, tables.loads
    for part in database.rows(
        sa.select(slices, loads.c.file_name, tables.fisheries.c.code.label("fishery"))
        .select_from(slices.join(loads).join(tables.fisheries))
        .where(loads.c.kind == kind.name, slices.c.action != "unchanged")
        .order_by(slices.c.slice_id)
    ):
        now = found.pop(part["slice_id"], {})
        recorded = (part["digest"], part["line_digest"])
        digests = slice_digests(*(now.get(n, 0) for n in ("high_sum", "low_sum", "line_sum")))
        fault = None
        if digests != recorded:
            line = edited_line(recorded, digests)
            fault = f"The row from line {line} is" if line else "Its rows are"
            fault += f" not as loaded, in {kind.table}."
            if now.get("row_count", 0) != part["row_count"]:
                fault += f" {now.get('row_count', 0):,} are stored; {part['row_count']:,} were."
        if part["fishery"] in fisheries:
            subject = (
                f"{kind.name} {slice_text(json.loads(part['slice_key']))}, "
                f"{part['file_name']} (load {part['load_id']})"
            )
            yield judged("rows", part["fishery"], subject, fault)
    for slice_id, row in found.items():
        fault = f"{counted(row['row_count'], 'row')} with slice_id {slice_id} came from no load."
        yield judged("rows", None, kind.table, fault)


def _assumptions(database: Database, fishery: Fishery) -> Iterator[Finding]:
    stated = sa.select(tables.assumptions).filter_by(fishery_id=fishery.fishery_id)
    for row in database.rows(stated.order_by("assumption_id")):
        fault = None if entry_digest(row) == row["digest"] else "It is not as it was stated."
        subject = f"assumption {row['assumption_id']} ({row['name']})"
        yield judged("assumption", fishery.code, subject, fault)


def _versions(database: Database, fishery: Fishery) -> Iterator[Finding]:
    for run, intact in checked_runs(database, fishery.fishery_id):
        fault = None if intact else "Its estimates or their lineage are not as they were stored."
        if fault or run["version"]:
            label = run_label(run["estimator"], run["year"], run["scenario"], run["version"])
            yield judged("version", fishery.code, label, fault)


def _releases(database: Database) -> Iterator[Finding]:
    for release in database.rows(sa.select(tables.releases).order_by("release_id")):
        run_ids = released_run_ids(database, release["name"])
        intact = release_digest(database, release["name"], run_ids) == release["digest"]
        fault = None if intact else "It does not hold the versions that it froze."
        yield judged("release", None, release["name"], fault)


def _journal(database: Database) -> Iterator[Finding]:
    owners = (tables.loads, tables.assumptions, tables.runs, tables.withdrawals, tables.releases)
    used = set(database.execute(sa.union(*(sa.select(t.c.event_id) for t in owners))).scalars())
    last = 0
    for event in database.rows(sa.select(tables.events).order_by("event_id")):
        # The chain shows this too, but not a gap that was there when the chain was begun.
        if event["event_id"] != last + 1:
            yield judged("journal", None, f"event {last + 1}", "It has been deleted.")
        last = event["event_id"]
        fault = None
        if event["event_id"] not in used:
            fault = "What it recorded has been deleted."
        elif event_digest(event) != event["digest"]:
            fault = "Its user, time or note is not as recorded."
        yield judged("journal", None, f"event {event['event_id']} ({event['action']})", fault)
