"""Numbers of trips, vessels and tags that a spreadsheet has rounded, or taken for dates."""

from collections.abc import Sequence

from discards.intake.conversion import Query
from discards.intake.staging import ROWS, Staging

_IDENTIFIERS = ("trip", "vessel", "boat", "pot", "haul", "tag", "psu", "stratum")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_PATTERNS = {
    "exponent": r"[1-9]([.,][0-9]+)?e\+[0-9]{2,3}",
    # A spreadsheet shows six digits of a number that has twelve or more, and keeps fifteen.
    "zeros": "[1-9][0-9]{5}0{6,}|[1-9][0-9]{14}0+",
    "long": "[1-9][0-9]{11,}",
    "month": f"[0-9]{{1,2}}-{_MONTH}|{_MONTH}-[0-9]{{2}}",
    "date": "[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}/[0-9]{1,2}/[0-9]{4}",
}
_SHORTEST = len("1E+11")
_ROUNDED = "looks like a long number that a spreadsheet has rounded"
_DATED = "looks like a number that a spreadsheet has turned into a date"


def long_identifiers(staging: Staging) -> dict[str, str]:
    """For each such column of the load, SQL that is true of a text long enough to be mangled."""
    return {
        column.name: _is_long(column.name)
        for column in staging.kind.columns
        if column.name in _IDENTIFIERS and column.name in staging.given and column.type == "text"
    }


def warn_of_mangled_identifiers(staging: Staging, names: Sequence[str]) -> None:
    """Two trips can then pass for one, and a tag no longer matches its release."""
    if not names:
        return
    texts = " UNION ALL ".join(
        f"""SELECT DISTINCT '{name}' AS name, if({_is_long(name)}, "{name}", '')
            AS text FROM {ROWS} WHERE "{name}" IS NOT NULL"""
        for name in names
    )
    forms = " ".join(f"WHEN {_is_like('text', form)} THEN '{form}'" for form in _PATTERNS)
    found = staging.database.sql(
        f"SELECT name, list(DISTINCT CASE {forms} ELSE 'other' END) FROM ({texts}) GROUP BY name"
    ).all()
    for name, seen in found:
        # One long number in ten ends in a zero, and trips can all be named by their dates.
        faults = {
            "exponent": _ROUNDED,
            "zeros": None if "long" in seen else _ROUNDED,
            "month": _DATED,
            "date": _DATED if len(seen) > 1 else None,
        }
        for form in seen:
            if fault := faults.get(form):
                _warn(staging, name, form, fault)


def _is_long(name: str) -> str:
    return f'strlen("{name}") >= {_SHORTEST}'


def _is_like(text: str, form: str) -> str:
    return f"regexp_full_match({text}, '{_PATTERNS[form]}', 'i')"


def _warn(staging: Staging, name: str, form: str, fault: str) -> None:
    query, text = Query(), f'"{name}"'
    message = (
        f'" {fault}, so two can pass for one. Export the file again from its source, with this '
        "column as text."
    )
    staging.problems.add_query(
        "warning",
        f"""
        SELECT DISTINCT _file, 'mangled-identifier',
               '"' || {text} || {query.bind(message, "VARCHAR")}, sheet, line,
               {staging.label(name, query)}, {text}
        FROM {ROWS} WHERE {_is_like(text, form)}
        """,
        query.parameters,
    )
