"""Rows that drew a warning, and that the user has checked and found right.

They are loaded again with --replace and a note, and so stored again without the warning.
"""

from functools import cached_property

import sqlalchemy as sa

from discards.intake.doubts import CAN_BE_CONFIRMED
from discards.ledger.loads.slices import Slicing, slice_text
from discards.ledger.runs.doubts import is_of_a_slice
from discards.store.database import is_among
from discards.store.tables import FACT_TABLES, slices, warnings
from discards.wording import first_few


class Confirmation:
    def __init__(self, slicing: Slicing) -> None:
        self._slicing = slicing
        self._codes: list[str] = []

    def take(self) -> list[str]:
        """Have the slices that carry such a warning stored again. Returns what to tell."""
        # A correction's note is about the correction, and vouches for no other row.
        if self._slicing.changes:
            return []
        named: dict[str, list[str]] = {}
        for one in self._slicing.arrivals:
            for code in sorted(self.warned.get(one.key, ())):
                one.action = "replace"
                named.setdefault(code, []).append(slice_text(one.values))
        self._codes = list(named)
        return [
            f"Confirmed as right, and no longer flagged {code}: {first_few(own, gap='; ')}."
            for code, own in named.items()
        ]

    def drop_warnings(self) -> None:
        """Call after the checks. A sort of warning that the stored rows did not have stays."""
        self._slicing.staging.problems.forget(self._codes)

    @cached_property
    def warned(self) -> dict[str, set[str]]:
        """By key, the codes that can be confirmed in the stored slices that the load meets."""
        met = [row["slice_id"] for one in self._slicing.arrivals for row in one.meets]
        if not met:
            return {}
        rows = FACT_TABLES[self._slicing.kind.name]
        of_load = (
            sa.select(slices.c.slice_key, warnings.c.code)
            .join_from(slices, warnings, warnings.c.load_id == slices.c.load_id)
            .where(is_among(slices.c.slice_id, met), warnings.c.code.in_(CAN_BE_CONFIRMED))
        )
        is_its_row = sa.and_(
            rows.c.slice_id == slices.c.slice_id,
            rows.c.line == warnings.c.line,
            rows.c.sheet.is_not_distinct_from(warnings.c.sheet),
        )
        is_its_own = ~is_of_a_slice() | (warnings.c.value == slices.c.slice_key)
        found = sa.union(
            of_load.join(rows, is_its_row), of_load.where(warnings.c.line.is_(None), is_its_own)
        )
        warned: dict[str, set[str]] = {}
        for key, code in self._slicing.database.table(sa.select(found.subquery())).rows:
            warned.setdefault(key, set()).add(code)
        return warned
