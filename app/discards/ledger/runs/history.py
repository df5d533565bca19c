"""All that a fishery's ledger has recorded, from which any past moment can be rebuilt."""

import json
import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.scopes import SCOPE_COLUMNS
from discards.ledger.runs.catalog import Catalog
from discards.ledger.runs.facts import Facts
from discards.ledger.runs.flags import NEGATIVE
from discards.ledger.runs.records import Estimate, Input, Note, Request, Run, Slice, split_flags
from discards.ledger.runs.snapshot import Snapshot
from discards.ledger.runs.stored_errors import StoredErrors, read_estimates
from discards.store.database import Database, Row, is_among
from discards.store.fisheries import Codes, Fishery
from discards.store.tables import (
    assumptions,
    estimates,
    inputs,
    loads,
    run_notes,
    runs,
    slices,
    withdrawals,
)
from discards.wording import did_you_mean

_Lifetime = tuple[int, float]
"""The events that recorded a thing and withdrew it."""


class History:
    def __init__(self, database: Database, fishery: Fishery, catalog: Catalog) -> None:
        self.database = database
        self.fishery = fishery
        self.catalog = catalog
        self.errors = StoredErrors(database)
        self._facts = Facts(database)
        self._inputs: dict[int, list[tuple[Any, ...]]] = {}
        self._estimates: dict[int, list[Estimate]] = {}

    def snapshot(self, scenario: str = BASE, before: int | None = None) -> Snapshot:
        """The ledger as it is, or as it was just before an event."""
        moment = before or 2**63
        in_force: dict[tuple[str, str], list[Slice]] = {}
        for part, (recorded, withdrawn) in self._slices:
            if recorded < moment <= withdrawn:
                if part.action == "replace":
                    in_force[part.kind, part.slice_key] = []
                in_force.setdefault((part.kind, part.slice_key), []).append(part)
        return Snapshot(
            self.catalog,
            self._facts,
            self.errors,
            self.fishery.code,
            self.fishery.species,
            self.fishery.is_mixed,
            self.fishery.weight_unit,
            scenario,
            [part for parts in in_force.values() for part in parts],
            [
                entry
                for entry, (recorded, withdrawn) in self._entries
                if recorded < moment <= withdrawn and entry.scenario in (BASE, scenario)
            ],
            {
                (run.estimator, run.year): run
                for run in self.runs
                if run.scenario == scenario and (run.event_id or 0) < moment
            },
        )

    def snapshot_of(self, run: Run) -> Snapshot:
        """What a stored run was made from."""
        return self.snapshot(run.scenario, run.event_id)

    @property
    def scenarios(self) -> list[str]:
        standing = {entry.scenario for entry, (_, end) in self._entries if end == math.inf}
        return [BASE, *sorted(standing - {BASE})]

    @cached_property
    def codes(self) -> Codes:
        return Codes(self.database, self.fishery)

    @cached_property
    def entries(self) -> dict[int | None, Assumed]:
        """Every assumption ever stated, by id."""
        return {entry.assumption_id: entry for entry, _ in self._entries}

    @cached_property
    def runs(self) -> list[Run]:
        own = ("run_id", "event_id", "estimator", "year", "scenario", "version", "revision")
        rows = self.database.rows(
            sa.select(*runs.c[*own, "fingerprint"]).where(self._is_ours(runs)).order_by("run_id")
        )
        return [
            Run(
                **row,
                has_estimates=row["version"] is not None,
                fetch_inputs=partial(self._inputs_of, row["run_id"]),
                fetch_estimates=partial(self._estimates_of, row["run_id"]),
                fetch_notes=partial(self._notes_of, row["run_id"]),
            )
            for row in rows
        ]

    def fetch_every_run(self) -> None:
        """For a reader of all the versions: three queries, in place of two for each."""
        run_ids = [run.run_id or 0 for run in self.runs]
        self._fetch_inputs(run_ids)
        made = read_estimates(self.database, is_among(estimates.c.run_id, run_ids))
        owners = sa.select(*estimates.c["estimate_id", "run_id"]).join(runs)
        run_of = dict(self.database.table(owners.where(self._is_ours(runs))).rows)
        self._estimates = grouped(made, lambda estimate: run_of[estimate.estimate_id])

    @cached_property
    def _slices(self) -> list[tuple[Slice, _Lifetime]]:
        found = self.database.table(_SLICES.where(self._is_ours(loads))).rows
        return [(Slice(*part), (event_id, self._withdrawn(part[1]))) for *part, event_id in found]

    @cached_property
    def _entries(self) -> list[tuple[Assumed, _Lifetime]]:
        stated = sa.select(assumptions).where(self._is_ours(assumptions))
        rows = self.database.rows(stated.order_by(assumptions.c.assumption_id))
        adopted = {}
        if ids := {row["from_estimate_id"] for row in rows} - {None}:
            listed = _ADOPTED.where(is_among(estimates.c.estimate_id, ids))
            adopted = {row.pop("estimate_id"): row for row in self.database.rows(listed)}
        codes = {code_id: code for (_, code), code_id in self.codes.ids.items()}
        for row in rows:
            row |= {name: codes.get(row[f"{name}_id"]) for name in ("species", "area", "sector")}
            row |= adopted.get(row["from_estimate_id"], {})
        return [
            (
                entry_of(row),
                (row["event_id"], self._withdrawn(row["load_id"], row["assumption_id"])),
            )
            for row in rows
        ]

    def _withdrawn(self, load_id: int | None, assumption_id: int | None = None) -> float:
        """The first event that withdrew the load or the assumption."""
        keys = ((load_id, None), (None, assumption_id))
        return min(self._withdrawals.get(key, math.inf) for key in keys)

    @cached_property
    def _withdrawals(self) -> dict[tuple[int | None, int | None], int]:
        listed = sa.select(*withdrawals.c["load_id", "assumption_id", "event_id"])
        found = sorted(self.database.table(listed).rows, key=lambda row: -row[2])
        return {row[:2]: row[2] for row in found}

    def _is_ours(self, table: sa.Table) -> sa.ColumnElement[bool]:
        return table.c.fishery_id == self.fishery.fishery_id

    def _inputs_of(self, run_id: int) -> list[Input]:
        if not self._inputs:
            # Checking what is stale needs every latest run's inputs, so they come in one query.
            latest = {(run.estimator, run.year, run.scenario): run.run_id or 0 for run in self.runs}
            self._fetch_inputs([run_id, *latest.values()])
        elif run_id not in self._inputs:
            self._fetch_inputs([run_id])
        return [Input(Request(*row[1:4]), *row[4:]) for row in self._inputs[run_id]]

    def _fetch_inputs(self, run_ids: Sequence[int]) -> None:
        self._inputs |= {run_id: [] for run_id in run_ids}
        for row in self.database.table(_INPUTS.where(is_among(inputs.c.run_id, run_ids))).rows:
            self._inputs[row[0]].append(row)

    def _notes_of(self, run_id: int) -> list[Note]:
        return self._notes.get(run_id, [])

    @cached_property
    def _notes(self) -> dict[int, list[Note]]:
        notes: dict[int, list[Note]] = {}
        for run_id, *note in self.database.table(
            sa.select(*run_notes.c["run_id", *Note._fields])
            .join(runs)
            .where(self._is_ours(runs))
            .order_by(*run_notes.primary_key)
        ).rows:
            notes.setdefault(run_id, []).append(Note(*note))
        return notes

    def _estimates_of(self, run_id: int) -> list[Estimate]:
        fetched = self._estimates.get(run_id)
        return fetched or read_estimates(self.database, estimates.c.run_id == run_id)


_SLICES = (
    sa.select(*slices.c["slice_id", "load_id"], *loads.c["file_name", "kind"])
    .add_columns(*slices.c["slice_key", "year", "action", "digest"])
    .add_columns(slices.c.row_count, loads.c.event_id)
    .select_from(slices.join(loads))
    .where(slices.c.action != "unchanged")
    .order_by(slices.c.slice_id)
)
_ADOPTED = sa.select(*estimates.c["estimate_id", "flags"], runs.c.fingerprint.label("basis")).join(
    runs
)
_INPUTS = sa.select(
    *inputs.c["run_id", "type", "name", "request", "digest", "slices_digest", "assumption_id"]
).order_by(inputs.c.input_id)


def entry_of(row: Row) -> Assumed:
    """An entry from a row of the assumptions table or one of its views."""
    scope = {name: row[name] for name in SCOPE_COLUMNS if row.get(name) is not None}
    kept = ("first_year", "last_year", "scenario", "se", "lower", "upper", "source", "reason")
    return Assumed(
        row["assumption_id"],
        row["name"],
        row["value"] if row["text_value"] is None else row["text_value"],
        scope | json.loads(row["dimensions"] or "{}"),
        from_estimate_id=row["from_estimate_id"],
        basis=row.get("basis"),
        flags=tuple(flag for flag in split_flags(row.get("flags")) if flag != NEGATIVE),
        **{name: row[name] for name in kept},
    )


def require_scenario(name: str | None, histories: Sequence[History]) -> None:
    known = {scenario for history in histories for scenario in history.scenarios}
    if name not in (None, BASE, *known):
        raise DiscardsError(
            f'"{name}" is not a scenario.{did_you_mean(str(name), known)} '
            f"A scenario begins with its first `discards assume ... --scenario {name}`."
        )
