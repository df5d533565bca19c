"""How an estimate was made."""

from collections.abc import Iterator
from typing import Any, Unpack

from discards.api.choosing import chosen_estimate
from discards.api.selection import Filters
from discards.api.tabular import tabular
from discards.grouping import grouped
from discards.ledger.audit.explain import Explainer, Node
from discards.ledger.audit.lineage import Lineage
from discards.ledger.runs.history import entry_of
from discards.ledger.runs.intervals import variance_shares
from discards.ledger.runs.records import split_flags
from discards.ledger.runs.stored_errors import StoredErrors
from discards.outputs.flags import declaration, gravest_first, in_words
from discards.outputs.remedies import remedies_from
from discards.store.database import Database, DatabasePath, Row, open_database
from discards.store.result_table import Table

_MOST_LISTED = 8


@tabular
def explain(
    estimate_id: int | None = None,
    *,
    depth: int | None = None,
    overall: bool = False,
    brief: bool = False,
    db: DatabasePath = None,
    **filters: Unpack[Filters],
) -> Table:
    """The tree behind an estimate, one row a line: formula, errors, assumptions, files, upstream.

    Give its id, or the filters of ``show``; of several that match, ``overall`` takes the one that
    is split the least. ``brief`` keeps only the largest parts of a total that has many.
    ``level`` is the indentation, and ``id`` that of the estimate, assumption or load.
    """
    with open_database(db) as database:
        estimate_id = chosen_estimate(database, estimate_id, filters, overall)
        explainer = Explainer(database, [estimate_id], depth, brief=brief)
        tree, row = explainer.tree(estimate_id), explainer.lineage.estimates[estimate_id]
        told = _flag_nodes(row, explainer.lineage, brief) + _share_nodes(database, row, brief)
    details = sum(node.type == "detail" for node in tree.children)
    tree.children[details:details] = told
    return Table(["level", "type", "text", "value", "id"], list(_rows(tree, 0)))


def _flag_nodes(row: Row, lineage: Lineage, brief: bool) -> list[Node]:
    """Each flag's sentence, and under it the commands that would clear it."""
    entries = [
        entry_of(one) for one in lineage.assumptions.values() if one["fishery"] == row["fishery"]
    ]
    families = grouped(gravest_first(split_flags(row["flags"])), declaration)
    nodes = []
    for codes in families.values():
        commands = [Node("remedy", one) for one in remedies_from(codes, row["fishery"], entries)]
        if brief and len(commands) > _MOST_LISTED + 1:
            more = len(commands) - _MOST_LISTED
            commands[_MOST_LISTED:] = [Node("detail", f"and {more:,} more; --all lists them")]
        nodes.append(Node("flag", " ".join(in_words(codes)), commands))
    return nodes


def _share_nodes(database: Database, row: Row, brief: bool) -> list[Node]:
    if not row["se"]:
        return []
    number = StoredErrors(database).number(row["estimate_id"])
    # A version that stored no sources has only its own standard error to go by.
    if any(term.term_id is None for term in number.terms):
        return []
    shares = variance_shares(number)
    if brief and len(shares) > _MOST_LISTED + 1:
        rest = shares[_MOST_LISTED:]
        shares[_MOST_LISTED:] = [(f"{len(rest):,} other sources", sum(s for _, s in rest))]
    nodes = [Node("share", f"{share:.1%} {label}", value=share) for label, share in shares]
    return [Node("variance", "shares of the variance", nodes)] if nodes else []


def _rows(node: Node, level: int) -> Iterator[tuple[Any, ...]]:
    yield level, node.type, node.text, node.value, node.reference
    for child in node.children:
        yield from _rows(child, level + 1)
