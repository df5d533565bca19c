"""Storing runs as versions, with their estimates and lineage."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any

from discards.ledger.history import History
from discards.ledger.records import Estimate, Run, canonical, digest_of
from discards.store.database import Database, Row
from discards.store.fisheries import Codes
from discards.version import VERSION

# Parents come before the tables that refer to them.
TABLES = (
    "runs",
    "run_notes",
    "estimates",
    "inputs",
    "input_files",
    "input_estimates",
    "estimate_inputs",
    "operands",
)
RunRows = dict[str, list[Row]]
"""One run's rows, by table."""


def store_runs(history: History, runs: Sequence[Run]) -> None:
    """Number and store new runs, which come upstream first. Call inside a transaction."""
    if not runs:
        return
    database = history.database
    codes = Codes(database, history.fishery)
    first_event = database.record_events("estimate", count=len(runs))
    run_ids = count(database.next_id("runs", "run_id"))
    estimate_ids = count(database.next_id("estimates", "estimate_id"))
    input_ids = count(database.next_id("inputs", "input_id"))
    last_version = {(r.estimator, r.year, r.scenario): r.version for r in history.runs if r.version}
    tables: RunRows = defaultdict(list)
    for event_id, run in enumerate(runs, first_event):
        run.run_id, run.event_id = next(run_ids), event_id
        if run.has_estimates:
            run.version = (last_version.get((run.estimator, run.year, run.scenario)) or 0) + 1
        for estimate in run.estimates:
            estimate.estimate_id = next(estimate_ids)
        rows = _run_rows(run, codes, {read: next(input_ids) for read in run.inputs})
        rows["runs"][0]["results_digest"] = results_digest(rows)
        for table in TABLES:
            tables[table] += rows[table]
    for table in TABLES:
        database.insert(table, tables[table])


def results_digest(rows: RunRows) -> str:
    """Blanks are left out, so that a column added by a later release changes no digest."""
    return digest_of(
        {
            table: sorted(
                canonical({k: v for k, v in row.items() if v is not None and k != "results_digest"})
                for row in rows[table]
            )
            for table in TABLES
        }
    )


def stored_run_rows(database: Database, fishery_id: int) -> dict[int, RunRows]:
    """Each run's rows as they now stand, in the form that ``results_digest`` takes."""
    by_input = "JOIN inputs AS owner USING (input_id)"
    by_estimate = "JOIN estimates AS owner USING (estimate_id)"
    owners = {
        "input_files": by_input,
        "input_estimates": by_input,
        "estimate_inputs": by_estimate,
        "operands": by_estimate,
    }
    runs: dict[int, RunRows] = defaultdict(lambda: defaultdict(list))
    for table in TABLES:
        run_id = "owner.run_id" if table in owners else "stored.run_id"
        for row in database.rows(
            f"""
            SELECT stored.*, {run_id} AS owner_id FROM {table} AS stored {owners.get(table, "")}
            WHERE {run_id} IN (SELECT run_id FROM runs WHERE fishery_id = ?)
            """,
            [fishery_id],
        ):
            runs[row.pop("owner_id")][table].append(row)
    return runs


def _run_rows(run: Run, codes: Codes, input_ids: dict[Any, int]) -> RunRows:
    rows: RunRows = defaultdict(list)
    own = ("run_id", "event_id", "estimator", "year", "scenario", "version", "revision")
    rows["runs"].append(
        {name: getattr(run, name) for name in (*own, "fingerprint")}
        | {"fishery_id": codes.fishery.fishery_id, "software": VERSION}
    )
    for position, note in enumerate(run.notes):
        rows["run_notes"].append({"run_id": run.run_id, "position": position, **note._asdict()})
    for read, input_id in input_ids.items():
        link = {"input_id": input_id}
        rows["inputs"].append(
            link
            | {
                "run_id": run.run_id,
                "type": read.request.type,
                "name": read.request.name,
                "request": read.request.detail,
                "digest": read.digest,
                "slices_digest": read.slices_digest,
                "assumption_id": read.assumption_id,
                "default_value": read.default_value,
            }
        )
        rows["input_files"] += [link | file._asdict() for file in read.files]
        rows["input_estimates"] += [link | {"estimate_id": e.estimate_id} for e in read.estimates]
    for estimate in run.estimates:
        owner = {"estimate_id": estimate.estimate_id}
        rows["estimates"].append(_estimate_row(estimate, codes) | {"run_id": run.run_id})
        rows["estimate_inputs"] += [owner | {"input_id": input_ids[r]} for r in estimate.inputs]
        rows["operands"] += [
            owner
            | {
                "position": position,
                "name": operand.name,
                "value": operand.value,
                "assumption_id": operand.assumption_id,
                "upstream_id": operand.upstream.estimate_id if operand.upstream else None,
            }
            for position, operand in enumerate(estimate.operands)
        ]
    return rows


def _estimate_row(estimate: Estimate, codes: Codes) -> Row:
    own = ("estimate_id", "method", "category", "quantity", "value", "unit", "se", "lower", "upper")
    return {name: getattr(estimate, name) for name in (*own, "formula", "is_arithmetic")} | {
        "area_id": estimate.area and codes.ids["area", estimate.area],
        "sector_id": estimate.sector and codes.ids["sector", estimate.sector],
        "dimensions": canonical(estimate.dimensions) if estimate.dimensions else None,
        "flags": ", ".join(estimate.flags) or None,
        "is_total": bool(estimate.is_total),
        "annual_column": estimate.annual,
    }
