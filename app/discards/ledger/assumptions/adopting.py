"""What an adopted estimate is of, held against what its assumption covers."""

import json

import sqlalchemy as sa

from discards.ledger.assumptions.declaration import Assumption
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import (
    SCOPE_COLUMNS,
    Parents,
    contains,
    scope_options,
    scope_text,
)
from discards.store.database import Database, Row
from discards.store.fisheries import Codes, find_fishery
from discards.store.views import estimate_history
from discards.wording import dimensions_text

_NAMING = ("fishery", "estimator", "year", *SCOPE_COLUMNS, "dimensions", "quantity")


def estimate_labels(database: Database, estimate_id: int) -> Row:
    labels = sa.select(*estimate_history.c[_NAMING])
    [row] = database.rows(labels.where(estimate_history.c.estimate_id == estimate_id))
    return row


def species_of(database: Database, estimate: Row) -> str | None:
    """None if the estimate is of all the species of a mixed fishery."""
    fishery = find_fishery(database, estimate["fishery"])
    return estimate["species"] if fishery.is_mixed else fishery.species


def what_it_rests_on(entry: Assumed, estimate: Row) -> str:
    """Said back to the user, because a neighbouring id is an easy slip."""
    further = dimensions_text(estimate["dimensions"], estimate["category"])
    label = " ".join(str(part) for part in (estimate | {"dimensions": further}).values() if part)
    return f"It rests on estimate {entry.from_estimate_id}: {label}."


def where_it_spreads(
    entry: Assumed, estimate: Row, declared: Assumption, codes: Codes, parents: Parents
) -> list[str]:
    """A warning, if one part's estimate serves for others that nobody has named."""
    labels = estimate | json.loads(estimate["dimensions"] or "{}")
    narrower = {}
    for dimension in declared.scope:
        name, own = dimension.name, labels.get(dimension.name)
        known = dimension.choices or codes.of(dimension.code_list or name)
        others = (one for one in known if not contains({name: own}, {name: one}, parents))
        if name not in entry.scope and own in known and any(others):
            narrower[name] = own
    if not narrower:
        return []
    return [
        f"Warning: estimate {entry.from_estimate_id} is of {scope_text(narrower)} only, and this "
        f"applies to every {' and '.join(narrower)}. If it should not, withdraw it and state it "
        f"again with {' '.join(scope_options(narrower))}."
    ]
