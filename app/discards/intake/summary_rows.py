"""Typed rows that do not call themselves totals or averages, but whose figures are.

A row with blanks or "all" for labels is held against the rows that it spans, in this load and
among those stored. It is refused where chance cannot explain the match, and warned of where it can.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from discards.intake.problems import Problem
from discards.intake.spans import Spans, may_be_tally
from discards.intake.staging import Staging
from discards.intake.totals import adds_up, can_have_totals
from discards.methods.sums import (
    BEYOND_CHANCE,
    are_beyond_chance,
    chance,
    chance_of_mean,
)
from discards.store.kind import Severity

_LEAST_TALLY = 20
_SUSPICIOUS = 0.35
"""A match that chance gives more often than this is not worth a warning."""

_SUMS, _AVERAGES, _INCLUDE = "are the sums", "are the averages", "may include those"


class _Finding(NamedTuple):
    row: Any
    column: str
    what: str
    """What the row's figures are, of the other rows'."""
    is_sure: bool = False


def check_summary_rows(staging: Staging, incoming: str, standing: str | None) -> None:
    """``incoming`` and ``standing`` are SELECTs of the load's rows and of the stored rows kept."""
    if not (can_have_totals(staging.kind) and any(map(adds_up, staging.kind.stored_columns))):
        return
    spans = Spans(staging, incoming, standing)
    findings: dict[int, _Finding] = {}
    for finding in _findings(spans):
        if finding.row._id not in spans.matched:
            findings[finding.row._id] = finding
        if finding.what != _INCLUDE:
            spans.matched.add(finding.row._id)
    problems: dict[int, list[Problem]] = defaultdict(list)
    for finding in findings.values():
        row = finding.row
        problems[row.parts_file if row._file is None else row._file].append(
            _problem(staging, finding)
        )
    for file, found in problems.items():
        staging.problems.add(file, found)


def _findings(spans: Spans) -> Iterator[_Finding]:
    """Subtotals come first, so that a grand total is held against the records alone."""
    patterns, count = spans.patterns()
    # A column that is blank throughout marks no row as a total.
    unused = set(spans.labels).intersection(*patterns)
    for pattern in patterns:
        wide = [name for name in spans.labels if name in pattern - unused]
        same = [name for name in spans.labels if name not in pattern]
        for keys in spans.groupings(wide, same) if wide else ():
            yield from _judged(spans.of_wide_rows(wide, same, keys), wide, keys == same)
    if count > 2:
        used = [name for name in spans.labels if name not in unused]
        yield from _halves(spans.of_halves(patterns, used), spans.figures)


def _halves(rows: Sequence[Any], figures: list[str]) -> Iterator[_Finding]:
    """A total can go by any name, such as Fleet, but so can a record."""
    odds = [chance(_less_own(row), row.parts, in_steps=True) for row in rows]
    series: dict[bytes, list[float]] = defaultdict(list)
    for row, own in zip(rows, odds, strict=True):
        series[row.series].append(own)
    is_regular = {
        key: len(series[key]) <= alike and are_beyond_chance(series[key], alike)
        for key, alike in {row.series: row.alike for row in rows}.items()
        if len(series[key]) > 1
    }
    for row, own in zip(rows, odds, strict=True):
        if row.whole_label and own * row.tried <= BEYOND_CHANCE**2:
            yield _Finding(row, row.whole_label, _SUMS, is_sure=True)
        elif (
            own * row.tried <= BEYOND_CHANCE
            or (own < 1 and is_regular.get(row.series))
            or (own <= _SUSPICIOUS and row.sounds_whole)
        ):
            column, _ = next(_known(figures, row.figures))
            yield _Finding(row, column, _SUMS)


def _judged(rows: Sequence[Any], wide: list[str], shares_all_labels: bool) -> Iterator[_Finding]:
    matches = [_match(row) for row in rows]
    is_regular = bool(rows) and are_beyond_chance([odds for odds, _ in matches], rows[0].tried)
    for row, (odds, what) in zip(rows, matches, strict=True):
        if (is_regular and odds < 1) or odds * row.tried <= BEYOND_CHANCE**2:
            yield _Finding(row, wide[0], what, is_sure=True)
        elif odds * row.tried <= _SUSPICIOUS:
            yield _Finding(row, wide[0], what)
        elif shares_all_labels and (row.says_all or (may_be_tally(wide) and _could_hold(row))):
            yield _Finding(row, wide[0], _INCLUDE)


def _match(row: Any) -> tuple[float, str]:
    """How often chance would make a record so like a summary, and like which."""
    odds = chance(_known(row.figures, row.sums), row.parts)
    if row.peers:
        # Records with the same blanks are a part of the total too.
        odds = min(odds, chance(_less_own(row), row.parts + row.peers))
    as_mean = chance_of_mean(_known(row.figures, row.means, row.least, row.most))
    return (odds, _SUMS) if odds <= as_mean else (as_mean, _AVERAGES)


def _could_hold(row: Any) -> bool:
    """Whether it is as large as a total that is out of date, or that lacks some records."""
    pairs = list(_known(row.figures, row.sums))
    came_apart = row._file is None or row.parts_stored
    return (
        (row.parts > 1 or came_apart)
        and any(total >= _LEAST_TALLY for _, total in pairs)
        and all(own >= total * (0.5 if came_apart else 0.9) for own, total in pairs)
    )


def _problem(staging: Staging, finding: _Finding) -> Problem:
    row, column, what, is_sure = finding
    code = "unlabelled-total" if is_sure else "possible-total"
    fate = "would count twice" if is_sure else "may count twice"
    severity: Severity = "error" if is_sure else "warning"
    if row._file is None:
        message = (
            f"the figures of a stored row (line {row.line} of its file) {what} of rows in this "
            f"file, and {fate}. To store these in its place, withdraw its load or use --replace."
        )
        return Problem(code, message, severity=severity)
    others = "stored rows'" if row.parts_stored else "other rows'"
    if row.parts_stored:
        remedy = f"If it is their summary, {'withdraw this load and ' * (not is_sure)}leave it out."
    elif is_sure:
        remedy = "If it is a summary, write Total here to set it aside; if not, say what it is for."
    else:
        remedy = "If it is a summary, label it Total and load the file again with --replace."
    message = f"the row's figures {what} of {others}, and {fate}. {remedy}"
    label = staging.files[row._file].labels.get(column, column)
    return Problem(code, message, row.sheet, row.line, label, severity=severity)


def _less_own(row: Any) -> list[tuple[float, float]]:
    return [(own, total - own) for own, total in _known(row.figures, row.with_peers)]


def _known(*lists: Sequence[Any]) -> Iterator[Any]:
    """The columns in which every list has a figure."""
    return (column for column in zip(*lists, strict=True) if None not in column)
