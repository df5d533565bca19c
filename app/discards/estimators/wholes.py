"""Parts and wholes: which rows count, so that every fish counts once."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from discards.estimators.row_sums import Row, RowSums
from discards.grouping import grouped
from discards.ledger.runs.flags import Flag, declare
from discards.methods.nesting import (
    Place,
    containing,
    filled,
    holds,
    outermost_of,
    overlap,
    shape_of,
)
from discards.methods.sums import BEYOND_CHANCE, OF_A_WHOLE, chance

TAKEN_AS_TOTAL = declare(
    "taken-as-total",
    "a row taken as a total",
    "A row whose figures are the sums of other rows' is taken as their total, and not added.",
    weight=1,
)
MAY_COUNT_TWICE = declare(
    "may-count-twice",
    "may count some twice",
    "A row that could be the total of other rows is added to them, so some catch may count twice.",
)
ROWS_OVERLAP = declare(
    "rows-overlap",
    "rows overlap",
    "Some rows overlap in part, and only the larger set counts, so some catch may be left out.",
)

_NEARLY = 0.9

Nesting = Mapping[str, Callable[[Any], Sequence[Any]]]


@dataclass(frozen=True)
class Finding:
    """Something to tell the user about ``rows``. Without a flag, they can give no figure."""

    rows: tuple[Row, ...]
    message: str
    remedy: str
    flag: Flag | None = None


@dataclass
class Settled:
    """Each row is counted, or spare, or in a conflict."""

    counted: list[Row] = field(default_factory=list)
    """No two hold the same fish. They are in the order given."""
    spare: list[tuple[Row, Row | None]] = field(default_factory=list)
    """Each with a counted row of the whole that holds it, or None where its own parts count."""
    doubts: list[Finding] = field(default_factory=list)
    conflicts: list[Finding] = field(default_factory=list)
    """Each leaves the year incomplete."""

    @property
    def flags(self) -> list[Flag]:
        return list(dict.fromkeys(doubt.flag for doubt in self.doubts if doubt.flag))


def settle(
    rows: Sequence[Row],
    amounts: Sequence[str],
    *,
    wholes: Sequence[str] = (),
    details: Sequence[str] = (),
    nesting: Nesting | None = None,
    finer: Collection[str] = (),
) -> Settled:
    """Decide which of one year's rows count, by their ``amounts``. None is an unknown amount.

    In the columns ``wholes``, a blank or an enclosing code says that the row holds all below it.
    It counts in place of its parts, unless they add up to it and divide it by one of ``finer``.
    In the columns ``details``, a blank may only mean "not recorded", so the row is a total only if
    its figures show it. A row whose ``is_tally`` is false never is.
    So is an ``area`` of ``wholes`` with a name such as Statewide, which no list of areas nests.
    ``nesting`` gives, for a column, a code and each that encloses it, from the inside out.
    """
    if len(rows) < 2:
        return Settled(list(rows))
    judge = _Judge(RowSums(amounts, [*wholes, *details]), wholes, details, nesting or {}, finer)
    records = [
        row
        for together in grouped(rows, judge.whole_place).values()
        for row in judge.without_totals(together)
    ]
    for together in judge.divided(records):
        judge.choose(grouped(together, judge.whole_place))
    if "area" in wholes:
        for area in filter(sounds_whole, dict.fromkeys(row["area"] for row in rows)):
            judge.drop_if_total(area)
    order = {id(row): at for at, row in enumerate(rows)}
    judge.settled.counted.sort(key=lambda row: order[id(row)])
    return judge.settled


def sounds_whole(area: str | None) -> bool:
    return re.search(OF_A_WHOLE, area or "", re.IGNORECASE) is not None


@dataclass
class _Judge:
    sums: RowSums
    wholes: Sequence[str]
    details: Sequence[str]
    nesting: Nesting
    finer: Collection[str]
    settled: Settled = field(default_factory=Settled)

    def whole_place(self, row: Row) -> Place:
        return tuple(self._path(row, name) for name in self.wholes)

    def _detail_place(self, row: Row) -> Place:
        is_record = not row.get("is_tally", True)
        return (*(self._path(row, name) for name in self.details), ("record",) * is_record)

    def _path(self, row: Row, name: str) -> tuple[Any, ...]:
        if row[name] is None:
            return ()
        return tuple(self.nesting[name](row[name]))[::-1] if name in self.nesting else (row[name],)

    def without_totals(self, rows: list[Row]) -> list[Row]:
        """The rows of one whole, less those that only add up others."""
        cells = grouped(rows, self._detail_place)
        for place, inner in containing(cells).items():
            parts = [row for one in inner for row in cells[one]]
            if place[-1] or not parts:
                continue
            own = cells[place]
            trials = [own, *([row] for row in own)]
            total = next((one for one in trials if self._is_total(one, parts)), None)
            if total is not None:
                cells[place] = [row for row in own if not any(row is one for one in total)]
                self._take_as_total(total, parts, "fill in its blanks")
            elif (pairs := self.sums.pairs(own, parts)) and self._could_hold(pairs):
                message = (
                    f"{self.sums.compared(own, parts)}. Both count, though it may include them."
                )
                remedy = "If it does, load the year again without it, with --replace."
                self.settled.doubts.append(
                    Finding((*own, *parts), message, remedy, MAY_COUNT_TWICE)
                )
        return [row for own in cells.values() for row in own]

    def drop_if_total(self, area: str) -> None:
        """Leave out an area's counted rows, if they add up those of the other areas."""
        own = [row for row in self.settled.counted if row["area"] == area]
        others = [row for row in self.settled.counted if row["area"] != area]
        labels = [name for name in self.sums.labels if name != "area"]
        parts = [
            row
            for row in others
            if any(all(one[name] in (None, row[name]) for name in labels) for one in own)
        ]
        if parts and chance(self.sums.pairs(own, parts), len(parts)) <= BEYOND_CHANCE:
            self.settled.counted = others
            self._take_as_total(own, parts, "give its area another name")

    def _take_as_total(self, total: list[Row], parts: list[Row], mending: str) -> None:
        self.settled.spare += [(row, None) for row in total]
        message = f"{self.sums.compared(total, parts)}, so it is taken as their total."
        remedy = f"If it is not, {mending} and load it again with --replace."
        self.settled.doubts.append(Finding(tuple(parts), message, remedy, TAKEN_AS_TOTAL))

    def _is_total(self, own: list[Row], parts: list[Row]) -> bool:
        return chance(self.sums.pairs(own, parts), len(parts)) <= BEYOND_CHANCE

    @staticmethod
    def _could_hold(pairs: list[tuple[float, float]]) -> bool:
        return any(total for _, total in pairs) and all(a >= _NEARLY * b for a, b in pairs)

    def divided(self, rows: list[Row]) -> list[list[Row]]:
        """Sets of rows that share no fish: a whole of one size class holds none of another."""
        # A date may stand for its week, so two dates do not show that rows are apart.
        for name in (*self.wholes, *(name for name in self.details if name != "date")):
            groups: dict[Any, list[Row]] = defaultdict(list)
            for row in rows:
                groups[self._path(row, name)[:1]].append(row)
            if len(groups) > 1 and () not in groups:
                return [together for group in groups.values() for together in self.divided(group)]
        return [rows]

    def choose(self, cells: dict[Place, list[Row]]) -> None:
        """Set aside each whole that its parts add up to, then count the outermost that remain."""
        summed: dict[Place, list[Place]] = {}
        faulty: dict[Place, str] = {}
        for place, inner in containing(cells).items():
            below, _ = self._cover(cells, [one for one in inner if one not in faulty], summed)
            own, parts = cells[place], [row for one in below for row in cells[one]]
            if self.sums.falls_short(own, parts):
                faulty[place] = (
                    f"{self.sums.compared(own, parts)}. A total cannot be under its parts."
                )
            elif self.sums.adds_up(own, parts):
                summed[place] = below
        chosen, crossing = self._cover(cells, list(cells), summed)
        for place in reversed(summed):
            met = [one for one in chosen if overlap(one, place)]
            if met and self._is_better(place, met, cells):
                chosen = [*(one for one in chosen if one not in met), place]
        for place in [one for one in chosen if one in faulty]:
            lost = [one for one in cells if holds(place, one)]
            rows = tuple(row for one in lost for row in cells.pop(one))
            remedy = "Correct it, or give it the code of the part that it is for, with --replace."
            self.settled.conflicts.append(Finding(rows, faulty[place], remedy))
            chosen.remove(place)
        counted = [row for place in chosen for row in cells[place]]
        loose = [one for one in crossing if not any(holds(whole, one) for whole in chosen)]
        self._note_crossing([row for one in loose for row in cells.get(one, ())], counted)
        self.settled.counted += counted
        for place in (one for one in cells if one not in chosen):
            holder = next((cells[one][0] for one in chosen if holds(one, place)), None)
            self.settled.spare += [(row, holder) for row in cells[place]]

    def _cover(
        self, cells: dict[Place, list[Row]], places: list[Place], summed: dict[Place, list[Place]]
    ) -> tuple[list[Place], list[Place]]:
        """The outermost places that hold the most without overlap, and those they may not cover.

        A place in ``summed`` is represented by its parts.
        """
        live = [place for place in places if place not in summed]
        outermost = outermost_of(live)
        if len(set(map(shape_of, outermost))) < 2 or not any(
            overlap(*pair) for pair in combinations(outermost, 2)
        ):
            return outermost, []
        # Totals by area beside totals by sector, say: start from each table in turn.
        covers = []
        for table in sorted(dict.fromkeys(map(_named, places)), key=self._coarseness):
            own = outermost_of([place for place in places if _named(place) == table])
            start = [part for place in own for part in summed.get(place, [place])]
            cover = filled(start, outermost, live)
            covers.append((cover, [row for place in cover for row in cells[place]]))
        most = max((rows for _, rows in covers), key=self.sums.size)
        full = [cover for cover, rows in covers if rows is most or self.sums.adds_up(most, rows)]
        return full[0], [one for one in outermost if not any(one in cover for cover in full)]

    def _coarseness(self, table: tuple[bool, ...]) -> int:
        return -sum(n for n, name in zip(table, self.wholes, strict=True) if name in self.finer)

    def _is_better(self, place: Place, met: list[Place], cells: dict[Place, list[Row]]) -> bool:
        """Whether a whole should stand for the counted rows that add up to it."""
        kept = [at for at, name in enumerate(self.wholes) if name in self.finer]
        parts = [row for one in met for row in cells[one]]
        return all(
            holds(place, one) and all(one[at] == place[at] for at in kept) for one in met
        ) and self.sums.adds_up(parts, cells[place])

    def _note_crossing(self, others: list[Row], counted: list[Row]) -> None:
        if others and counted:
            message = (
                f"The row for {self.sums.name(others[0])} overlaps others in part, and is not used."
            )
            remedy = f"Load a row for each {' and '.join(self.wholes)}, or one for them all."
            self.settled.doubts.append(Finding(tuple(counted), message, remedy, ROWS_OVERLAP))


def _named(place: Place) -> tuple[bool, ...]:
    return tuple(map(bool, place))
