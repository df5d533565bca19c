"""The chain read back: whether it is unbroken, and the ledger is all and only what it sealed."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import filterfalse
from typing import Any, NamedTuple

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.grouping import grouped
from discards.ledger.audit.findings import Finding, judged
from discards.store import chain, tables
from discards.store.database import Database
from discards.store.definitions import are_alike, definitions_digest, is_users_own
from discards.store.logs import seal_before
from discards.store.migrate import intended_definitions
from discards.wording import counted

SHORTEST_DIGEST = 12
_OWNERS = (tables.runs.c.run_id, tables.estimates.c.estimate_id, tables.inputs.c.input_id)
_UNOWNED = sa.union_all(
    *(
        sa.select(sa.literal(table.name), sa.literal(key.name), sa.func.count())
        .select_from(table)
        .where(table.c[key.name].not_in(sa.select(key)))
        for table in tables.LEDGER_TABLES
        for key in (*_OWNERS, tables.loads.c.sha256)
        if key.name in table.c and key.table is not table
    )
)


class Seal(NamedTuple):
    seal_id: int
    contents: dict[str, Any]
    """Empty if the seal has been edited."""
    previous: str | None
    digest: str


def stored_seals(database: Database) -> list[Seal]:
    found = []
    for *sealed, digest in database.table(sa.select(tables.seals).order_by("seal_id")).rows:
        seal_id, contents, stamp = sealed
        readable = json.loads(contents) if chain.seal_digest(*sealed) == digest else {}
        found.append(Seal(seal_id, readable, seal_before(stamp), digest))
    return found


def expected_digest(text: str) -> str:
    digest = text.strip().lower()
    if not re.fullmatch(f"[0-9a-f]{{{SHORTEST_DIGEST},64}}", digest):
        raise DiscardsError(
            f'"{text}" is not a digest. Give --expect the 64 digits and letters that a release or '
            f"a report printed, or at least the first {SHORTEST_DIGEST}."
        )
    return digest


def up_to(seals: Sequence[Seal], digest: str) -> Sequence[Seal]:
    """The chain as far as the seal with this digest; empty if it has none."""
    return next((seals[:n] for n, one in enumerate(seals, 1) if one.digest.startswith(digest)), ())


def check_expected(seals: Sequence[Seal], digest: str) -> Finding:
    fault = (
        "No seal has this digest. This is another ledger, or a copy from before the digest was "
        "printed, or its history has been cut short or rewritten."
    )
    return judged("expected", None, f"digest {digest}", None if up_to(seals, digest) else fault)


def check_definitions(defined: Mapping[str, str], seals: Sequence[Seal]) -> Iterator[Finding]:
    """Tables, views and macros against the seals, or else against those of a new ledger.

    The second way takes a second, names what differs, and holds when a newer DuckDB words the
    same definitions differently.
    """
    found = {name: sql for name, sql in defined.items() if not is_users_own(name)}
    for name in sorted(defined.keys() - found.keys()):
        detail = "discards did not make it. It can change no estimate, and is not checked."
        yield Finding("definition", "notice", None, name, detail)
    sealed = [one.contents["definitions"] for one in seals if "definitions" in one.contents]
    intended = found if sealed[-1:] == [definitions_digest(found)] else intended_definitions()
    for name in sorted(filterfalse(is_users_own, {*found, *intended})):
        fault = None
        if name not in found:
            fault = "It has been dropped."
        elif name not in intended:
            fault = "discards did not make it, and it could change what the views give. Drop it."
        elif not are_alike(found[name], intended[name]):
            fault = "It has been redefined."
        yield judged("definition", None, name, fault)


def check_chain(
    database: Database, seals: Sequence[Seal], kinds: Sequence[str]
) -> Iterator[Finding]:
    last_id, last_digest = 0, ""
    for one in seals:
        fault = None
        if not one.contents:
            fault = "It is not as it was made."
        elif (one.seal_id, one.previous) != (last_id + 1, last_digest):
            fault = "The chain is broken here: the seal before it is missing or has been replaced."
        yield judged("chain", None, f"seal {one.seal_id}", fault)
        last_id, last_digest = one.seal_id, one.digest
    for name, part in chain.parts(kinds).items():
        yield from _sealed_rows(database, name, part, seals)
    yield from _seasons(database, seals)
    yield from _unowned(database)


def _sealed_rows(
    database: Database, name: str, part: chain.Part, seals: Sequence[Seal]
) -> Iterator[Finding]:
    by_key = grouped(database.execute(part.rows).all(), lambda row: row[0])

    def failed(first: int, last: int, fault: str) -> Finding:
        keys = first if first == last else f"{first} to {last}"
        return judged("chain", None, f"{name}, {part.rows.selected_columns[0].name} {keys}", fault)

    for one in seals:
        if span := one.contents.get("rows", {}).get(name):
            first, last, digest = span
            # The last key can be far off, if a row was slipped in with a large one.
            keys = range(first, last + 1) if last - first < len(by_key) else list(by_key)
            rows = [row for key in keys if first <= key <= last for row in by_key.pop(key, ())]
            if chain.rows_digest(rows) != digest:
                how = "edited, added or deleted" if rows else "deleted"
                yield failed(first, last, f"Rows have been {how} since seal {one.seal_id}.")
    if by_key:
        yield failed(min(by_key), max(by_key), "No seal covers rows with these keys.")


def _seasons(database: Database, seals: Sequence[Seal]) -> Iterator[Finding]:
    sealed = {code: n for one in seals for code, n in one.contents.get("seasons", {}).items()}
    stored = sa.select(*tables.fisheries.c["code", "season_start_month"])
    for code, month in database.table(stored).rows:
        if sealed.get(code, month) != month:
            fault = f"Its season starts in month {month}, and month {sealed[code]} was recorded."
            yield judged("chain", code, f"fisheries, {code}", fault)


def _unowned(database: Database) -> Iterator[Finding]:
    """A row is under its owner's digest, so one without an owner is under none."""
    for name, key, rows in sorted(database.table(_UNOWNED).rows):
        if rows:
            yield judged("chain", None, name, f"It has {counted(rows, 'row')} of no known {key}.")
