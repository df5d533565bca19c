"""Estimates as files for other programs."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from os import PathLike
from pathlib import Path

from discards import __version__
from discards.api.histories import histories
from discards.api.selection import stored_values
from discards.api.staleness import stale_warnings
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.releases import chain_digest
from discards.ledger.runs.collector import collector_paused
from discards.ledger.runs.history import History, require_scenario
from discards.outputs import stock_synthesis
from discards.outputs.assessment_table import QUANTITIES, assessment_table
from discards.outputs.export_files import (
    STOCK_SYNTHESIS,
    WORKBOOK,
    format_of,
    write_tables,
)
from discards.outputs.export_tables import Selection
from discards.outputs.targets import check_target, write_files
from discards.store.database import DatabasePath, database_path, open_database
from discards.store.result_table import Table
from discards.wording import counted, did_you_mean

_TABLES = ("estimates", "assumptions", "sources", "assessment", "notes")


@tabular
@collector_paused()
def export(
    output: str | PathLike[str],
    *,
    table: str | None = None,
    quantity: str | None = None,
    fishery: str | None = None,
    year: int | None = None,
    species: str | None = None,
    scenario: str = BASE,
    release: str | None = None,
    public: bool = False,
    format: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """Write a table to a .csv, .json, .parquet, .xlsx or .ss file, and return its rows.

    ``table`` is estimates, assumptions, sources, assessment or notes. Without it a workbook gets
    all five and any other file the estimates. ``quantity`` is that of the assessment table.
    ``public`` withholds what rests on fewer than three vessels. ``format`` is excel-csv for a CSV
    that Excel reads, or stock-synthesis; otherwise the name gives it.
    """
    target = Path(output).expanduser()
    check_target(target, database_path(db))
    format = format_of(target, format)
    names = _table_names(table, quantity, format)
    if release is not None and scenario != BASE:
        raise DiscardsError("A release holds the base scenario only. Give --release or --scenario.")
    with open_database(db) as database:
        wanted = stored_values(
            database,
            fishery=fishery,
            year=year,
            species=species,
            scenario=scenario,
            release=release,
        )
        chosen = histories(database, fishery)
        require_scenario(scenario, chosen)
        filters = {name: values[0] for name, values in wanted.items()}
        selection = Selection(database, filters, wanted.get("species"), public=public)
        if not selection.estimates:
            raise DiscardsError(
                "No estimates match, so nothing was written. Check the filters; `discards "
                "estimate` makes estimates and says what it lacks."
            )
        assessment = cache(partial(_assessment, selection, chosen, len(names) < len(_TABLES)))
        makers: dict[str, Callable[[], Table]] = {
            "estimates": selection.estimate_table,
            "assumptions": selection.assumption_table,
            "sources": selection.source_table,
            "assessment": partial(assessment, quantity),
        }
        if format == STOCK_SYNTHESIS:
            text, rows = stock_synthesis.blocks(assessment, quantity)
            tables = {"assessment": rows}
        else:
            tables = {name: makers[name]() for name in names if name in makers}
        messages = [message for made in tables.values() for message in made.messages]
        for history in chosen:
            if release is None and scenario in history.scenarios:
                messages += stale_warnings(history, scenario, lambda when: year in (None, when))
        messages += selection.review.messages if selection.review else []
        if "notes" in names or format == STOCK_SYNTHESIS:
            covered = ", ".join(f"{name} {value}" for name, value in filters.items())
            origin = f"Exported by discards {__version__} for {covered}."
            origin += f" The ledger's digest is {chain_digest(database, release)}."
        if "notes" in names:
            tables["notes"] = selection.note_table([f"{origin} Times are in UTC.", *messages])
        if format == STOCK_SYNTHESIS:
            text = stock_synthesis.with_notes(text, [origin, *messages])
            write_files({target: text.encode()}, database.path)
        else:
            write_tables(database, target, format, tables)
    sizes = ", ".join(f"{name} ({counted(len(made.rows), 'row')})" for name, made in tables.items())
    first = tables[names[0]]
    return Table(first.columns, first.rows, [f"Wrote {target}: {sizes}.", *messages])


def _assessment(
    selection: Selection, chosen: Sequence[History], is_needed: bool, quantity: str | None
) -> Table:
    table = assessment_table(selection, chosen, quantity)
    if is_needed and not table.rows:
        raise DiscardsError(
            "These estimates hold no year's discards, so there is no assessment table and nothing "
            "was written. `discards status` says what each season lacks."
        )
    return table


def _table_names(table: str | None, quantity: str | None, format: str) -> list[str]:
    for what, given, known in (("table", table, _TABLES), ("quantity", quantity, QUANTITIES)):
        if given is not None and given not in known:
            raise DiscardsError(f'An export has no {what} "{given}".{did_you_mean(given, known)}')
    names = [table or "estimates"]
    if format == STOCK_SYNTHESIS:
        if table not in (None, "assessment"):
            raise DiscardsError("Only the assessment table comes as Stock Synthesis blocks.")
        names = ["assessment"]
    elif format == WORKBOOK:
        names = list(dict.fromkeys([table, "notes"] if table else _TABLES))
    if quantity is not None and "assessment" not in names:
        raise DiscardsError("--quantity is for the assessment table. Add --table assessment.")
    return names
