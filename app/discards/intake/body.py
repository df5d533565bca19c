"""The rows below a header, staged as text, less those that are set aside."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from discards.intake.cells import is_blank, tidy
from discards.intake.headers import Header
from discards.intake.non_data import AVERAGE, DOUBTFUL, EMPTY, TOTAL, RowJudge, Statistic
from discards.intake.problems import Problem
from discards.intake.totals import can_have_totals, statistics_of_other_rows, sums_of_rows_above
from discards.intake.vocabulary import Vocabulary
from discards.store.database import Database
from discards.wording import spans, spelling_key

FIRST_LINES = 200
"""How many lines of each reason are fetched, to say where the rows were."""


@dataclass
class SetAside:
    """A file's rows that are not stored: how many for each reason, and the first lines."""

    counts: dict[str, int] = field(default_factory=dict)
    _lines: dict[str, dict[str | None, list[int]]] = field(default_factory=dict)

    def add(self, reason: str, sheet: str | None, lines: Sequence[int], count: int = 0) -> None:
        if lines:
            self.counts[reason] = self.counts.get(reason, 0) + (count or len(lines))
            self._lines.setdefault(reason, {}).setdefault(sheet, []).extend(lines)

    def lines(self, reason: str) -> str:
        sheets = self._lines[reason]
        text = "; ".join(
            spans(lines, 6) + (f' of "{sheet}"' if sheet else "") for sheet, lines in sheets.items()
        )
        return text + " and later ones" * (self.counts[reason] > sum(map(len, sheets.values())))

    @property
    def total(self) -> int:
        return sum(self.counts.values())


class Body:
    """``rows`` is SQL for the records: ``line``, and ``c0``, ``c1``... for the cells in use."""

    def __init__(
        self, database: Database, header: Header, table: str, vocabulary: Vocabulary
    ) -> None:
        self.database, self.header, self.table = database, header, table
        self.binding, self.sheet = header.binding, header.sheet.name
        self._judge = RowJudge(self.binding, vocabulary)
        cells = ", ".join(f"c{at}" for at in sorted(self.binding.used))
        select = f"cell_count, {cells}, {self._judge.suspects()} AS suspect"
        width = len(self.binding.names)
        # A merged label belongs to each of its rows. A merged figure would count twice.
        header.sheet.unmerge(self.binding.used - self.binding.figures.keys())
        if can_have_totals(self.binding.kind):
            header.sheet.show_formats(self.binding.figures)
        self.rows = header.sheet.stage(database, table, header.last_line, width, select)
        self.staged = self.records = self.rows
        """The same SQL for every row, and for the records before ``drop`` leaves any out."""
        self.left_out: list[str] = []
        """The tests that ``drop`` was given."""
        self.totals: dict[int, Sequence[str | None]] = {}
        """The rows set aside as totals, by line, with any cells that are yet to be checked."""
        self.count = 0
        """Records, counted before they are typed, to hold against the rows stored."""
        self.part_tests = ["true"] * len(self.binding.parts)
        """For each part, SQL that is true of the records that give it."""
        self._texts: dict[int, Sequence[str]] = {}

    def sift(self, aside: SetAside) -> list[Problem]:
        """Leave only records in ``rows``. Returns the rows that have the wrong shape."""
        aside.add("above the header", self.sheet, self.header.title_lines)
        problems = self._drop_non_data(aside)
        self.records = self.rows
        for rule, filters in self.binding.filters:
            self.drop(" AND ".join(self.holds(*test) for test in filters), rule.reason, aside)
        for number, part in enumerate(self.binding.parts):
            tests = [self.holds(at, _among(values)) for at, values in part.when.items()]
            self.part_tests[number] = " AND ".join(tests) or "true"
        if "true" not in self.part_tests:
            wanted = " OR ".join(self.part_tests) or "false"
            self.drop(f"NOT ({wanted})", "not among the rows that the layout reads", aside)
        return problems

    def _drop_non_data(self, aside: SetAside) -> list[Problem]:
        self.count, first = self.database.sql(
            f"SELECT count(*), min(line) FROM ({self.rows})"
        ).one()
        suspects = self.database.sql(
            f"SELECT line, cell_count, suspect FROM ({self.rows}) "
            "WHERE suspect IS NOT NULL ORDER BY line"
        ).all()
        reasons: dict[str, list[int]] = defaultdict(list)
        problems = []
        named: dict[int, Statistic] = {}
        for line, count, cells in suspects:
            verdict = self._judge.judge(cells, count, line == first)
            if isinstance(verdict, Problem):
                problems.append(replace(verdict, sheet=self.sheet, line=line))
            elif isinstance(verdict, Statistic):
                named[line] = verdict
            elif verdict is not None:
                reasons[verdict].append(line)
            if verdict == TOTAL:
                # The figures of a row of another width may be under any column.
                self.totals[line] = cells if count == len(cells) else ()
        doubtful = reasons.pop(DOUBTFUL, [])
        dropped = [line for lines in reasons.values() for line in lines]
        self._drop_lines("dropped", [*dropped, *(problem.line for problem in problems)])
        if doubtful:
            sums = sums_of_rows_above(self.database, self.rows, self._judge.addends, doubtful)
            self._drop_lines("sums", sums)
            reasons[TOTAL] += sums
            self.totals |= dict.fromkeys(sums, ())
        reasons[AVERAGE] += self._drop_statistics(named, bool(reasons[TOTAL] + reasons[AVERAGE]))
        reasons.pop(EMPTY, None)
        for reason, lines in reasons.items():
            aside.add(reason, self.sheet, sorted(lines))
        return problems + self._zone_doubts()

    def _drop_statistics(self, named: dict[int, Statistic], has_summaries: bool) -> list[int]:
        """By itself, and with every label filled in, Max is a boat whatever it landed."""
        if not has_summaries and not {"min", "max"} <= {one.name for one in named.values()}:
            boats = {one.name for one in named.values() if not one.lacks_a_label} - {"avg"}
            named = {line: one for line, one in named.items() if one.name not in boats}
        if not (named and self._judge.addends):
            return []
        names = {line: one.name for line, one in named.items()}
        lines = statistics_of_other_rows(self.database, self.rows, self._judge.addends, names)
        self._drop_lines("statistics", lines)
        return lines

    def _zone_doubts(self) -> list[Problem]:
        """Rows timed in UTC whose local date could lie in another fishing year."""
        start = self._judge.vocabulary.codes.fishery.season_start_month
        message = (
            "the time is in UTC, and the file names no local zone, in which it could fall in "
            "another fishing year. Give local dates, or a year column."
        )
        fields = {one.column.name: one for one in self.binding.fields}
        if "year" in fields or "date" not in fields:
            return []
        return [
            Problem("time-zone", message, self.sheet, line, fields["date"].label, text, "warning")
            for at in set(fields["date"].cells) & self.header.sheet.in_utc
            for line, text in self.database.sql(
                f"""
                SELECT line, c{at}
                FROM (SELECT *, try_cast(c{at} AS TIMESTAMP) AS utc FROM ({self.rows}))
                WHERE utc <> utc::DATE AND month(utc + INTERVAL 14 HOUR) = {start}
                  AND month(utc - INTERVAL 12 HOUR) <> {start}
                """
            )
        ]

    def _drop_lines(self, name: str, lines: Sequence[int | None]) -> None:
        if lines:
            self.count -= len(lines)
            self.database.sql(
                f"CREATE OR REPLACE TEMP TABLE {self.table}_{name} AS "
                "SELECT unnest(string_split(?, ' '))::BIGINT AS line",
                [" ".join(map(str, lines))],
            )
            self.rows = f"SELECT * FROM ({self.rows}) ANTI JOIN {self.table}_{name} USING (line)"

    def holds(self, at: int, test: Callable[[str], bool]) -> str:
        """SQL for a test of a column's text, which is run once for each distinct text."""
        cell = f"coalesce(c{at}, '')"
        if at not in self._texts:
            distinct = f"SELECT DISTINCT {cell} FROM ({self.rows})"
            self._texts[at] = self.database.sql(distinct).scalars().all()
        passed = [
            text for text in self._texts[at] if test("" if is_blank(tidy(text)) else tidy(text))
        ]
        # In hexadecimal, a cell's text cannot be taken for SQL.
        listed = ", ".join(f"decode(unhex('{text.encode().hex()}'))" for text in passed)
        return f"{cell} IN ({listed})" if passed else "false"

    def drop(self, test: str, reason: str, aside: SetAside) -> None:
        if test == "false":
            return
        count, lines = self.database.sql(
            f"SELECT count(*), min(line, {FIRST_LINES}) FROM ({self.rows}) WHERE {test}"
        ).one()
        if count:
            aside.add(reason, self.sheet, lines, count)
            self.count -= count
            self.left_out.append(test)
            self.rows = f"SELECT * FROM ({self.rows}) WHERE NOT ({test})"


def _among(values: Sequence[str]) -> Callable[[str], bool]:
    keys = set(map(spelling_key, values))
    return lambda text: spelling_key(text) in keys
