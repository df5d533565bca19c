"""The commands that would clear the flags on some figures."""

from collections.abc import Iterable

from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.scopes import scope_options
from discards.ledger.runs.flags import EXACT, NO_SE, subject_of
from discards.ledger.runs.records import split_flags
from discards.outputs.flags import declaration, gravest_first, in_brief, remedies
from discards.store.result_table import Table
from discards.wording import quoted, year_range

_MOST = 3
_RESTATE = "state it with --se, by the command that `discards explain` gives."
"""A command without the entry's own scope and years would not replace it."""


def remedies_from(codes: Iterable[str], fishery: str, entries: Iterable[Assumed]) -> list[str]:
    """For a figure that rests on these entries. One that lacks an error is stated again with one.

    Only a statement with its own scope and years would replace it.
    """
    errorless = [one for one in entries if one.se is None and not isinstance(one.stated, str)]
    commands = []
    for code in gravest_first(codes):
        is_about_one = declaration(code) in (NO_SE, EXACT)
        own = [one for one in errorless if is_about_one and one.name == subject_of(code)]
        commands += [_restating(one, fishery) for one in own] or remedies([code], fishery)
    return list(dict.fromkeys(commands))


def _restating(entry: Assumed, fishery: str) -> str:
    words = [f"discards assume {entry.name} {entry.stated} --se SE --fishery {fishery}"]
    words += scope_options(entry.scope)
    if entry.first_year or entry.last_year:
        words.append(f"--years {year_range(entry.first_year, entry.last_year)}")
    if entry.scenario != BASE:
        words.append(f"--scenario {quoted(entry.scenario)}")
    if entry.from_estimate_id is not None:
        words.append(f"--from-estimate {entry.from_estimate_id}")
    return " ".join([*words, "--source TEXT"])


def remedy_lines(flagged: Iterable[tuple[str, str]]) -> list[str]:
    """For pairs of a fishery and a flag; the gravest first."""
    fisheries: dict[str, dict[str, None]] = {}
    for fishery, code in flagged:
        fisheries.setdefault(code, {})[fishery] = None
    found = {
        code
        if command == _RESTATE
        else command: f"To clear {code} ({in_brief([code])[0]}): {command}"
        for code in gravest_first(fisheries)
        for fishery in fisheries[code]
        for command in ([_RESTATE] if declaration(code) is NO_SE else remedies([code], fishery))
    }
    lines = list(found.values())
    if len(lines) > _MOST:
        lines[_MOST:] = ["`discards explain` gives the remedies of any one estimate."]
    return lines


def remedies_in(table: Table) -> list[str]:
    fishery, flags = map(table.columns.index, ("fishery", "flags"))
    stored = dict.fromkeys((row[fishery], row[flags]) for row in table.rows if row[flags])
    return remedy_lines((name, code) for name, codes in stored for code in split_flags(codes))
