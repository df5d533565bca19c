"""All that a fishery's ledger has recorded, from which any past moment can be rebuilt."""

import json
import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from discards.errors import DiscardsError
from discards.ledger.declaration import Catalog
from discards.ledger.facts import Facts
from discards.ledger.records import (
    BASE,
    Assumed,
    Estimate,
    Input,
    Note,
    Request,
    Run,
    Slice,
    split_flags,
)
from discards.ledger.scopes import OWN_OPTIONS
from discards.ledger.snapshot import Snapshot
from discards.store.database import Database, Row
from discards.store.fisheries import Fishery
from discards.wording import did_you_mean

_Lifetime = tuple[int, float]
"""The events that recorded a thing and withdrew it."""


class History:
    def __init__(self, database: Database, fishery: Fishery, catalog: Catalog) -> None:
        self.database = database
        self.fishery = fishery
        self.catalog = catalog
        self._facts = Facts(database)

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
            self.fishery.code,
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
    def entries(self) -> dict[int | None, Assumed]:
        """Every assumption ever stated, by id."""
        return {entry.assumption_id: entry for entry, _ in self._entries}

    @cached_property
    def runs(self) -> list[Run]:
        rows = self.database.rows(
            """
            SELECT run_id, event_id, estimator, year, scenario, version, revision, fingerprint
            FROM runs WHERE fishery_id = ? ORDER BY run_id
            """,
            [self.fishery.fishery_id],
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

    @cached_property
    def _slices(self) -> list[tuple[Slice, _Lifetime]]:
        rows = self.database.table(
            """
            SELECT slice_id, load_id, file_name, kind, slice_key, year, action, digest,
                   loads.event_id, withdrawals.event_id
            FROM slices JOIN loads USING (load_id) LEFT JOIN withdrawals USING (load_id)
            WHERE fishery_id = ? AND action <> 'unchanged' ORDER BY slice_id
            """,
            [self.fishery.fishery_id],
        ).rows
        return [(Slice(*row[:-2]), (row[-2], row[-1] or math.inf)) for row in rows]

    @cached_property
    def _entries(self) -> list[tuple[Assumed, _Lifetime]]:
        rows = self.database.rows(
            """
            SELECT a.*, areas.code AS area, sectors.code AS sector, runs.fingerprint AS basis,
                   estimates.flags,
                   least(own.event_id, with_file.event_id) AS withdrawn
            FROM assumptions AS a
            LEFT JOIN codes AS areas ON areas.code_id = a.area_id
            LEFT JOIN codes AS sectors ON sectors.code_id = a.sector_id
            LEFT JOIN estimates ON estimates.estimate_id = a.from_estimate_id
            LEFT JOIN runs ON runs.run_id = estimates.run_id
            LEFT JOIN withdrawals AS own ON own.assumption_id = a.assumption_id
            LEFT JOIN withdrawals AS with_file ON with_file.load_id = a.load_id
            WHERE a.fishery_id = ? ORDER BY a.assumption_id
            """,
            [self.fishery.fishery_id],
        )
        return [(entry_of(row), (row["event_id"], row["withdrawn"] or math.inf)) for row in rows]

    def _inputs_of(self, run_id: int) -> list[Input]:
        rows = self._latest_inputs.get(run_id)
        if rows is None:
            rows = self.database.table(
                f"{_INPUTS} WHERE run_id = ? ORDER BY input_id", [run_id]
            ).rows
        return [Input(Request(*row[1:4]), *row[4:]) for row in rows]

    @cached_property
    def _latest_inputs(self) -> dict[int, list[tuple[Any, ...]]]:
        """Checking what is stale needs every latest run's inputs, so they come in one query."""
        latest = {(run.estimator, run.year, run.scenario): run.run_id for run in self.runs}
        by_run: dict[Any, list[tuple[Any, ...]]] = {run_id: [] for run_id in latest.values()}
        sql = f"{_INPUTS} WHERE run_id IN (SELECT unnest(?::BIGINT[])) ORDER BY input_id"
        for row in self.database.table(sql, [list(by_run)]).rows:
            by_run[row[0]].append(row)
        return by_run

    def _notes_of(self, run_id: int) -> list[Note]:
        return self._notes.get(run_id, [])

    @cached_property
    def _notes(self) -> dict[int, list[Note]]:
        notes: dict[int, list[Note]] = {}
        for run_id, *note in self.database.table(
            """
            SELECT run_id, level, subject, message, remedy FROM run_notes JOIN runs USING (run_id)
            WHERE fishery_id = ? ORDER BY run_id, position
            """,
            [self.fishery.fishery_id],
        ).rows:
            notes.setdefault(run_id, []).append(Note(*note))
        return notes

    def _estimates_of(self, run_id: int) -> list[Estimate]:
        rows = self.database.rows(
            """
            SELECT estimate_id, quantity, value, unit, year, method, areas.code AS area,
                   sectors.code AS sector, category, dimensions, se, lower, upper, flags,
                   is_total, annual_column AS annual, formula, is_arithmetic
            FROM estimates JOIN runs USING (run_id)
            LEFT JOIN codes AS areas ON areas.code_id = area_id
            LEFT JOIN codes AS sectors ON sectors.code_id = sector_id
            WHERE run_id = ? ORDER BY estimate_id
            """,
            [run_id],
        )
        for row in rows:
            row["dimensions"] = json.loads(row["dimensions"] or "{}")
            row["flags"] = split_flags(row["flags"])
        return [Estimate(**row) for row in rows]


_INPUTS = "SELECT run_id, type, name, request, digest, slices_digest, assumption_id FROM inputs"


def entry_of(row: Row) -> Assumed:
    """An entry from a row of the assumptions table or one of its views."""
    scope = {name: row[name] for name in OWN_OPTIONS if row[name] is not None}
    kept = ("first_year", "last_year", "scenario", "se", "lower", "upper", "source", "reason")
    return Assumed(
        row["assumption_id"],
        row["name"],
        row["value"] if row["text_value"] is None else row["text_value"],
        scope | json.loads(row["dimensions"] or "{}"),
        from_estimate_id=row["from_estimate_id"],
        basis=row.get("basis"),
        flags=tuple(flag for flag in split_flags(row.get("flags")) if flag != "negative"),
        **{name: row[name] for name in kept},
    )


def require_scenario(name: str | None, histories: Sequence[History]) -> None:
    known = {scenario for history in histories for scenario in history.scenarios}
    if name not in (None, BASE, *known):
        raise DiscardsError(
            f'"{name}" is not a scenario.{did_you_mean(str(name), known)} '
            f"A scenario begins with its first `discards assume ... --scenario {name}`."
        )
