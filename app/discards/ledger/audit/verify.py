"""Proof that what is stored is what was recorded, and that every version still reproduces."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import duckdb
import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.grouping import grouped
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
from discards.store.database import Database, Row, is_among
from discards.store.definitions import definitions
from discards.store.facts import digest_sums, edited_line, rows_with_codes, slice_digests
from discards.store.kinds import kind_named
from discards.wording import counted

Fisheries = Mapping[int, str]
"""The code of each fishery that is checked, by its id."""

_KINDS_IN_USE = sa.union_all(
    sa.select(tables.loads.c.kind).distinct(),
    *(
        sa.select(sa.literal(kind)).select_from(facts).limit(sa.literal_column("1"))
        for kind, facts in tables.FACT_TABLES.items()
    ),
)
_STORED_SLICES = (
    sa.select(tables.slices, *tables.loads.c["kind", "file_name", "fishery_id"])
    .join_from(tables.slices, tables.loads)
    .where(tables.slices.c.action != "unchanged")
    .order_by(tables.slices.c.slice_id)
)


def check_ledger(
    database: Database,
    histories: Callable[[], Sequence[History]],
    *,
    expect: str | None = None,
    recompute: bool = True,
) -> Iterator[Finding]:
    """Everything stored against its digests, and then each version against its inputs."""
    is_sound = True
    try:
        for finding in _checks(database, histories, expect, recompute):
            is_sound &= finding.result != "failed"
            yield finding
    except Exception as error:
        if is_sound:
            raise
        fault = f"The faults above keep them from being made ({error!r:.200})."
        yield judged("recomputation", None, "the remaining checks", fault)


def _checks(
    database: Database,
    histories: Callable[[], Sequence[History]],
    expect: str | None,
    recompute: bool,
) -> Iterator[Finding]:
    defined = definitions(database.connection)
    try:
        seals = stored_seals(database)
    except (duckdb.CatalogException, duckdb.BinderException):
        seals = []
        database.connection.rollback()
    # Whoever could rewrite a view could also add a seal for it after the expected one.
    yield from check_definitions(defined, up_to(seals, expect) if expect else seals)
    if expect:
        yield check_expected(seals, expect)
    used = set(database.execute(_KINDS_IN_USE).scalars())
    kinds = [kind for kind in tables.FACT_TABLES if kind in used]
    yield from check_chain(database, seals, kinds)
    chosen = histories()
    fisheries = {one.fishery.fishery_id: one.fishery.code for one in chosen}
    yield from _files(database, fisheries)
    yield from _assumptions(database, fisheries)
    yield from _versions(database, fisheries)
    slices = grouped(database.rows(_STORED_SLICES), lambda part: part["kind"])
    for kind in kinds:
        yield from _rows(database, kind, slices.get(kind, []), fisheries)
    yield from _releases(database)
    yield from _journal(database)
    for history in chosen if recompute else ():
        yield from _check_recomputation(history)


def _check_recomputation(history: History) -> Iterator[Finding]:
    history.fetch_every_run()
    for run in history.runs:
        if run.has_estimates:
            result, detail = recheck(history, run)
            yield Finding("recomputation", result, history.fishery.code, run.label, detail)


def _files(database: Database, fisheries: Fisheries) -> Iterator[Finding]:
    loads = tables.loads.c
    first, same = sa.func.min(loads.load_id), loads["fishery_id", "sha256"]
    for fishery_id, sha256, name, load_id in database.table(
        sa.select(*same, sa.func.arg_min(loads.file_name, loads.load_id), first)
        .where(is_among(loads.fishery_id, fisheries))
        .group_by(*same)
        .order_by(first)
    ).rows:
        fault = None
        try:
            # Reading to the end is the check.
            for _ in original_bytes(database, sha256):
                pass
        except DiscardsError:
            fault = "The archived bytes do not match the file's SHA-256."
        yield judged("file", fisheries[fishery_id], f"{name} (load {load_id})", fault)


@cache
def _slice_sums(kind: str) -> sa.Select[Any]:
    return digest_sums(kind_named(kind), rows_with_codes(kind_named(kind)).subquery(), "slice_id")


def _rows(
    database: Database, kind: str, slices: Sequence[Row], fisheries: Fisheries
) -> Iterator[Finding]:
    table = tables.FACT_TABLES[kind].name
    found = {row["slice_id"]: row for row in database.rows(_slice_sums(kind))}
    for part in slices:
        now = found.pop(part["slice_id"], {})
        recorded = (part["digest"], part["line_digest"])
        digests = slice_digests(*(now.get(n, 0) for n in ("high_sum", "low_sum", "line_sum")))
        fault = None
        if digests != recorded:
            line = edited_line(recorded, digests)
            fault = f"The row from line {line} is" if line else "Its rows are"
            fault += f" not as loaded, in {table}."
            if now.get("row_count", 0) != part["row_count"]:
                fault += f" {now.get('row_count', 0):,} are stored; {part['row_count']:,} were."
        if fishery := fisheries.get(part["fishery_id"]):
            subject = (
                f"{kind} {slice_text(json.loads(part['slice_key']))}, "
                f"{part['file_name']} (load {part['load_id']})"
            )
            yield judged("rows", fishery, subject, fault)
    for slice_id, row in found.items():
        fault = f"{counted(row['row_count'], 'row')} with slice_id {slice_id} came from no load."
        yield judged("rows", None, table, fault)


def _assumptions(database: Database, fisheries: Fisheries) -> Iterator[Finding]:
    stated = sa.select(tables.assumptions).where(
        is_among(tables.assumptions.c.fishery_id, fisheries)
    )
    for row in database.rows(stated.order_by("assumption_id")):
        fault = None if entry_digest(row) == row["digest"] else "It is not as it was stated."
        subject = f"assumption {row['assumption_id']} ({row['name']})"
        yield judged("assumption", fisheries[row["fishery_id"]], subject, fault)


def _versions(database: Database, fisheries: Fisheries) -> Iterator[Finding]:
    for run, intact in checked_runs(database, fisheries):
        fault = None if intact else "Its estimates or their lineage are not as they were stored."
        if fault or run["version"]:
            label = run_label(run["estimator"], run["year"], run["scenario"], run["version"])
            yield judged("version", fisheries[run["fishery_id"]], label, fault)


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
