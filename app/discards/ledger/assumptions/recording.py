"""Recording checked assumptions."""

from collections.abc import Sequence
from dataclasses import replace

from discards.ledger.assumptions.declaration import KnownAssumptions
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import SCOPE_COLUMNS
from discards.ledger.digests import canonical, digest_of
from discards.store.database import Row
from discards.store.fisheries import Codes
from discards.store.tables import assumptions


def record_entries(
    codes: Codes,
    catalog: KnownAssumptions,
    entries: Sequence[Assumed],
    event_id: int,
    load_id: int | None = None,
    lines: Sequence[int] = (),
) -> list[Assumed]:
    """Store entries and return them with their ids. Call inside a transaction."""
    first = codes.database.next_id(assumptions)
    entries = [replace(entry, assumption_id=n) for n, entry in enumerate(entries, first)]
    origin = {"event_id": event_id, "load_id": load_id}
    rows = [
        _entry_row(entry, codes, catalog) | origin | {"line": lines[at] if lines else None}
        for at, entry in enumerate(entries)
    ]
    codes.database.insert(assumptions, [row | {"digest": entry_digest(row)} for row in rows])
    return entries


def entry_digest(row: Row) -> str:
    """Blanks are left out, so that a column added by a later release changes no digest."""
    return digest_of({k: v for k, v in row.items() if v is not None and k != "digest"})


def _entry_row(entry: Assumed, codes: Codes, catalog: KnownAssumptions) -> Row:
    own = ("assumption_id", "scenario", "name", "se", "lower", "upper", "first_year", "last_year")
    is_text = isinstance(entry.stated, str)
    further = {name: value for name, value in entry.scope.items() if name not in SCOPE_COLUMNS}
    return {name: getattr(entry, name) for name in (*own, "source", "reason")} | {
        "fishery_id": codes.fishery.fishery_id,
        "value": None if is_text else entry.stated,
        "text_value": entry.stated if is_text else None,
        "unit": catalog.assumptions[entry.name].unit_in(codes.fishery.weight_unit),
        "species_id": codes.ids.get(("species", entry.scope.get("species", ""))),
        "area_id": codes.ids.get(("area", entry.scope.get("area", ""))),
        "sector_id": codes.ids.get(("sector", entry.scope.get("sector", ""))),
        "category": entry.scope.get("category"),
        "dimensions": canonical(further) if further else None,
        "from_estimate_id": entry.from_estimate_id,
    }
