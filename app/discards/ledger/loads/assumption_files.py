"""Assumptions from a file: read like any kind, then checked as if each had been typed."""

from dataclasses import replace

from discards.intake.numbers import read_number, settle_decimal
from discards.intake.problems import Problem, Unreadable
from discards.intake.staging import Staging
from discards.ledger.assumptions.adopting import estimate_labels, where_it_spreads
from discards.ledger.assumptions.checks import (
    Statement,
    StatementChecker,
    StatementError,
    parse_where,
)
from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.overlaps import already_in_force, how_it_meets
from discards.ledger.assumptions.scopes import SCOPE_COLUMNS, Parents, entry_text
from discards.ledger.digests import canonical
from discards.ledger.runs.catalog import Catalog
from discards.ledger.runs.history import History
from discards.store.database import Row
from discards.store.kind import AREA, SECTOR, SPECIES, Column, Kind

ASSUMPTIONS = Kind(
    name="assumptions",
    view="rate_assumptions",
    description="Assumptions, one to a row, as `discards assume` takes them.",
    columns=(
        Column("name", "text", "See `discards assumptions --known`.", required=True),
        Column("value", "text", "The value; blank to adopt from_estimate as it is."),
        AREA,
        SECTOR,
        Column("category", "text", "The category it is for, where it has one."),
        Column("where", "text", "Further dimensions, as in hook=barbed;size_class=legal."),
        Column("years", "text", "2022, 2022-2024 or 2022-; blank for all years."),
        Column("scenario", "text", "Blank for the base."),
        Column("se", "number", "Standard error of the value.", minimum=0),
        Column("source", "text", "Where the value is from.", required=True),
        Column("reason", "text", "Why it was chosen."),
        Column("from_estimate", "integer", "Id of the estimate it rests on.", minimum=1),
        replace(SPECIES, description="The species it is for, in a mixed fishery; blank for all."),
    ),
    slice=(),
    any_of=(("value", "from_estimate"),),
    readable=False,
)

# Ignored, each would leave an assumption wider than its author meant.
_SCOPE_WORDS = ("year", "first_year", "last_year", "port")


class AssumptionFiles:
    """``new`` holds, for each file, the lines and entries that are not already in force.

    ``repeated`` holds the stored entries that the other rows state again.
    """

    def __init__(self, staging: Staging, catalog: Catalog) -> None:
        self.staging, self.catalog = staging, catalog
        vocabulary = staging.vocabulary
        vocabulary.store()
        self.checker = StatementChecker(catalog, vocabulary.codes, vocabulary.add_codes)
        self.new: dict[int, list[tuple[int, Assumed]]] = {}
        self.repeated: list[Assumed] = []
        self.remarks: list[str] = []
        self._stated: list[tuple[Row, Assumed]] = []
        self._scopes: dict[str, int] = {}
        rows = staging.sound_rows()
        for number in range(len(staging.files)):
            self._check_file(number, [row for row in rows if row["_file"] == number])
        if not staging.problems.errors:
            self._keep_new()

    @property
    def entries(self) -> list[Assumed]:
        return [entry for _, entry in self._stated]

    def _check_file(self, number: int, rows: list[Row]) -> None:
        file = self.staging.files[number]
        dimensions = {one.name for each in self.catalog.assumptions.values() for one in each.scope}
        problems = [
            Problem(
                "unread-scope",
                "this column is not read, so the assumptions would apply more widely than it "
                "says. Give years under `years`, and other dimensions under `where`.",
                column_name=name,
            )
            for name in file.ignored
            if name.lower().replace(" ", "_") in (*_SCOPE_WORDS, *dimensions)
        ]
        try:
            self._read_numbers(number, rows)
        except Unreadable as fault:
            problems, rows = [*problems, fault.problem], []
        for row in rows:
            try:
                self._stated.append((row, self._entry(row)))
            except StatementError as error:
                value = row.get(error.part)
                problems.append(
                    Problem(
                        "bad-assumption",
                        str(error),
                        row["sheet"],
                        row["line"],
                        file.labels.get(error.part, error.part),
                        None if value is None else str(value),
                    )
                )
        self.staging.problems.add(number, problems)

    def _read_numbers(self, number: int, rows: list[Row]) -> None:
        """Whether a value is a number depends on its row's name, so it was read as text."""
        file = self.staging.files[number]
        numeric = [
            row
            for row in rows
            if (declared := self.catalog.assumptions.get(row["name"].lower()))
            and declared.type in ("number", "integer")
            and row["value"] is not None
        ]
        decimal = file.stated.decimal or settle_decimal(
            [(row["value"], False) for row in numeric], file.delimiter
        )
        for row in numeric:
            value = read_number(row["value"], decimal, file.delimiter is None)
            if value is not None:
                row["value"] = value
            elif read_number(row["value"], "point") is not None:
                message = f"{row['value']} has a decimal point, where other values have commas."
                raise Unreadable("not-a-number", message, row["line"], row["sheet"])

    def _entry(self, row: Row) -> Assumed:
        scope = {name: row[name] for name in SCOPE_COLUMNS}
        where = parse_where([pair for pair in (row["where"] or "").split(";") if pair.strip()])
        for name in where:
            if scope.get(name) is not None:
                raise StatementError("where", f"The {name} is given twice. Use its own column.")
        entry = self.checker.check(
            Statement(
                row["name"],
                row["value"],
                row["source"],
                scope | where,
                row["years"],
                row["scenario"] or BASE,
                row["reason"],
                row["se"],
                row["from_estimate"],
            )
        )
        key = _subject(entry)
        if key in self._scopes:
            raise StatementError(
                "name",
                f"Line {self._scopes[key]} states {entry.name} for the same scope, years and "
                "scenario. Remove one of them.",
            )
        self._scopes[key] = row["line"]
        return entry

    def _keep_new(self) -> None:
        codes = self.staging.vocabulary.codes
        history = History(codes.database, codes.fishery, self.catalog)
        scenarios = {*history.scenarios, *(entry.scenario for _, entry in self._stated)}
        before = {name: history.snapshot(name) for name in scenarios}
        by_id = {one.assumption_id or 0: one for each in before.values() for one in each.entries}
        stored = [by_id[key] for key in sorted(by_id)]
        added: list[tuple[str, Assumed]] = []
        subjects = [_subject(entry) for _, entry in self._stated]
        for at, (row, entry) in enumerate(self._stated):
            snapshot = before[entry.scenario]
            # What a later row of the load overrides in some years is still as the load has it.
            later = set(subjects[at + 1 :])
            standing = [
                one
                for one in snapshot.entries
                if one.name == entry.name and _subject(one) not in later
            ]
            if same := already_in_force(entry, [*standing, *(one for _, one in added)]):
                self.repeated.append(same)
                aside = self.staging.files[row["_file"]].aside
                aside.add("already in force", row["sheet"], [row["line"]])
                continue
            self.new.setdefault(row["_file"], []).append((row["line"], entry))
            place = f"Line {row['line']}"
            if len(self.staging.files) > 1:
                place += f" of {self.staging.files[row['_file']].source.name}"
            said = self._spreading(entry, snapshot.parents)
            said += how_it_meets(entry, stored, snapshot.parents, added)
            self.remarks += [f"{place}: {entry_text(entry)}.", *said] if said else []
            added.append((place, entry))

    def _spreading(self, entry: Assumed, parents: Parents) -> list[str]:
        if entry.from_estimate_id is None:
            return []
        codes, declared = self.checker.codes, self.catalog.assumption(entry.name)
        adopted = estimate_labels(codes.database, entry.from_estimate_id)
        return where_it_spreads(entry, adopted, declared, codes, parents)


def _subject(entry: Assumed) -> str:
    return canonical([entry.name, entry.scope, entry.first_year, entry.last_year, entry.scenario])
