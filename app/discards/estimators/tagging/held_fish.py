"""One condition's fish in a holding study, and what was seen of their deaths."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from discards.estimators.row_sums import Row
from discards.estimators.tagging.flags import UNTIMED_FATES
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader

if TYPE_CHECKING:
    from discards.methods.kaplan_meier import Point

LEVELLED_OFF = 0.05
"""The share of its deaths that may come late, in a curve that counts as level."""
_LATE = 0.75


class Fate(NamedTuple):
    """Fish that died between two times. ``by`` is infinite if they were alive when last seen."""

    after: float
    by: float
    fish: int

    @property
    def died(self) -> bool:
        return math.isfinite(self.by)

    @property
    def last_seen(self) -> float:
        return self.by if self.died else self.after


@dataclass
class HeldFish:
    fates: list[Fate]
    flags: list[str]
    has_times: bool

    @property
    def followed(self) -> int:
        return sum(fate.fish for fate in self.fates)

    @cached_property
    def deaths(self) -> list[Fate]:
        return [fate for fate in self.fates if fate.died]

    @cached_property
    def end(self) -> float:
        return max(fate.last_seen for fate in self.fates)

    def followed_for(self, hours: float) -> float:
        """The fish followed that long, with a part of one for each that was lost sooner."""
        if not hours:
            return self.followed
        return sum(fate.fish * min(fate.last_seen / hours, 1) for fate in self.fates)

    def curve(self, also_at: Sequence[float] = ()) -> "list[Point]":
        """Kaplan-Meier, with each death at the time by which it had come."""
        from discards.methods.kaplan_meier import kaplan_meier

        hours, died, fish = zip(*((f.last_seen, f.died, f.fish) for f in self.fates), strict=True)
        return kaplan_meier(hours, died, fish, also_at)

    def is_known_at(self, hours: float) -> bool:
        """Whether the curve at this time is the same wherever the deaths fell in their bounds."""
        marks = {hours, *(f.after for f in self.fates if not f.died and f.after < hours)}
        bounds = {(fate.after, fate.by) for fate in self.deaths if fate.after < fate.by}
        return not any(after < mark < by for after, by in bounds for mark in marks)

    def late_share(self) -> float:
        """Of the curve's whole fall, the share in the last quarter of the time. 0 if all died."""
        curve = self.curve()
        earlier = [point for point in curve if point.hours <= _LATE * self.end][-1]
        left = curve[-1].survival
        return (earlier.survival - left) / (1 - left) if 0 < left < 1 else 0.0


def read_fates(reader: Reader, study: str, condition: str) -> list[Row]:
    rows = reader.records("fates", study=study, condition=condition)
    if not any(row["count"] for row in rows):
        raise Missing("No fish were followed: every count is 0.")
    return [row for row in rows if row["count"]]


def held_fish(rows: Sequence[Row]) -> HeldFish:
    """A shed tag ends observation. A death with no time came before observation ended."""
    times = [row[name] for row in rows for name in ("hours", "hours_from", "hours_to")]
    has_times = any(time is not None for time in times)
    end = max((time for time in times if time is not None), default=1.0)
    fates, flags = [], set()
    for row in rows:
        after, by = (
            row[name] if row["hours"] is None else row["hours"]
            for name in ("hours_from", "hours_to")
        )
        if row["outcome"] == "died":
            flags.update([UNTIMED_FATES] * (by is None))
            fates.append(Fate(after or 0.0, end if by is None else by, row["count"]))
        elif after is not None or row["outcome"] == "shed":
            fates.append(Fate(after or 0.0, math.inf, row["count"]))
        elif has_times:
            # Leaving them out would overstate mortality.
            raise Missing(
                "Some fish were alive at an unknown time.",
                "Give their hours or hours_from, and load the study again with --replace.",
            )
        else:
            flags.add(UNTIMED_FATES)
            fates.append(Fate(end, math.inf, row["count"]))
    return HeldFish(fates, sorted(flags), has_times)
