"""Fetching what some estimates rest on, a level at a time, from the views that analysts query."""

import math
from collections.abc import Iterable, Mapping
from itertools import count

import sqlalchemy as sa

from discards.store import views
from discards.store.database import Database, Row, is_among
from discards.store.fisheries import all_fisheries

_MANY_PARTS = 20
_LARGEST_PARTS = 5


class Lineage:
    """``depth`` limits how many estimates back the parts are fetched.

    With ``brief``, a total of many parts keeps the largest, and the rest are never fetched.
    ``known`` are rows of estimate_details, by id, that the caller already has.
    """

    def __init__(
        self,
        database: Database,
        estimate_ids: Iterable[int],
        depth: int | None,
        brief: bool,
        known: Mapping[int, Row] | None = None,
    ) -> None:
        self.estimates: dict[int, Row] = {}
        self.parts: dict[int, list[Row]] = {}
        self.assumptions: dict[int, Row] = {}
        self.left_out: dict[int, tuple[int, float]] = {}
        """For a total that was cut: how many parts were left out, and their sum."""
        self._database, self._brief = database, brief
        wanted, known = set(estimate_ids), known or {}
        for level in count():
            unknown = {one for one in wanted if one not in known}
            self.estimates |= {one: dict(known[one]) for one in wanted - unknown}
            self.estimates |= self._by_id(views.estimate_details, "estimate_id", unknown)
            if not wanted or (depth is not None and level > depth):
                break
            wanted = self._add_parts(wanted & self.estimates.keys()) - self.estimates.keys()
        mixed = {fishery.code for fishery in all_fisheries(database) if fishery.is_mixed}
        for row in self.estimates.values():
            row["is_mixed"] = row["fishery"] in mixed
        load_ids = {part["load_id"] for parts in self.parts.values() for part in parts}
        self.loads = self._by_id(views.load_history, "load_id", load_ids - {None})

    def _add_parts(self, estimate_ids: set[int]) -> set[int]:
        """Returns the estimates that they name."""
        self.parts |= {estimate_id: [] for estimate_id in estimate_ids}
        found = self._fetch(views.estimate_parts, "estimate_id", estimate_ids)
        for part in sorted(found, key=lambda part: (part["part"] != "operand", *identity(part))):
            self.parts[part["estimate_id"]].append(part)
        for estimate_id in estimate_ids:
            if self._brief and self.estimates[estimate_id]["is_total"]:
                self._keep_largest(estimate_id)
        parts = [part for estimate_id in estimate_ids for part in self.parts[estimate_id]]
        new = {part["assumption_id"] for part in parts} - self.assumptions.keys() - {None}
        entries = self._by_id(views.assumption_history, "assumption_id", new)
        self.assumptions |= entries
        named = {part["upstream_id"] for part in parts}
        return (named | {entry["from_estimate_id"] for entry in entries.values()}) - {None}

    def _keep_largest(self, estimate_id: int) -> None:
        parts = self.parts[estimate_id]
        summed = [part for part in parts if part["part"] == "operand" and part["upstream_id"]]
        if len(summed) <= _MANY_PARTS:
            return
        summed.sort(key=lambda part: -abs(part["value"]))
        smaller = summed[_LARGEST_PARTS:]
        self.left_out[estimate_id] = len(smaller), math.fsum(part["value"] for part in smaller)
        ids = {part["upstream_id"] for part in summed}
        others = [part for part in parts if part["upstream_id"] not in ids]
        self.parts[estimate_id] = summed[:_LARGEST_PARTS] + others

    def _by_id(self, view: sa.TableClause, key: str, ids: set[int]) -> dict[int, Row]:
        return {row[key]: row for row in self._fetch(view, key, ids)}

    def _fetch(self, view: sa.TableClause, key: str, ids: set[int]) -> list[Row]:
        return self._database.rows(sa.select(view).where(is_among(view.c[key], ids))) if ids else []


def identity(part: Row) -> tuple[int, ...]:
    return (part["position"], part["load_id"] or 0, part["upstream_id"] or 0)
