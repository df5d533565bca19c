"""The vessels behind versions made by release 1.0.0, which recorded none.

That release's estimators read whole strata and picked rows from them afterwards. This module
makes the reads that they left unstated. It describes a finished release, so it never changes.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

import sqlalchemy as sa

from discards.ledger.digests import canonical
from discards.ledger.runs.records import Request
from discards.ledger.runs.snapshot import Snapshot
from discards.ledger.runs.vessels import Group, Use, Vessels, by_year, group_of
from discards.store.database import Database, Row, is_among
from discards.store.tables import estimates, operands
from discards.wording import spelling_key

_TICKETS, _POTS, _SIZES = "fish-tickets", "pot-lifts", "crab-sizes"
_COUNTS = ("sublegal", "legal_retained", "legal_discarded", "legal_unsorted")
_WEIGHTS = ("discarded_lb", "retained_lb")

Where = Mapping[str, Any]


def unrecorded_uses(
    database: Database, reads: Mapping[int, list[Row]], snapshots: Mapping[int, Snapshot]
) -> Iterator[Use]:
    """``reads`` and ``snapshots`` are by run: what it read, and the ledger of its day."""
    ours = sa.select(estimates.c.estimate_id).where(is_among(estimates.c.run_id, reads))
    by_weight = sa.select(operands.c.estimate_id).where(operands.c.name.in_(_WEIGHTS))
    weighed, of_observed = (
        frozenset(database.execute(ours.where(*tests)).scalars())
        for tests in (
            [estimates.c.estimate_id.in_(by_weight)],
            [estimates.c.quantity.startswith("observed_vessel"), estimates.c.category.is_(None)],
        )
    )
    vessels = Vessels(database)
    for run_id, own in reads.items():
        requests = [json.loads(read["request"]) | read for read in own]
        strata = [read["where"] for read in requests if read["name"] == _POTS and read["where"]]
        for read in requests:
            for year in by_year(snapshots[run_id].slices_of(read["name"], read["years"])):
                season = _Season(vessels, run_id, snapshots[run_id], year)
                yield from season.uses(read, strata, weighed, of_observed)


class _Season:
    def __init__(self, vessels: Vessels, run_id: int, snapshot: Snapshot, year: int | None) -> None:
        self._vessels, self._run_id, self._snapshot, self._year = vessels, run_id, snapshot, year

    def uses(
        self,
        read: Row,
        strata: Sequence[Where],
        weighed: frozenset[int],
        of_observed: frozenset[int],
    ) -> Iterator[Use]:
        kind, where, users = read["name"], read["where"], frozenset(read["estimates"])
        if not (group := self._group(kind, where)):
            return
        yield Use(self._run_id, (kind, self._year), group, users)
        if kind == _TICKETS:
            if users & of_observed:
                observed = self._observed(where, [where] if where or not strata else strata)
                yield Use(self._run_id, (kind, self._year), observed, users & of_observed, True)
            return
        if kind == _POTS:
            for columns, resting in ((_COUNTS, users), (_COUNTS + _WEIGHTS, users & weighed)):
                for present in self._filled(where, columns):
                    yield self._alone(self._group(kind, where, present), resting)
        if not any(records.vessel for records in group):
            # Other records may show which vessels can have carried the observers.
            place = {name: where[name] for name in ("area", "sector") if where.get(name)}
            witnesses = [self._group(_TICKETS, place | {"observed": [True, None]})]
            witnesses += [self._group(_POTS, place)] if kind == _SIZES else []
            for witness in witnesses:
                if all(records.vessel for records in witness):
                    yield self._alone(frozenset(r._replace(adds=True) for r in witness), users)

    def _alone(self, group: Group, users: frozenset[int]) -> Use:
        """A use whose vessels are counted, and which is set against no other."""
        return Use(self._run_id, (group,), group, users)

    def _group(self, kind: str, where: Where, present: Sequence[str] = ()) -> Group:
        slices = by_year(self._snapshot.slices_of(kind)).get(self._year, [])
        terms = {"where": where, "present": present}
        return group_of(self._vessels.behind(kind, slices, terms))

    def _filled(self, where: Where, columns: Sequence[str]) -> list[list[str]]:
        """Each set of these columns that some pot has filled in."""
        filled = sa.func.list_value(*(sa.column(name).is_not(None) for name in columns))
        asked = {"years": [self._year], "where": where, "by": [], "sums": columns, "for": "vessels"}
        request = Request("totals", _POTS, canonical(asked))
        _, found = self._snapshot.answer(request, {"sets": sa.func.list(filled.distinct())})
        [(sets,)] = found.rows
        return [list(compress(columns, one)) for one in sets]

    def _observed(self, where: Where, strata: Sequence[Where]) -> Group:
        """Tickets marked observed, and unmarked ones of vessels whose pots were sampled."""
        aboard = {_key(r.vessel) for one in strata for r in self._group(_POTS, one) if r.vessel}
        unmarked = self._group(_TICKETS, {**where, "observed": None})
        joined = {r for r in unmarked if r.vessel and _key(r.vessel) in aboard}
        return self._group(_TICKETS, {**where, "observed": True}) | joined


def _key(vessel: str) -> str:
    number = re.fullmatch(r"0*([0-9]+)(\.0+)?", vessel)
    return number[1] if number else spelling_key(vessel)
