"""The checks that a kind declares, run in SQL over the typed rows of a load."""

from collections.abc import Collection, Iterable, Iterator
from itertools import compress
from string import Formatter

from discards.intake.conversion import FEW_ROWS, Query
from discards.intake.identifiers import long_identifiers, warn_of_mangled_identifiers
from discards.intake.staging import ROWS, Staging, season_of_date
from discards.intake.summary_rows import check_summary_rows
from discards.store.kind import Column, CrossCheck, Kind, Rule


class Checks:
    """``rows`` comes first. Its one pass also shows which other checks could find anything."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self._cross_checks = [*staging.kind.cross_checks, *_gaps(staging.kind, staging.given)]
        self._met: set[str] = set()
        """The tests that are true of some row."""

    def rows(self) -> None:
        """Limits, required values and rules. A row with an error is not blamed for what follows."""
        staging, problems = self._staging, self._staging.problems
        rounds, identifiers = _rounds(staging), long_identifiers(staging)
        tests = [rule.when for rules in rounds for rule in rules]
        tests += [check.only_if for check in self._cross_checks]
        tests = list(dict.fromkeys([*tests, *identifiers.values(), staging.kind.key_when]))
        any_row = ", ".join(f"bool_or({test})" for test in tests)
        self._met = set(
            compress(tests, staging.database.sql(f"SELECT {any_row} FROM {ROWS}").one())
        )
        warn_of_mangled_identifiers(
            staging, [name for name, test in identifiers.items() if test in self._met]
        )
        for rules in rounds:
            query = Query()
            sound = "true" if rules is rounds[0] else problems.sound(ROWS)
            selects = [
                f"SELECT {_finding(staging, rule, query)} FROM {ROWS} "
                f"WHERE ({rule.when}) AND {sound}"
                for rule in rules
                if rule.when in self._met
            ]
            if selects:
                distinct = f"SELECT DISTINCT * FROM ({' UNION ALL '.join(selects)})"
                problems.add_query(rules[0].severity, distinct, query.parameters)

    def across(self, incoming: str, standing: str | None, standing_count: int) -> None:
        """Keys and cross-checks. The rows come as SELECTs; ``standing`` is None if empty."""
        staging, kind = self._staging, self._staging.kind
        # Fixed now: rows that one of these checks refuses still take part in the others.
        if staging.problems.errors:
            staging.database.sql(
                "CREATE OR REPLACE TEMP TABLE load_sound AS SELECT * FROM "
                f"({incoming}) AS typed WHERE {staging.problems.sound('typed')}"
            )
            incoming = "FROM load_sound"
        if standing and standing_count <= FEW_ROWS:
            # Their joins to the codes would be planned again at each mention.
            staging.database.sql(f"CREATE OR REPLACE TEMP TABLE load_standing AS {standing}")
            standing = "FROM load_standing"
        relations = (
            f"WITH incoming AS NOT MATERIALIZED ({incoming}), "
            f"standing AS NOT MATERIALIZED ({standing or f'FROM {ROWS} LIMIT 0'})"
        )
        count = staging.row_count + standing_count
        checks = [c for c in self._cross_checks if c.only_if in self._met and count >= c.least_rows]
        if count > 1:
            check_summary_rows(staging, incoming, standing)
            if (
                kind.key
                and kind.key_when in self._met
                and _may_repeat(staging, relations, bool(standing))
            ):
                checks[:0] = _repeated_keys(kind)
        for severity in dict.fromkeys(check.severity for check in checks):
            query, chosen = Query(), [check for check in checks if check.severity == severity]
            if any("$fishery" in check.query for check in chosen):
                query.parameters["fishery"] = staging.vocabulary.codes.fishery.code
            selects = " UNION ALL ".join(
                f"SELECT {_finding(staging, check, query)} FROM ({check.query})" for check in chosen
            )
            staging.problems.add_query(severity, f"{relations} {selects}", query.parameters)


def _rounds(staging: Staging) -> list[list[Rule]]:
    kind, varying = staging.kind, staging.varying
    columns = [column for column in kind.columns if column.name in varying]
    return [
        list(_limits(column for column in columns if not column.derive)),
        [*_limits(one for one in columns if one.derive), *_required(kind), *_species(staging)],
        [rule for rule in kind.rules if rule.severity == "error"],
        [
            *(rule for rule in kind.rules if rule.severity == "warning"),
            *_seasons(kind, staging.vocabulary.codes.fishery.season_start_month),
        ],
    ]


def _finding(staging: Staging, check: Rule | CrossCheck, query: Query) -> str:
    """The columns of a problem, over a row that fails the check."""
    pieces = []
    for literal, name, _, _ in Formatter().parse(check.message):
        pieces.append(query.bind(literal, "VARCHAR"))
        if name:
            pieces.append(f"coalesce({_shown(name)}, 'blank')")
    return (
        f"_file, {query.bind(check.code, 'VARCHAR')}, concat({', '.join(pieces)}), sheet, line, "
        f"{staging.label(check.column, query)}, {_shown(check.column)}"
    )


def _shown(name: str) -> str:
    text = f'"{name}"::VARCHAR'
    return (
        f"""if(typeof("{name}") = 'DOUBLE', printf('%.10g', try_cast({text} AS DOUBLE)), {text})"""
    )


def _limits(columns: Iterable[Column]) -> Iterator[Rule]:
    for column in columns:
        name = column.name
        if column.minimum is not None:
            limit = f"is below the least possible, {column.minimum:g}"
            message = f"{{{name}}} {'is negative' if column.minimum == 0 else limit}."
            remedy = "Correct it" + ", or leave it blank if not recorded" * (not column.required)
            yield Rule("out-of-range", name, f'"{name}" < {column.minimum}', f"{message} {remedy}.")
        if column.maximum is not None:
            message = f"{{{name}}} is above the most possible, {column.maximum:g}."
            remedy = "Write 6% as 0.06" if column.maximum == 1 else "Check it and its unit"
            yield Rule("out-of-range", name, f'"{name}" > {column.maximum}', f"{message} {remedy}.")


def _required(kind: Kind) -> Iterator[Rule]:
    for column in kind.columns:
        if column.required and not (column.name == "species" and kind.has_species):
            what = "year or date" if column.name == "year" else column.name
            message = f"the {what} is blank, and every row needs one. Fill it in."
            yield Rule("blank", column.name, f'"{column.name}" IS NULL', message)


def _species(staging: Staging) -> Iterator[Rule]:
    kind = staging.kind
    if staging.vocabulary.codes.fishery.is_mixed and kind.has_species and kind.readable:
        caught = " OR ".join(f'"{name}" > 0' for name in kind.zero_for_other_species) or "true"
        message = (
            "the species is blank, and a mixed fishery needs it. Fill it in, or give --species."
        )
        yield Rule("blank", "species", f"species IS NULL AND ({caught})", message)


def _seasons(kind: Kind, start_month: int) -> Iterator[Rule]:
    if {"year", "date"} <= {column.name for column in kind.columns}:
        yield Rule(
            "date-outside-year",
            "year",
            f"year <> {season_of_date(start_month)}",
            f"{{date}} is not in the fishing year {{year}}, which starts in month {start_month}. "
            "The row counts in {year}; leave the year out for the date to decide.",
            "warning",
        )


def _gaps(kind: Kind, given: Collection[str]) -> Iterator[CrossCheck]:
    """A printed or pivoted table names an area once, and leaves it blank in the rows below."""
    checked = {rule.column for rule in kind.rules}
    for name in ("area", "sector"):
        if name in given and name not in checked and "year" in kind.slice:
            is_gap = f"{name} IS NULL AND EXISTS (FROM {ROWS} WHERE {name} IS NOT NULL)"
            yield CrossCheck(
                "blank-code",
                name,
                _not_wholes(kind, name) if kind.states_wholes else f"FROM incoming WHERE {is_gap}",
                f"other rows give the {name}, and this one is stored without any. If it is that "
                "of the row above, withdraw the load, fill it in and load the file again.",
                "warning",
                only_if=f"{name} IS NULL",
            )


def _not_wholes(kind: Kind, name: str) -> str:
    """A blank is a stated whole if the code above it has a row of its own for the same fish."""
    others = [key for key in kind.key if key != name]
    spans = " AND ".join(f"(own.{key} IS NULL OR own.{key} = part.{key})" for key in others)
    return f"""
        SELECT own.* FROM incoming AS own JOIN (
            SELECT _row, last({name} IGNORE NULLS) OVER (
                PARTITION BY _file, sheet ORDER BY line, _row) AS above FROM {ROWS}
        ) USING (_row)
        WHERE own.{name} IS NULL AND above IS NOT NULL
          AND NOT EXISTS (FROM {ROWS} AS part WHERE part.{name} = above AND {spans})
    """


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _may_repeat(staging: Staging, relations: str, has_standing: bool) -> bool:
    """Counting hashes is several times quicker than grouping millions of keys."""
    kind = staging.kind
    names = [name for name in kind.key if has_standing or name in staging.varying]
    keys = " UNION ALL ".join(
        f"SELECT hash({_listed(names) or 0}) AS key FROM {rows} WHERE {kind.key_when}"
        for rows in ["incoming", *["standing"] * has_standing]
    )
    repeats = f"{relations} SELECT count(*) > count(DISTINCT key) FROM ({keys})"
    return bool(staging.database.sql(repeats).scalar())


def _repeated_keys(kind: Kind) -> list[CrossCheck]:
    keys = _listed(kind.key)
    parts = ", ".join(f"'{name} ' || {_shown(name)}" for name in kind.key)
    same = " AND ".join(f'incoming."{name}" IS NOT DISTINCT FROM old."{name}"' for name in kind.key)
    return [
        CrossCheck(
            "repeated-key",
            kind.key[-1],
            f"""
            SELECT *, concat_ws(', ', {parts}) AS _key, first(line) OVER key AS _first,
                   if(first(_file) OVER key = _file, '', ' of an earlier file') AS _where
            FROM incoming WHERE {kind.key_when}
            WINDOW key AS (PARTITION BY {keys} ORDER BY _file, sheet, line)
            QUALIFY row_number() OVER key > 1
            """,
            "{_key} is also on line {_first}{_where}. Remove or correct one of them.",
        ),
        CrossCheck(
            "key-already-stored",
            kind.key[-1],
            f"""
            SELECT *, concat_ws(', ', {parts}) AS _key FROM incoming
            SEMI JOIN (SELECT * FROM standing WHERE {kind.key_when}) AS old ON {same}
            WHERE {kind.key_when}
            """,
            "{_key} is already stored. Remove the row, or correct what is stored with --replace.",
        ),
    ]
