"""What an input bears on: how far it can move an estimate, and all that rests on it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from discards.api.estimating import histories
from discards.api.selection import conditions
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.ledger.scopes import scope_text
from discards.ledger.sensitivity import Sensitivity
from discards.store.database import Database, DatabasePath, open_database
from discards.store.result_table import Table
from discards.wording import counted, number_text


@tabular
def sensitivity(
    estimate_id: int,
    *,
    assumption: str | int | None = None,
    values: Sequence[float | str] | None = None,
    percent: float = 10,
    db: DatabasePath = None,
) -> Table:
    """Vary one assumption (a name or id) over ``values``, or each by ± ``percent``.

    The largest effects on the estimate come first. Nothing is stored.
    """
    if values is not None and assumption is None:
        raise DiscardsError("Say which assumption takes these values, with --assumption.")
    with open_database(db) as database:
        found = database.rows("FROM estimate_details WHERE estimate_id = ?", [estimate_id])
        if not found:
            raise DiscardsError(f"There is no estimate {estimate_id}. `discards show` gives ids.")
        [history] = histories(database, found[0]["fishery"])
        [run] = [run for run in history.runs if run.run_id == found[0]["run_id"]]
        [estimate] = [one for one in run.estimates if one.estimate_id == estimate_id]
        study = Sensitivity(history, run, estimate)
        if study.baseline is None:
            raise DiscardsError(
                f"This release's methods no longer give estimate {estimate_id}. Run "
                "`discards estimate`, and take the id of its current version."
            )
        if values is None or assumption is None:
            trials = study.by_percent(percent, assumption)
        else:
            trials = study.over_values(assumption, values)
    baseline = study.baseline
    records: list[dict[str, Any]] = []
    for entry, tried, result, note in trials:
        change = None if result is None else result - baseline
        records.append(
            {
                "assumption_id": entry.assumption_id,
                "name": entry.name,
                "scope": scope_text(entry.scope),
                "assumed": entry.stated,
                "tried": tried,
                "value": result,
                "change": change,
                "change_percent": 100 * change / abs(baseline)
                if change is not None and baseline
                else None,
                "note": note,
            }
        )
    records.sort(key=lambda row: 1 if row["change"] is None else -abs(row["change"]))
    table = Table.of(list(records[0]) if records else [], records)
    stands_at = f"{number_text(baseline)} {estimate.unit}"
    table.messages.append(f"{run.label}: {estimate.label} is {stands_at}. Nothing was stored.")
    return table


@tabular
def dependents(
    *,
    assumption: str | int | None = None,
    file: str | Path | None = None,
    load: int | None = None,
    fishery: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """The estimates of every version, and the releases, that rest on one input.

    ``assumption`` is a name or an id. ``file`` is a loaded file's name or SHA-256.
    """
    if sum(given is not None for given in (assumption, file, load)) != 1:
        raise DiscardsError("Give one of --assumption, --file and --load.")
    with open_database(db) as database:
        column, ids = _input_ids(database, assumption, file, load)
        where, parameters = conditions(database, fishery=fishery)
        table = database.table(
            f"""
            SELECT DISTINCT * EXCLUDE (assumption_id, assumption, load_id, file_name, sha256)
            FROM dependents WHERE {where} AND {column} IN (SELECT unnest(?::BIGINT[]))
            ORDER BY estimate_id
            """,
            [*parameters, ids],
        )
        rows = table.records()
        releases = database.column(
            """
            SELECT DISTINCT release FROM release_estimates
            WHERE estimate_id IN (SELECT unnest(?::BIGINT[])) ORDER BY 1
            """,
            [[row["estimate_id"] for row in rows]],
        )
    current = sum(row["is_current"] for row in rows)
    table.messages.append(
        f"Resting on it: {counted(len(rows), 'estimate')} ({current:,} current), and "
        + (f"the releases {', '.join(releases)}." if releases else "no release.")
    )
    return table


def _input_ids(
    database: Database, assumption: str | int | None, file: str | Path | None, load: int | None
) -> tuple[str, list[int]]:
    if assumption is not None:
        column, what = "assumption_id", f"assumption {assumption}. `discards assumptions --all`"
        sql = "SELECT assumption_id FROM assumptions WHERE ? IN (name, assumption_id::VARCHAR)"
        ids = database.column(sql, [str(assumption)])
    elif file is not None:
        column, what = "load_id", f"loaded file {file}. `discards loads`"
        sql = "SELECT load_id FROM loads WHERE ? IN (file_name, sha256)"
        ids = database.column(sql, [Path(file).name])
    else:
        column, what = "load_id", f"load {load}. `discards loads`"
        ids = database.column("SELECT load_id FROM loads WHERE load_id = ?", [load])
    if not ids:
        raise DiscardsError(f"There is no {what} lists them.")
    return column, ids
