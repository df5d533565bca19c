"""From files to one temporary view of typed rows, with every problem met on the way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from discards.errors import DiscardsError
from discards.intake.binding import input_columns
from discards.intake.body import Body
from discards.intake.cells import CellReader
from discards.intake.conversion import SQL_TYPES, Conversion, Query, absent
from discards.intake.dialects import encoding_doubts, settle_dialect
from discards.intake.dimensions import as_json, column_for, further_dimensions, with_dimensions
from discards.intake.formats.detection import sheets_of
from discards.intake.formats.sources import Source
from discards.intake.headers import find_headers
from discards.intake.layout import Dialect, Layout
from discards.intake.layout_doubts import warn_of_doubts
from discards.intake.layout_fit import require_fit
from discards.intake.merging import merged
from discards.intake.problems import Problem, Problems, Unreadable
from discards.intake.rescaling import apply_units
from discards.intake.species import SpeciesChoice
from discards.intake.staged_file import StagedFile
from discards.intake.stated_totals import contradicted_totals
from discards.intake.vocabulary import Vocabulary
from discards.store.database import Database, Row
from discards.store.kind import Kind
from discards.store.result_table import Table

ROWS = "load_rows"
"""The typed rows: the kind's columns, ``sheet``, ``line``, and positions ``_file``, ``_row``."""


@dataclass(frozen=True)
class Reading:
    """What the user has said about how to read the files."""

    layout: Layout | None = None
    dialect: Dialect = field(default_factory=Dialect)
    sheets: tuple[str, ...] = ()
    species: str | None = None
    dimensions: tuple[str, ...] = ()


class Staging:
    """Reads a load's files into ``ROWS``, which exists once ``has_rows`` is true."""

    def __init__(
        self, vocabulary: Vocabulary, kind: Kind, sources: Sequence[Source], scratch: Path
    ) -> None:
        self.vocabulary, self.scratch = vocabulary, scratch
        self.kind = kind.in_fishery(vocabulary.codes.fishery.is_mixed)
        self.database: Database = vocabulary.codes.database
        self.files = [StagedFile(source) for source in sources]
        self.problems = Problems(self.database, [source.name for source in sources])
        self._tables: dict[str, str] = {}
        self.row_count = 0

    @property
    def has_rows(self) -> bool:
        return bool(self._tables)

    @property
    def given(self) -> set[str]:
        """The kind's columns that any of the files has."""
        return {name for file in self.files for name in file.labels}

    @property
    def varying(self) -> set[str]:
        """The columns that can hold anything but a blank or their default."""
        return {name for file in self.files for name in self._varying(file)}

    @property
    def kind_with_dimensions(self) -> Kind:
        """The kind as if each further dimension of the files were a stored column."""
        names = [name for file in self.files for name in file.dimensions]
        added = with_dimensions(self.kind, names).columns[len(self.kind.columns) :]
        kept = [replace(column, stored=True) for column in added if column.dimension in names]
        return replace(self.kind, columns=(*self.kind.columns, *kept))

    def read(self, reading: Reading, step: Callable[[str], None]) -> None:
        further_dimensions(self.kind, reading.dimensions)
        if reading.species is not None and not self.kind.has_species:
            raise DiscardsError(
                f"Rows of {self.kind.name} are of no one species. Leave out --species."
            )
        if layout := reading.layout:
            require_fit(
                replace(layout, dimensions=layout.dimensions + reading.dimensions), self.kind
            )
        for number, file in enumerate(self.files):
            step(f"Reading {file.source.name}")
            try:
                self._read_file(number, reading)
            except Unreadable as fault:
                self.problems.add(number, [fault.problem])
            file.source.require_unchanged()
        if self.has_rows:
            files = " UNION ALL BY NAME ".join(self._tables.values())
            self.database.sql(f"CREATE OR REPLACE TEMP VIEW {ROWS} AS {files}")
            self._read_derived_codes()

    def sound_rows(self) -> list[Row]:
        """The typed rows in which no error has been found, for a kind that is checked in Python."""
        sound = f"FROM {ROWS} WHERE {self.problems.sound(ROWS)} ORDER BY _file, sheet, line"
        return Table.of_result(self.database.sql(sound)).records()

    def label(self, column: str, query: Query) -> str:
        """SQL for what each row's file calls a column."""
        labels = [file.labels.get(column, column) for file in self.files]
        return f"({query.bind(labels, 'VARCHAR[]')})[_file + 1]"

    def _read_file(self, number: int, reading: Reading) -> None:
        file = self.files[number]
        encoding = reading.dialect.over((reading.layout or Layout()).dialect).encoding
        sheets = sheets_of(self.database, file.source, encoding, self.scratch)
        headers = find_headers(
            sheets, self.kind, reading.layout, reading.sheets, file.source.name, reading.dimensions
        )
        kind, layout = headers[0].binding.kind, headers[0].binding.layout
        species = SpeciesChoice(self.vocabulary, self.kind, layout, reading.species)
        try:
            headers = species.choose_parts(headers)
            names = [sheet.name for sheet in sheets if sheet.name]
            file.remarks += dict.fromkeys(done for one in headers for done in apply_units(one))
            self.problems.add(number, file.describe(headers, names))
            bodies = [
                Body(self.database, header, f"load_text{at}", self.vocabulary)
                for at, header in enumerate(headers)
            ]
            misshapen = [problem for body in bodies for problem in body.sift(file.aside)]
            self.problems.add(number, misshapen)
            species.choose_rows(bodies, file.aside)
        finally:
            self.problems.add(number, species.problems)
        file.remarks += species.remarks
        file.ties = species.ties
        file.label_columns(headers)
        file.records = sum(body.count for body in bodies)
        if file.records:
            self._convert(number, kind, bodies, reading)
        elif not misshapen:
            reasons = [f"{count:,} {reason}" for reason, count in file.aside.counts.items()]
            aside = f" (set aside: {'; '.join(reasons)})" if reasons else ""
            raise Unreadable("no-rows", f"there is a header, and no row of data{aside}.")

    def _convert(self, number: int, kind: Kind, bodies: list[Body], reading: Reading) -> None:
        file = self.files[number]
        for body in bodies:
            warn_of_doubts(self.problems, number, body)
        conversions = [Conversion(body) for body in bodies]
        file.stated = reading.dialect.over(file.layout.dialect)
        file.dialect, remarks = settle_dialect(conversions, file.stated)
        file.remarks += remarks
        reader = CellReader(
            self.vocabulary,
            file.dialect.decimal or "point",
            file.dialect.date_order or "mdy",
            file.delimiter is None,
        )
        query, faults, selects = Query(), list[Problem](), list[str]()
        for conversion in conversions:
            faults += encoding_doubts(conversion, self.vocabulary)
            conversion.read(reader, self.problems, number)
            sheet = query.bind(conversion.body.sheet, "VARCHAR")
            rows = conversion.select(reader, query, faults)
            selects.append(f"SELECT {len(selects)} AS _sheet, {sheet} AS sheet, * FROM ({rows})")
        faults += contradicted_totals(bodies, reader.decimal, file.delimiter is None)
        self.problems.add(number, list(dict.fromkeys(faults)))
        rows = " UNION ALL ".join(selects)
        if file.layout.merge_on:
            rows, query = (
                merged(self.problems, kind, file.layout, number, rows, query),
                Query(),
            )
        if {"year", "month", "day"} <= file.labels.keys():
            self._check_days(number, rows, query)
        self._keep(number, self._dated(file, rows), query)
        for body in bodies:
            self.database.sql(f"DROP TABLE {body.table}")

    def _varying(self, file: StagedFile) -> set[str]:
        names = {*file.labels, "year", *(one.name for one in self.kind.columns if one.derive)}
        names |= {"date"} if "day" in file.labels else set()
        return names | ({"dimensions"} if file.dimensions else set())

    def _keep(self, number: int, rows: str, query: Query) -> None:
        """Only columns that can vary are held: for millions of rows, memory is the main cost."""
        file, table = self.files[number], f"{ROWS}{number}"
        held = ["line", *(f'"{column_for(name)}"' for name in file.dimensions)]
        varying, constant = self._varying(file), []
        for column in self.kind.columns:
            name = f'"{column.name}"'
            if column.name not in varying:
                constant.append(f"{absent(column)} AS {name}")
            elif column.derive:
                held.append(f"({column.derive})::{SQL_TYPES[column.type]} AS {name}")
            elif column.name == "dimensions":
                held.append(f"{as_json(file.dimensions)} AS {name}")
            else:
                held.append(name)
        if file.sheets:
            held.append("sheet")
        else:
            constant.append("NULL::VARCHAR AS sheet")
        count = self.database.sql(
            f"CREATE OR REPLACE TEMP TABLE {table} AS SELECT {', '.join(held)} FROM ({rows})",
            query.parameters,
        ).scalar_one()
        first = self.database.sql(f"SELECT rowid FROM {table} LIMIT 1").scalar()
        place = f"{number} AS _file, rowid - {first} + {self.row_count} AS _row"
        self._tables[table] = f"SELECT {', '.join([place, '*', *constant])} FROM {table}"
        self.row_count += count

    def _check_days(self, number: int, rows: str, query: Query) -> None:
        self.problems.add_query(
            "error",
            f"""
            SELECT DISTINCT {number}, 'not-a-date', 'there is no day ' || day || ' in month '
                   || month || ' of ' || year || '. Correct the date.', sheet, line,
                   'day', day::VARCHAR
            FROM ({rows}) WHERE year + month + day IS NOT NULL AND {_MADE_DATE} IS NULL
            """,
            query.parameters,
        )

    def _dated(self, file: StagedFile, rows: str) -> str:
        """The rows, with the fishing year and the date that their other columns give."""
        start = self.vocabulary.codes.fishery.season_start_month
        if "year" not in input_columns(self.kind) or not file.labels.keys() & ("month", "date"):
            return rows
        if "month" in file.labels:
            date, year = _MADE_DATE, f"year - coalesce(month < {start}, false)::BIGINT"
        else:
            date, year = "date", f"coalesce(year, {season_of_date(start)})"
        return f"SELECT * REPLACE ({date} AS date, {year} AS year) FROM ({rows})"

    def _read_derived_codes(self) -> None:
        """A code that ``derive`` makes is checked and added like one that the file gives."""
        for column in self.kind.columns:
            if not (column.type == "code" and column.derive):
                continue
            name = f'"{column.name}"'
            rows = f"{ROWS} WHERE {self.problems.sound(ROWS)} AND {name}"
            for (text,) in self.database.sql(
                f"SELECT {name} FROM {rows} IS NOT NULL GROUP BY 1 ORDER BY min(line), 1"
            ).all():
                code = self.vocabulary.accept(column, text)
                if code is None:
                    self.problems.add_query(
                        "error",
                        f"SELECT _file, 'unknown-code', ?, sheet, line, ?, {name} FROM {rows} = ?",
                        [self.vocabulary.codes.unknown(column.code_list, text), column.name, text],
                    )
                elif code != text:
                    for table in self._tables:
                        self.database.sql(
                            f"UPDATE {table} SET {name} = ? WHERE {name} = ?", [code, text]
                        )


_MADE_DATE = "try_cast(year || '-' || month || '-' || day AS DATE)"


def season_of_date(start_month: int) -> str:
    """SQL for the fishing year of ``date``."""
    return f"year(date) - (month(date) < {start_month})::BIGINT"
