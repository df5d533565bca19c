"""Telling a summary from a record by its arithmetic, where its label leaves that open."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from discards.intake.binding import is_figure
from discards.methods.sums import BEYOND_CHANCE, are_beyond_chance, chance, rounding
from discards.store.database import Database
from discards.store.kind import Column, Kind

_ERRORS = ("_se", "_pse", "_cv", "_variance")
_MEASURES = ("_cm", "_mm", "_rate", "days", "trip_hauls")
SAMPLING_WEIGHT = "weight"
_TWO_DIGITS = 0.05
"""The most that a figure moves when it is rounded to two digits."""


def can_have_totals(kind: Kind) -> bool:
    """In a list of areas, printed results or assumptions, "total" is a word like any other."""
    return kind.readable and any(column.type in ("integer", "number") for column in kind.columns)


def adds_up(column: Column) -> bool:
    name = column.name
    return is_figure(column) and not (
        name.endswith((*_ERRORS, *_MEASURES))
        or name == SAMPLING_WEIGHT
        or "hours" in name
        or column.maximum == 1
    )


def is_rounded_sum(figure: float, total: float, parts: int) -> bool:
    """Whether a printed total fits a sum, if it or the parts were rounded to its last zeros."""
    gap = abs(figure - total)
    if gap > _TWO_DIGITS * figure or not figure.is_integer():
        return gap <= rounding(max(figure, total), parts)
    digits = f"{figure:.0f}"
    step = 10 ** (len(digits) - len(digits.rstrip("0")))
    return gap <= max(rounding(max(figure, total), parts), step * (parts + 1) / 2)


def sums_of_rows_above(
    database: Database, rows: str, places: Sequence[int], lines: Sequence[int]
) -> list[int]:
    """Those of the doubtful ``lines`` that add up the text rows since the last, or from the top.

    One can do so by chance, so most of them must, or its own figures must leave no doubt.
    """
    if not places:
        return []
    running = ", ".join(
        f"coalesce(sum(figures[{n}]) FILTER (NOT doubtful) OVER above, 0)"
        for n in range(1, len(places) + 1)
    )
    found = database.sql(
        f"""
        SELECT line, figures, count(*) FILTER (NOT doubtful) OVER above, [{running}]
        FROM ({_figures(rows, places)})
        WINDOW above AS (ORDER BY line) QUALIFY doubtful ORDER BY line
        """,
        [" ".join(map(str, lines))],
    ).all()
    top: tuple[Any, ...] = (0, [], 0, [0.0] * len(places))
    exact: dict[int, int] = {}
    chances = dict.fromkeys(lines, 1.0)
    for last, (line, figures, count, sums) in pairwise([top, *map(tuple, found)]):
        for _, _, count_before, sums_before in (last, top):
            pairs = [
                (figure, now - before)
                for figure, now, before in zip(figures, sums, sums_before, strict=True)
                if figure is not None
            ]
            chances[line] = min(chances[line], chance(pairs, count - count_before))
            if any(figures) and all(abs(figure - total) < 0.01 for figure, total in pairs):
                exact[line] = count - count_before
    if are_beyond_chance(list(chances.values()), len(lines)):
        return [line for line in lines if line in exact or chances[line] < 1]
    if len(exact) > len(lines) / 2 and max(exact.values()) > 1:
        return list(exact)
    return [line for line in lines if chances[line] * len(lines) <= BEYOND_CHANCE**2]


def statistics_of_other_rows(
    database: Database, rows: str, places: Sequence[int], named: Mapping[int, str]
) -> list[int]:
    """Those lines that hold the statistic they are ``named`` for, such as ``max``.

    It is of the file's other rows, or of those since the last such lines. A boat can be called
    Max, so every line of that name must hold it, and come after those rows.
    """
    statistics = sorted(set(named.values()))
    lists = ", ".join(
        f"[{', '.join(f'{name}(figures[{n + 1}])::DOUBLE' for n in range(len(places)))}]"
        for name in statistics
    )
    found = database.sql(
        f"""
        WITH runs AS (
            SELECT *, count_if(ends_run) OVER (ORDER BY line) AS run FROM (
                SELECT *, NOT doubtful AND lag(doubtful, 1, false) OVER (ORDER BY line) AS ends_run
                FROM ({_figures(rows, places)})
            )
        ), others AS (
            SELECT run, max(line) AS last, count(*) AS parts, [{lists}] AS statistics
            FROM runs WHERE NOT doubtful GROUP BY ROLLUP (run)
        )
        SELECT line, figures, parts, statistics FROM runs JOIN others
          ON coalesce(others.run = runs.run, last < line) WHERE doubtful
        """,
        [" ".join(map(str, named))],
    ).all()
    held: dict[int, int] = {}
    for line, figures, parts, computed in found:
        expected = computed[statistics.index(named[line])]
        pairs = [(a, b) for a, b in zip(figures, expected, strict=True) if a is not None]
        if pairs and all(b is not None and abs(a - b) < 1 for a, b in pairs):
            held[line] = max(parts, held.get(line, 0))
    by_name: dict[str, list[int]] = defaultdict(list)
    for line, name in named.items():
        by_name[name].append(line)
    return [
        line
        for lines in by_name.values()
        if all(line in held for line in lines) and max(held[line] for line in lines) > 1
        for line in lines
    ]


def _figures(rows: str, places: Sequence[int]) -> str:
    """SQL for each row's figures as a list. Its parameter is the doubtful lines, as text."""
    numbers = ", ".join(
        f"try_cast(regexp_replace(c{at}, '[ ,]', '', 'g') AS DOUBLE)" for at in places
    )
    # "nan" and "1e999" cast, and are refused later with their line.
    return f"""
        SELECT line, [if(abs(x) < 1e15, x, NULL) FOR x IN [{numbers}]] AS figures,
               line IN (SELECT unnest(string_split(?, ' '))::BIGINT) AS doubtful
        FROM ({rows})
    """
