"""From a sheet's text to typed columns.

DuckDB lists each column's distinct texts and casts the plain ones itself. Only the others, such
as codes, dates and "1,234", are read in Python, once each, and joined back.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from discards.grouping import grouped
from discards.intake.binding import MONTH, Field, Part, input_columns, target
from discards.intake.body import Body
from discards.intake.cells import BLANKS, CellReader, Fault, Value, translated
from discards.intake.dimensions import PERIODS
from discards.intake.numbers import EITHER_WAY
from discards.intake.problems import Problem, Problems
from discards.store.kind import Column, Severity

FEW_ROWS = 1000
"""Up to here, planning a query takes longer than running it."""

SQL_TYPES = {
    "text": "VARCHAR",
    "code": "VARCHAR",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "date": "DATE",
    "boolean": "BOOLEAN",
}
_PLAIN_DECIMALS = {"0.5": r"[0-9]{1,15}\.[0-9]+", "0,5": "[0-9]{1,15},[0-9]+"}
"""Each by a text that stands for all the numbers that show the same decimal mark."""
_SIGNS = {EITHER_WAY: "text"} | {pattern: f"'{mark}'" for mark, pattern in _PLAIN_DECIMALS.items()}
_MARK = " ".join(
    f"WHEN regexp_full_match(text, '{pattern}') THEN {sign}" for pattern, sign in _SIGNS.items()
)
_IS_WHOLE = "regexp_full_match(text, '[0-9]{1,15}')"
_IS_PLAIN = {
    "text": f"""regexp_full_match(text, '[!"$-~]([ -~]*[!-~])?') AND NOT ends_with(text, '.0')
        AND lower(replace(replace(text, ' ', ''), '_', '')) NOT IN {BLANKS}""",
    "integer": _IS_WHOLE,
    "number": _IS_WHOLE,
    None: "false",
}
"""For each result of ``_casts``, SQL that is true of a ``text`` that can be cast as it stands."""


@dataclass
class Query:
    """The parameters of a query that is put together from parts."""

    parameters: dict[str, Any] = field(default_factory=dict)
    _names: dict[tuple[str, str], str] = field(default_factory=dict)

    def bind(self, value: Any, type: str) -> str:
        """The same value gives the same SQL."""
        name = self._names.setdefault((repr(value), type), f"p{len(self._names)}")
        self.parameters[name] = value
        return f"${name}::{type}"


@dataclass
class _Cells:
    """One column of the file, read for one field."""

    target: Field
    at: int
    texts: dict[str, str | Fault | None] = field(default_factory=dict)
    """Those that DuckDB cannot cast, in order of first line, with what the layout makes of them."""
    marks: list[str] = field(default_factory=list)


class Conversion:
    def __init__(self, body: Body) -> None:
        self.body = body
        self._cells: list[_Cells] = []
        for one in body.binding.fields:
            self._cells += [_Cells(one, at) for at in one.cells if not self._cells_of(one, at)]
        self._values: dict[int, dict[str, Value | Fault]] = {}
        for number, text, _ in self._odd_texts():
            cells = self._cells[number]
            if text in _PLAIN_DECIMALS and self._casts(cells) == "number":
                cells.marks.append(text)
            else:
                cells.texts[text] = self._translated(cells.target, text)

    def texts(self, *types: str) -> Iterator[tuple[str, Column]]:
        """The texts that can show how the file writes its numbers, dates or letters."""
        for cells in self._cells:
            if cells.target.column.type in types:
                own = cells.target.origin.codes.values()
                for text in (*cells.marks, *cells.texts.values()):
                    if isinstance(text, str) and text not in own:
                        yield text, cells.target.column

    def read(self, reader: CellReader, problems: Problems, file: int) -> None:
        """Read the texts that are not plain, and report the lines of those at fault."""
        # A parent can be an area that the same file defines.
        order = sorted(enumerate(self._cells), key=lambda entry: not entry[1].target.column.defines)
        for number, cells in order:
            contrary = "0,5" if reader.decimal == "point" else "0.5"
            if contrary in cells.marks:
                for text in self.body.database.sql(
                    f"SELECT DISTINCT c{cells.at} FROM ({self.body.rows}) "
                    f"WHERE regexp_full_match(c{cells.at}, '{_PLAIN_DECIMALS[contrary]}')"
                ).scalars():
                    cells.texts[text] = text
            if cells.target.origin.add_codes and cells.target.column.type == "code":
                for name in cells.texts.values():
                    if isinstance(name, str):
                        reader.vocabulary.accept(cells.target.column, name, is_allowed=True)
            values = self._values[number] = {
                raw: reader.read(cells.target, text) if isinstance(text, str) else text
                for raw, text in cells.texts.items()
            }
            if faults := {raw: one for raw, one in values.items() if isinstance(one, Fault)}:
                self._report(cells, faults, problems, file)

    def select(self, reader: CellReader, query: Query, faults: list[Problem]) -> str:
        """SQL for ``line`` and every input column, with a row for each ``_part`` of each record."""
        joins: dict[int, str] = {}
        parts = [self._part(one, reader, query, faults, joins) for one in self.body.binding.parts]
        columns = ", ".join(
            f'{_by_part([values[name] for values in parts])} AS "{name}"' for name in parts[0]
        )
        records = f"({self.body.rows}) {' '.join(joins.values())}"
        if len(parts) == 1:
            return f"SELECT 0 AS _part, line, {columns} FROM {records}"
        return (
            f"SELECT _part, line, {columns} FROM {records}, range({len(parts)}) AS parts(_part) "
            f"WHERE {_by_part(self.body.part_tests)}"
        )

    def _part(
        self,
        part: Part,
        reader: CellReader,
        query: Query,
        faults: list[Problem],
        joins: dict[int, str],
    ) -> dict[str, str]:
        """SQL for each input column."""
        columns, values = input_columns(self.body.binding.kind), {}
        for name, column in columns.items():
            one = part.fields.get(name)
            if one is None:
                values[name] = absent(column)
                continue
            if one.constant is None:
                cells = [self._cell(one, at, query, joins) for at in one.cells]
                sql = " + ".join(cells)
                if len(cells) > 1 and column.type == "text":
                    sql = f"nullif(concat_ws(', ', {', '.join(cells)}), '')"
            else:
                text = self._translated(one, one.constant)
                value = reader.read(one, text) if isinstance(text, str) else text
                if isinstance(value, Fault):
                    faults.append(Problem(value.code, value.message, self.body.sheet, None, name))
                    value = text if column.type in ("code", "text") else None
                sql = query.bind(None if isinstance(value, Fault) else value, _sql_type(one))
            if (one.origin.multiply, one.origin.divide) != (1, 1):
                sql = f"({sql}) * {one.origin.multiply}::DOUBLE / {one.origin.divide}::DOUBLE"
            if one.is_rescaled:
                # 32.2 thousand is 32,200, and not its neighbour in binary.
                sql = f"round({sql}, 9)"
            values[name] = sql
        for name, one in part.fields.items():
            if one.origin.percent_of:
                base, _ = target(columns, one.origin.percent_of)
                values[name] = f"({values[name]}) * ({values[base.name]}) / 100"
        for name in part.fields:
            values[name] = f"({values[name]})::{SQL_TYPES[columns[name].type]}"
        return values

    def _cells_of(self, one: Field, at: int) -> list[int]:
        return [n for n, cells in enumerate(self._cells) if (cells.at, cells.target) == (at, one)]

    def _translated(self, one: Field, text: str) -> str | Fault | None:
        return translated(one, text, self.body.binding.layout.missing)

    def _casts(self, cells: _Cells) -> str | None:
        """The type whose plain texts DuckDB can take as they stand in this column, if any."""
        column, origin = cells.target.column, cells.target.origin
        if origin.codes or origin.pattern or origin.missing or self.body.binding.layout.missing:
            return None
        if column.choices or column == MONTH or column.type not in ("text", "integer", "number"):
            return None
        return column.type

    def _odd_texts(self) -> Sequence[Any]:
        """For each column, by its place in ``_cells``, the texts that are not plain."""
        alike = grouped(range(len(self._cells)), lambda at: self._casts(self._cells[at]))
        marked = f"CASE {_MARK} ELSE text END"
        selects = [
            f"SELECT number, {marked if casts == 'number' else 'text'}, min(line) "
            f"FROM ({self._texts_of(numbers)}) "
            f"WHERE text IS NOT NULL AND NOT ({_IS_PLAIN[casts]}) GROUP BY 1, 2"
            for casts, numbers in alike.items()
        ]
        if not selects:
            return []
        records = f"WITH records AS NOT MATERIALIZED ({self.body.rows})"
        return self.body.database.sql(f"{records} {' UNION ALL '.join(selects)} ORDER BY 3").all()

    def _texts_of(self, numbers: list[int]) -> str:
        """SQL for ``number``, ``text`` and ``line``. In a long file, each text comes once."""
        cells = [f"c{self._cells[number].at}" for number in numbers]
        if self.body.count <= FEW_ROWS:
            texts = f"unnest([{', '.join(cells)}])"
            return f"SELECT unnest({numbers}) AS number, {texts} AS text, line FROM records"
        return " UNION ALL ".join(
            f"SELECT {number} AS number, {cell} AS text, min(line) AS line FROM records GROUP BY 2"
            for number, cell in zip(numbers, cells, strict=True)
        )

    def _cell(self, one: Field, at: int, query: Query, joins: dict[int, str]) -> str:
        [number] = self._cells_of(one, at)
        cells, type = self._cells[number], _sql_type(one)
        cell = f"replace(c{at}, ',', '.')" if "0,5" in cells.marks else f"c{at}"
        cast = f"try_cast({cell} AS {type})"
        changed: dict[str, Value] = {}
        for raw, value in self._values[number].items():
            if isinstance(value, Fault):
                # An unknown code is kept as it is, so that the row's other checks make sense.
                changed[raw] = raw if value.code == "unknown-code" else None
            elif value != raw:
                changed[raw] = value
        if changed:
            alias = f"read{number}"
            texts = query.bind(list(changed), "VARCHAR[]")
            values = query.bind(list(changed.values()), f"{type}[]")
            joins[number] = (
                f"LEFT JOIN (SELECT unnest({texts}) AS text, unnest({values}) AS value) "
                f"AS {alias} ON {alias}.text = c{at}"
            )
            cast = f"CASE WHEN {alias}.text IS NULL THEN {cast} ELSE {alias}.value END"
        if blank := one.origin.codes.get(""):
            return f"coalesce({cast}, try_cast({query.bind(blank, 'VARCHAR')} AS {type}))"
        return cast

    def _report(
        self, cells: _Cells, faults: dict[str, Fault], problems: Problems, file: int
    ) -> None:
        binding = self.body.binding
        wanted = " OR ".join(
            test
            for part, test in zip(binding.parts, self.body.part_tests, strict=True)
            if cells.target in part.fields.values()
        )
        severity: Severity = "error"
        if code := self._leniency(cells, faults, wanted):
            severity = "warning"
            faults = {
                raw: Fault(code, f"{fault.message} Meanwhile it is stored as not recorded.")
                for raw, fault in faults.items()
            }
        problems.add_query(
            severity,
            f"""
            SELECT {file}, code, message, ?, line, ?, text
            FROM ({self.body.rows})
            JOIN (SELECT unnest(?) AS text, unnest(?) AS code, unnest(?) AS message)
              ON text = c{cells.at}
            WHERE {wanted}
            """,
            [
                self.body.sheet,
                binding.names[cells.at],
                list(faults),
                [fault.code for fault in faults.values()],
                [fault.message for fault in faults.values()],
            ],
        )

    def _leniency(self, cells: _Cells, faults: dict[str, Fault], wanted: str) -> str | None:
        """The code of a warning, if these faults are a few odd codes where a blank is allowed.

        Where most rows have one, the file and its layout do not match.
        """
        column, binding = cells.target.column, self.body.binding
        if column.dimension in PERIODS and column.dimension not in binding.dimensions:
            return "unread-period"
        places = (*binding.kind.slice, *binding.layout.merge_on, "species")
        if column.required or column.name in places or column.type not in ("code", "text"):
            return None
        # A blank would be given a meaning.
        if column.derive or cells.target.origin.codes.get(""):
            return None
        if any(one.code not in ("untranslated-code", "unknown-choice") for one in faults.values()):
            return None
        odd, filled = self.body.database.sql(
            f"SELECT count_if(list_contains(?, c{cells.at})), count(c{cells.at}) "
            f"FROM ({self.body.rows}) WHERE {wanted}",
            [list(faults)],
        ).one()
        return "odd-code" if (odd or 0) <= filled / 2 else None


def _by_part(choices: Sequence[str]) -> str:
    """SQL that gives each part's own."""
    numbers: dict[str, list[int]] = {}
    for number, sql in enumerate(choices):
        numbers.setdefault(sql, []).append(number)
    if len(numbers) == 1:
        return choices[0]
    cases = (f"WHEN _part IN ({', '.join(map(str, of))}) THEN {sql}" for sql, of in numbers.items())
    return f"CASE {' '.join(cases)} END"


def absent(column: Column) -> str:
    """SQL for the value of a column that the file does not have."""
    value = "NULL" if column.default is None else f"'{column.default}'"
    return f"{value}::{SQL_TYPES[column.type]}"


def _sql_type(one: Field) -> str:
    return "DOUBLE" if one.origin.multiply != 1 else SQL_TYPES[one.column.type]
