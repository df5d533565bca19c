"""Holding the rows that were set aside as totals against the rows that they should add up.

A file does not say which rows a total covers, so every usual choice is tried, and only a figure
that fits none is warned of.
"""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, combinations, islice
from typing import NamedTuple

from discards.grouping import grouped
from discards.intake.body import Body
from discards.intake.cells import is_blank, tidy
from discards.intake.numbers import Decimal, read_number
from discards.intake.problems import Problem
from discards.intake.totals import SAMPLING_WEIGHT, adds_up, is_rounded_sum
from discards.wording import number_text, spelling_key

_TOTAL_WORD = re.compile(r"\b((sub)?totals?|sum)\b", re.IGNORECASE)
_NO_LABEL = re.compile(
    r"\b((sub)?totals?|sum|sub|grand|of|for|all|both|combined|overall|annual|fleet|\w*wide"
    r"|(year|season|area|port|sector|trip|vessel|boat)s?)\b|[:()*]|^\W+$|\s-\s",
    re.IGNORECASE,
)
_MOST_WARNED = 200
_MOST_SUBSETS = 2_000
_MOST_GROUPS = 50_000
"""In a longer file, rows are told apart only by their codes and the labels that totals give."""


class _Sum(NamedTuple):
    value: float = 0.0
    known: int = 0
    unknown: int = 0
    """Rows with no number, whose share a total may well include."""

    def plus(self, other: "_Sum", sign: int = 1) -> "_Sum":
        return _Sum(
            self.value + sign * other.value,
            self.known + sign * other.known,
            self.unknown + sign * other.unknown,
        )

    def gives(self, figure: float) -> bool:
        return is_rounded_sum(figure, self.value, self.known)

    def averages(self, figure: float) -> bool:
        return self.known > 1 and is_rounded_sum(figure, self.value / self.known, 1)

    def allows(self, figure: float) -> bool:
        may_be_more = self.unknown > 0 and figure > self.value
        return self.gives(figure) or self.averages(figure) or may_be_more


class _Group(NamedTuple):
    run: int
    """How many totals stand above its rows."""
    labels: dict[int, str]
    sums: dict[int, _Sum]


def contradicted_totals(bodies: Sequence[Body], decimal: Decimal, typed: bool) -> list[Problem]:
    if not any(body.totals for body in bodies):
        return []
    sheets = [_Sheet(body, decimal, typed) for body in bodies]
    return list(islice((one for sheet in sheets for one in sheet.problems(sheets)), _MOST_WARNED))


class _Sheet:
    """Its rows are summed as the file has them, before a layout or a species leaves any out."""

    def __init__(self, body: Body, decimal: Decimal, typed: bool) -> None:
        self.body, self.decimal, self.typed = body, decimal, typed
        self.lines = sorted(body.totals)
        fields = body.binding.fields
        unfit = {
            at
            for one in fields
            for at in one.cells
            if not adds_up(one.column) or one.origin.codes or one.origin.pattern
        }
        is_weighted = any(one.column.name == SAMPLING_WEIGHT for one in fields)
        figures = body.binding.figures
        self.addends = {at: figures[at].name for at in figures.keys() - unfit if not is_weighted}
        self.labels = sorted(body.binding.used - figures.keys())
        self._indexes: dict[tuple[int, ...], dict[tuple[str, ...], list[_Group]]] = {}

    def problems(self, sheets: Sequence["_Sheet"]) -> Iterator[Problem]:
        for line in self.lines:
            cells = self.body.totals[line]
            for at in sorted(self.addends) if cells else ():
                figure = read_number(tidy(cells[at]), self.decimal, self.typed)
                if not figure or any(one.gives(figure) for one in self._beside(line, at)):
                    continue
                expected = self._contradiction(line, at, figure, sheets)
                if expected is not None and line in self._read_totals:
                    message = (
                        f"the total is {number_text(figure)}, but its rows add up to "
                        f"{number_text(expected)}, and only they count. Look for a row that is "
                        "missing or mistyped. Then withdraw this load, and load the corrected file."
                    )
                    name, text = self.body.binding.names[at], tidy(cells[at])
                    yield Problem(
                        "total-disagrees", message, self.body.sheet, line, name, text, "warning"
                    )

    def _beside(self, line: int, at: int) -> list[_Sum]:
        """The rows up to the last total, down to the next, up to the top, and all."""
        sums, run = self._running[at], bisect(self.lines, line)
        return [
            sums[run].plus(sums[run - 1], -1),
            sums[run + 1].plus(sums[run], -1),
            sums[run],
            sums[-1],
        ]

    def _contradiction(
        self, line: int, at: int, figure: float, sheets: Sequence["_Sheet"]
    ) -> float | None:
        """The sum that the figure should have been, unless some choice of rows explains it."""
        key = self._key(self.body.totals[line])
        if key is None:
            return None
        sums, run = self._running[at], bisect(self.lines, line)
        own = self._sharing(key)
        above = [group for group in own if group.run < run]
        # Where no row stands above the first total, each total heads its rows.
        next_to = run - 1 if sums[1].known + sums[1].unknown else run
        last = [group for group in own if group.run == next_to]
        labelled = [_added(group.sums[at] for group in rows) for rows in (own, above, last)]
        on_sheets = [_added(sheet.whole(self.addends[at])) for sheet in sheets]
        if any(one.allows(figure) for one in [*labelled, *accumulate(on_sheets, _Sum.plus)]):
            return None
        # A total of several subtotals, above or below them.
        spans = (sums[run].plus(one, -1) for one in sums)
        if any(is_rounded_sum(figure, abs(one.value), abs(one.known)) for one in spans):
            return None
        for rows, whole in ((own, labelled[0]), (last, labelled[2])):
            if 0 < figure < whole.value and any(
                one.gives(figure) for one in _parts(rows, whole, at)
            ):
                return None
        likely = labelled[:1] if key else [one for one in self._beside(line, at) if one.known]
        return min((one.value for one in likely), key=lambda n: abs(n - figure), default=None)

    def whole(self, name: str) -> list[_Sum]:
        return [self._running[at][-1] for at, own in self.addends.items() if own == name]

    def _key(self, cells: Sequence[str | None]) -> dict[int, str] | None:
        """The labels that a total shares with its rows. None if it may be of something else."""
        key = {}
        for at, cell in enumerate(map(tidy, cells)):
            says_total = bool(_TOTAL_WORD.search(cell))
            text = spelling_key(_NO_LABEL.sub(" ", cell) if says_total else cell)
            if is_blank(cell) or at in self.addends or not _NO_LABEL.sub(" ", cell).strip():
                continue
            places = [at, *self.labels] if says_total else [at]
            found = next((place for place in places if text in self._values.get(place, ())), None)
            if found is not None:
                key[found] = text
            elif says_total or not (at in self.body.binding.used or re.search(r"\d", cell)):
                # "Total last year", "% of total", or a region in a column that is not read.
                return None
        return key

    def _sharing(self, key: dict[int, str]) -> list[_Group]:
        places = tuple(key)
        if places not in self._indexes:
            index = grouped(self._groups, lambda one: tuple(one.labels[at] for at in places))
            self._indexes[places] = index
        return self._indexes[places].get(tuple(key.values()), [])

    @cached_property
    def _running(self) -> dict[int, list[_Sum]]:
        """For each column: nothing, then the sum of the rows above each total, then that of all."""
        runs = {group.run: group.sums for group in self._grouped([])}
        every = [runs.get(run, {}) for run in range(len(self.lines) + 1)]
        return {
            at: list(accumulate((one.get(at, _Sum()) for one in every), _Sum.plus, initial=_Sum()))
            for at in self.addends
        }

    @cached_property
    def _groups(self) -> list[_Group]:
        if self.body.count <= _MOST_GROUPS:
            return self._grouped(self.labels)
        fields = self.body.binding.fields
        wanted = {at for one in fields if one.column.type == "code" for at in one.cells}
        for cells in self.body.totals.values():
            wanted |= {at for at, cell in enumerate(cells) if _NO_LABEL.sub("", tidy(cell)).strip()}
        return self._grouped([at for at in self.labels if at in wanted])

    @cached_property
    def _values(self) -> dict[int, set[str]]:
        places = self._groups[0].labels if self._groups else ()
        return {at: {group.labels[at] for group in self._groups} for at in places}

    @cached_property
    def _read_totals(self) -> set[int]:
        """The lines of the totals that are not of another species, or left out by the layout."""
        body = self.body
        rows = f"SELECT line FROM ({body.staged}) SEMI JOIN ({_LINES}) USING (line)"
        wanted = " AND ".join(f"NOT ({test})" for test in body.left_out) or "true"
        return set(body.database.sql(f"{rows} WHERE {wanted}", [self._lines_text]).scalars())

    @property
    def _lines_text(self) -> str:
        return " ".join(map(str, [0, *self.lines]))

    def _grouped(self, labels: Sequence[int]) -> list[_Group]:
        numbers = ", ".join(f"{self._number(at)} AS n{at}" for at in self.addends)
        keys = "".join(f", c{at}" for at in labels)
        sums = ", ".join(f"coalesce(sum(n{at}), 0), count(n{at})" for at in self.addends)
        found = self.body.database.sql(
            f"""
            SELECT count(*), run{keys}, {sums}
            FROM (SELECT line{keys}, {numbers} FROM ({self.body.records})) AS records
            ASOF JOIN (SELECT line, row_number() OVER (ORDER BY line) - 1 AS run FROM ({_LINES}))
                AS totals ON records.line > totals.line
            GROUP BY run{keys}
            """,
            [self._lines_text],
        )
        groups = []
        for count, run, *cells in found.all():
            named = {at: spelling_key(tidy(cell)) for at, cell in zip(labels, cells, strict=False)}
            pairs = zip(cells[len(labels) :: 2], cells[len(labels) + 1 :: 2], strict=True)
            added = [_Sum(value, known, count - known) for value, known in pairs]
            groups.append(_Group(run, named, dict(zip(self.addends, added, strict=True))))
        return groups

    def _number(self, at: int) -> str:
        """SQL for a cell as ``read_number`` reads it, or NULL."""
        text = f"regexp_replace(c{at}, '[^!-&(-~]', '', 'g')"
        if self.decimal == "point":
            text = f"replace({text}, ',', '')"
        else:
            comma = f"replace(replace({text}, '.', ''), ',', '.')"
            has_point = f"regexp_full_match(c{at}, '[^,.]*[.][^,.]*')" if self.typed else "false"
            text = f"if({has_point}, {text}, {comma})"
        binding = self.body.binding
        markers = [*binding.layout.missing]
        markers += [m for one in binding.fields if at in one.cells for m in one.origin.missing]
        listed = [n for m in markers if (n := read_number(m, "point")) is not None]
        is_marker = "".join(f" OR x = {n!r}" for n in listed)
        plain = f"regexp_full_match(c{at}, '[0-9]+')"
        value = f"try_cast(CASE WHEN {plain} THEN c{at} ELSE {text} END AS DOUBLE)"
        return f"[if(x < 0 OR x > 1e15{is_marker}, NULL, x) FOR x IN [{value}]][1]"


_LINES = "SELECT unnest(string_split(?, ' '))::BIGINT AS line"


def _added(sums: Iterable[_Sum]) -> _Sum:
    return _Sum(*map(sum, zip(*sums, strict=True)))


def _parts(rows: Sequence[_Group], whole: _Sum, at: int) -> Iterator[_Sum]:
    """What a total may be where the rows hold some fish twice, as an area and its subareas do."""
    yield from (whole._replace(value=whole.value / times) for times in (2, 3, 4))
    choices = [[group.sums[at] for group in rows]] + [
        [_added(group.sums[at] for group in own) for own in by_label.values()]
        for place in rows[0].labels
        for by_label in [grouped(rows, lambda group: group.labels[place])]  # noqa: B023
    ]
    for sums in choices:
        subsets = (one for size in (1, 2, 3) for one in combinations(sums, size))
        for part in map(_added, islice(subsets, _MOST_SUBSETS)):
            yield from (part, whole.plus(part, -1))
