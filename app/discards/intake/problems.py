"""Everything found wrong or doubtful in a load, kept in a table so that millions cost little."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from discards.store.database import Database, Parameters, Row
from discards.store.kind import Severity
from discards.store.result_table import Table
from discards.wording import counted, first_few

_MESSAGES_SHOWN = 5
_LINES_SHOWN = 4
MOST_LISTED = 20


@dataclass(frozen=True)
class Problem:
    code: str
    message: str
    sheet: str | None = None
    line: int | None = None
    column_name: str | None = None
    value: str | None = None
    severity: Severity = "error"


class Unreadable(Exception):
    """A fault that stops the reading of one file. The load's other files are still checked."""

    def __init__(
        self, code: str, message: str, line: int | None = None, sheet: str | None = None
    ) -> None:
        super().__init__(message)
        self.problem = Problem(code, message, sheet, line)


class Problems:
    """The temporary table ``load_problems``. A file is known by its position in the load."""

    HEADER = ("file", "sheet", "line", "column", "value", "severity", "code", "message")

    def __init__(self, database: Database, file_names: Sequence[str]) -> None:
        self.database = database
        self.file_names = file_names
        self.errors = 0
        self.warnings = 0
        self._has_table = False

    def add(self, file: int, problems: Sequence[Problem]) -> None:
        for severity in ("error", "warning"):
            rows = [astuple(problem)[:-1] for problem in problems if problem.severity == severity]
            if rows:
                select = f"SELECT {file}, {', '.join(['unnest(?)'] * 6)}"
                self.add_query(severity, select, [list(cells) for cells in zip(*rows, strict=True)])

    def add_query(self, severity: Severity, select: str, parameters: Parameters = ()) -> None:
        """``select`` gives file, code, message, sheet, line, column name and value."""
        if not self._has_table:
            self._has_table = True
            self.database.sql(
                """
                CREATE OR REPLACE TEMP TABLE load_problems (
                    file INTEGER, code VARCHAR, message VARCHAR, sheet VARCHAR, line BIGINT,
                    column_name VARCHAR, value VARCHAR, severity VARCHAR
                )
                """
            )
        added: int = self.database.sql(
            f"INSERT INTO load_problems SELECT *, '{severity}' FROM ({select})", parameters
        ).scalar_one()
        if severity == "error":
            self.errors += added
        else:
            self.warnings += added

    def has(self, code: str) -> bool:
        return code in self.codes()

    def codes(self) -> set[str]:
        if not self._has_table:
            return set()
        return set(self.database.sql("SELECT DISTINCT code FROM load_problems").scalars())

    def sound(self, rows: str) -> str:
        """SQL that is true of those ``rows`` in whose line no error has been found yet."""
        if not self.errors:
            return "true"
        return f"""NOT EXISTS (
            FROM load_problems AS known
            WHERE known.severity = 'error' AND known.file = {rows}._file
              AND known.line = {rows}.line AND known.sheet IS NOT DISTINCT FROM {rows}.sheet
        )"""

    def keep_warnings_of(self, rows: str) -> None:
        """Forget the warnings about any other rows, and about files that have none of these."""
        if self.warnings:
            self.warnings -= self.database.sql(
                f"""
                DELETE FROM load_problems AS known
                WHERE file NOT IN (SELECT _file FROM ({rows})) OR (
                    code NOT IN ('unread-column', 'total-disagrees')
                    AND line IS NOT NULL AND NOT EXISTS (
                        FROM ({rows}) AS kept WHERE kept._file = known.file
                        AND kept.line = known.line AND kept.sheet IS NOT DISTINCT FROM known.sheet
                    )
                )
                """
            ).scalar_one()

    def forget(self, codes: list[str]) -> None:
        """Drop every warning that has one of these codes."""
        if self.warnings and codes:
            self.warnings -= self.database.sql(
                "DELETE FROM load_problems WHERE severity = 'warning' AND list_contains(?, code)",
                [codes],
            ).scalar_one()

    def store_warnings(self, file: int, load_id: int) -> None:
        if self.warnings:
            self.database.sql(
                """
                INSERT INTO warnings BY NAME
                SELECT ? AS load_id, * EXCLUDE (file, severity), row_number() OVER (
                    ORDER BY sheet, line NULLS FIRST, code, column_name, message
                ) AS position
                FROM load_problems WHERE file = ?
                """,
                [load_id, file],
            )

    def report(self, severity: Severity) -> list[str]:
        """A paragraph for each cause, with its count and its first few lines."""
        if not (self.errors if severity == "error" else self.warnings):
            return []
        found = self.database.sql(
            f"""
            SELECT *, sum(count) OVER cause AS total, min((file, lines[1])) OVER cause AS start
            FROM (
                SELECT code, column_name, file, sheet, message, count(*) AS count,
                       min(line, {_LINES_SHOWN}) AS lines
                FROM load_problems WHERE severity = ? GROUP BY ALL
            )
            WINDOW cause AS (PARTITION BY code, column_name)
            QUALIFY row_number() OVER (cause ORDER BY file, sheet, lines[1], message)
                    <= {_MESSAGES_SHOWN}
            ORDER BY start, code, column_name, file, sheet, lines[1], message
            """,
            [severity],
        )
        groups, paragraphs = Table.of_result(found).records(), []
        for (code, _), members in groupby(groups, lambda row: (row["code"], row["column_name"])):
            shown = list(members)
            total = int(shown[0]["total"])
            lines = [f"{counted(total, severity)} ({code}):"]
            lines += [f"  {self._place(row)}: {row['message']}" for row in shown]
            if rest := total - sum(row["count"] for row in shown):
                lines.append(f"  and {rest:,} more.")
            paragraphs.append("\n".join(lines))
        return paragraphs

    def write(self, path: Path, as_text: Callable[[Any], Any]) -> None:
        """Write every problem as CSV. ``as_text`` keeps a cell from being run as a formula."""
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(self.HEADER)
            if not self.errors and not self.warnings:
                return
            result = self.database.sql(
                """
                SELECT (?::VARCHAR[])[file + 1], sheet, line, column_name, value, severity, code,
                       message
                FROM load_problems ORDER BY file, sheet, line NULLS FIRST, code, column_name
                """,
                [list(self.file_names)],
            )
            while rows := result.fetchmany(10_000):
                writer.writerows(map(as_text, row) for row in rows)

    def _place(self, group: Row) -> str:
        place = self.file_names[group["file"]]
        if group["sheet"] is not None:
            place += f' sheet "{group["sheet"]}"'
        if lines := group["lines"]:
            distinct = dict.fromkeys(map(str, lines))
            place += f" line{'s' * (len(distinct) > 1)} {', '.join(distinct)}"
            if group["count"] > len(lines):
                place += f" and {group['count'] - len(lines):,} more"
        return f"{place}, {group['column_name']}" if group["column_name"] else place


def listed(names: Sequence[str]) -> str:
    """The first few, and how many others there are."""
    return first_few(names, MOST_LISTED, noun="other")


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'.replace("\n", " ")
