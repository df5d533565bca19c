"""A year's encounters by place and stratum, with every fish counted once."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from discards.estimators.flags import UNUSED
from discards.estimators.row_sums import Row
from discards.estimators.salmon.rates import UNDERREPORTING
from discards.estimators.subareas import above_their_subareas
from discards.estimators.wholes import Settled, settle, sounds_whole
from discards.grouping import grouped
from discards.ledger.assumptions.scopes import Scope, scope_text
from discards.ledger.runs.reader import Reader

KIND = "encounters"
COUNTS = ("retained", "released")
_PARTS = ("hook", "size_class", "mark")
_PERIODS = {"quarter", "month"}


@dataclass
class Stratum:
    scope: dict[str, Any]
    """Its area and sector, and then its ``parts``."""
    parts: dict[str, str | None]
    counted_in: str | None
    """The enclosing area whose rows already hold these fish."""
    rows: list[Row] = field(default_factory=list)
    flags: set[str] = field(default_factory=set)

    @property
    def label(self) -> str:
        words = [
            part if name in _PARTS and part != "unknown" else f"{name} {part}"
            for name, part in self.parts.items()
            if part
        ]
        return ", ".join(words) or "unspecified"


@dataclass
class Place:
    """An area and a sector."""

    strata: dict[tuple[str | None, ...], Stratum] = field(default_factory=dict)
    is_whole: bool = True
    """False if some of its rows contradict others, and so give no figure."""
    totals: list[dict[str, Any]] = field(default_factory=list)
    """Filters for its rows that were left out as totals."""


class Encounters:
    """Reads here steer the run. A stratum's own branch reads its rows again, for its lineage."""

    def __init__(self, reader: Reader, assumptions: Iterable[str]) -> None:
        reader = reader.branch()
        self._around = cache(reader.enclosing)
        self._scopes = {name: reader.scopes(name) for name in assumptions}
        stored = reader.strata(KIND, "dimensions")
        loaded = {name for (text,) in stored if text for name in json.loads(text)}
        named = {name for scopes in self._scopes.values() for scope in scopes for name in scope}
        self._details = ["date", *_PARTS, *sorted(loaded)]
        # A month is kept whether or not it was asked for, so it divides only where rates do.
        self._parts = [*_PARTS, *sorted(loaded - _PERIODS | named & _PERIODS)]
        self.places: dict[tuple[str, str], Place] = {}
        every = reader.records(KIND, also=sorted(loaded | named & _PERIODS))
        outermost = {row["area"]: self._around(row["area"])[-1] for row in every}
        if any(map(sounds_whole, outermost.values())):
            outermost = {}  # That area is held against all the others.
        nests = grouped(every, lambda row: (outermost.get(row["area"]), row["sector"]))
        for nest, rows in sorted(nests.items()):
            settled = self._settle(rows)
            settled.doubts += above_their_subareas(
                rows, COUNTS, self._details, self._around, reader.subareas
            )
            self._take(reader.branch(*nest), settled)

    def unused(self, reader: Reader, stratum: Stratum, *assumptions: str) -> list[str]:
        """Warn of each entry for a part of the stratum that its rows do not tell apart."""
        flags = []
        for name in assumptions:
            for scope in self._scopes[name]:
                if part := self._hidden_part(scope, stratum.scope, name):
                    flags.append(UNUSED.of(f"{name}={scope_text(part)}"))
                    reader.warn(
                        f"The {name} for {scope_text(scope)} is not used, since the rows that "
                        f"count do not tell {scope_text(part)} apart.",
                        f"Load the encounters by {' and '.join(part)}, with --replace.",
                    )
        return flags

    def _hidden_part(self, scope: Scope, stratum: Mapping[str, Any], assumption: str) -> Scope:
        part = {}
        for name, value in scope.items():
            own = stratum.get(name)
            if name == "area" and own in self._around(value)[1:]:
                part[name] = value
            elif name == "category" and assumption == UNDERREPORTING.name:
                continue
            elif own is None and name not in _PARTS:
                part[name] = value
            elif value not in (self._around(own) if name == "area" else [own]):
                return {}
        return part

    def _settle(self, rows: Sequence[Row]) -> Settled:
        """Subareas that add up to their area stand for it, if one of them has a rate of its own."""
        areas, sector = {row["area"] for row in rows}, rows[0]["sector"]
        has_own_rate = any(
            scope.get("sector", sector) == sector and areas & {*self._around(scope["area"])[1:]}
            for scopes in self._scopes.values()
            for scope in scopes
            if "area" in scope
        )
        return settle(
            rows,
            COUNTS,
            wholes=["area"],
            details=self._details,
            nesting={"area": self._around},
            finer=["area"] * has_own_rate,
        )

    def _take(self, reader: Reader, settled: Settled) -> None:
        for row in settled.counted:
            self._stratum(row, None).rows.append(row)
        for row, holder in settled.spare:
            if holder is None:
                self._place(row).totals.append({name: row[name] for name in self._parts})
            elif (stratum := self._stratum(row, holder["area"])).counted_in:
                stratum.rows.append(row)
        for doubt in settled.doubts:
            reader.warn(doubt.message, doubt.remedy)
            for row in doubt.rows:
                if doubt.flag and (flagged := self._place(row).strata.get(self._key(row))):
                    flagged.flags.add(doubt.flag)
        for conflict in settled.conflicts:
            reader.skip(conflict.message, conflict.remedy)
            for row in conflict.rows:
                self._place(row).is_whole = False
                self._place(row).strata.pop(self._key(row), None)
                reader.gap(conflict.message, area=row["area"], sector=row["sector"])

    def _key(self, row: Row) -> tuple[str | None, ...]:
        return tuple(row[name] for name in self._parts)

    def _place(self, row: Row) -> Place:
        return self.places.setdefault((row["area"], row["sector"]), Place())

    def _stratum(self, row: Row, counted_in: str | None) -> Stratum:
        strata, key = self._place(row).strata, self._key(row)
        if key not in strata:
            parts = dict(zip(self._parts, key, strict=True))
            scope = {"area": row["area"], "sector": row["sector"], **parts}
            strata[key] = Stratum(scope, parts, counted_in)
        return strata[key]
