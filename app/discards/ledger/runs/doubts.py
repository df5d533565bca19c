"""The warnings given at load that bear on the rows of a read."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sqlalchemy as sa

from discards.intake.doubts import HARMLESS, OF_A_SLICE
from discards.ledger.runs.flags import OTHER_SPECIES
from discards.ledger.runs.records import Slice, matches
from discards.store import tables
from discards.store.database import Database, is_among
from discards.store.facts import rows_with_codes, with_dimensions
from discards.store.kind import Kind


class Doubt(NamedTuple):
    code: str
    species: str | None
    """The file's name for the species, where that is what is in doubt."""
    labels: tuple[Any, ...]
    """The row's values in the columns asked about. All are blank if it is the file's doubt."""

    def bears_on(self, where: Mapping[str, Any]) -> bool:
        """A blank may stand for any value, since the doubt may be why it is blank."""
        return all(
            label is None or matches(label, wanted)
            for label, wanted in zip(self.labels, where.values(), strict=True)
        )


def is_of_a_slice() -> sa.ColumnElement[bool]:
    """True of a stored warning whose value is the key of the slice that it is about."""
    own = tables.warnings.c
    return sa.and_(own.code.in_(OF_A_SLICE), own.line.is_(None), own.value.is_not(None))


class Doubts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, kind: Kind, slices: Sequence[Slice], by: Sequence[str]) -> list[Doubt]:
        if not (load_ids := {part.load_id for part in slices} & self._doubtful_loads):
            return []
        warnings = tables.warnings
        stored = with_dimensions(rows_with_codes(kind), by).subquery()
        rows = (
            sa.select(stored, tables.slices.c.load_id)
            .join(tables.slices, tables.slices.c.slice_id == stored.c.slice_id)
            .where(is_among(tables.slices.c.load_id, load_ids))
            .subquery()
        )
        is_its_row = sa.and_(
            rows.c.load_id == warnings.c.load_id,
            rows.c.line == warnings.c.line,
            rows.c.sheet.is_not_distinct_from(warnings.c.sheet),
        )
        species = sa.case((warnings.c.code == OTHER_SPECIES, warnings.c.value))
        keys = [(part.load_id, part.slice_key) for part in slices if part.load_id in load_ids]
        is_its_slice = sa.tuple_(warnings.c.load_id, warnings.c.value).in_(keys)
        found = self._database.table(
            sa.select(warnings.c.code, species, *(rows.c[name] for name in by))
            .distinct()
            .outerjoin_from(warnings, rows, is_its_row)
            .where(is_among(warnings.c.load_id, load_ids), warnings.c.code.not_in(sorted(HARMLESS)))
            .where(~is_of_a_slice() | is_its_slice)
            .where(
                rows.c.slice_id.is_(None) | is_among(rows.c.slice_id, [s.slice_id for s in slices])
            )
        )
        return sorted((Doubt(row[0], row[1], row[2:]) for row in found.rows), key=repr)

    @cached_property
    def _doubtful_loads(self) -> set[int]:
        listed = sa.select(*tables.warnings.c["load_id", "code"]).distinct()
        return {load for load, code in self._database.table(listed).rows if code not in HARMLESS}
