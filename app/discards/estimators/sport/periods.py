"""Which part of the year a survey covers: some waves, quarters or months."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from discards.estimators.row_sums import RowSums
from discards.estimators.sport.flags import NO_ROWS_FOR, PART_YEAR, WAVES_SHORT
from discards.estimators.subareas import above_their_parts
from discards.estimators.wholes import Finding
from discards.wording import spans

_MONTHS_IN = {"month": 1, "wave": 2, "quarter": 3}
_THROUGH = "through "

Row = Mapping[str, Any]


def wave_of(wave: int | None, status: str | None) -> str | None:
    """``3`` for one wave, ``through 3`` for the year so far, and None for all of it."""
    if wave is not None:
        return str(wave)
    so_far = re.search(r"\bwave\s*([1-5])\b", status or "", re.IGNORECASE)
    return _THROUGH + so_far[1] if so_far else None


def is_cumulative(wave: str | None) -> bool:
    return wave is not None and wave.startswith(_THROUGH)


def enclosing_waves(wave: str, listed: Collection[str | None]) -> list[str]:
    """A wave, and each of the listed parts of the year that holds it, from the inside out."""
    wider = (f"{_THROUGH}{last}" for last in range(int(wave.removeprefix(_THROUGH)), 6))
    return list(dict.fromkeys([wave, *(one for one in wider if one in listed)]))


def above_their_waves(rows: Sequence[Row], sums: RowSums) -> list[Finding]:
    """A doubt for each figure of the year, or the year so far, that is above all its waves'."""
    listed = {row["wave"] for row in rows}

    def enclosing(wave: str | None) -> list[str | None]:
        return [*(enclosing_waves(wave, listed) if wave else ()), None]

    return [
        Finding(
            own,
            f"{compared}, though no wave is missing. The whole counts.",
            "If the waves are newer, load their sum in its place with --replace, or withdraw "
            "its load.",
            WAVES_SHORT,
        )
        for own, compared in above_their_parts(rows, sums, "wave", enclosing, _divided)
    ]


def _divided(wave: str | None) -> list[str]:
    """Into its last wave, and the year up to that."""
    if wave is not None and not is_cumulative(wave):
        return []
    last = int(wave.removeprefix(_THROUGH)) if wave else 6
    return [str(last), *[f"{_THROUGH}{last - 1}"] * (last > 1)]


def period_flags(own: Iterable[Row], others: Iterable[Row] = ()) -> list[str]:
    """For the rows of one place. ``others`` show in which periods the survey ran at all.

    A survey lists no row where it found no fish, so a period that only others have is not missing.
    """
    ours = [row for row in own if _unit(row)]
    if not ours:
        return []
    is_by_period = not all(is_cumulative(row.get("wave")) for row in ours)
    theirs = [r for r in others if is_by_period and _unit(r) and not is_cumulative(r.get("wave"))]
    units = {_unit(row) for row in (*ours, *theirs)}
    unit = units.pop() if len(units) == 1 else "month"
    listed = {month for row in ours for month in _months(row)}
    covered = listed | {month for row in theirs for month in _months(row)}
    flags = [NO_ROWS_FOR.of(_named(covered - listed, unit))] if covered - listed else []
    if len(covered) < 12:
        is_from_start = covered == set(range(1, len(covered) + 1))
        so_far = f"{_THROUGH}{unit} {len(covered) // _MONTHS_IN[unit]}"
        flags += [PART_YEAR, PART_YEAR.of(so_far if is_from_start else _named(covered, unit))]
    return flags


def _unit(row: Row) -> str:
    return next((name for name in _MONTHS_IN if row.get(name) is not None), "")


def _months(row: Row) -> range:
    period, length = row[_unit(row)], _MONTHS_IN[_unit(row)]
    last = int(period.removeprefix(_THROUGH)) * length
    return range(1 if is_cumulative(period) else last - length + 1, last + 1)


def _named(months: Collection[int], unit: str) -> str:
    periods = {(month - 1) // _MONTHS_IN[unit] + 1 for month in months}
    return f"{unit}{'s' * (len(periods) > 1)} {spans(periods).replace(', ', ' and ')}"
