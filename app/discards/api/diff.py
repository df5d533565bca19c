"""Why a number changed."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from discards.api.histories import histories
from discards.api.selection import implied_columns, stored_values
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.diff import Change, compare
from discards.ledger.audit.releases import CURRENT, released_run_ids
from discards.ledger.runs.history import History, require_scenario
from discards.ledger.runs.records import Estimate, Run
from discards.outputs.listing import Listing
from discards.store.database import DatabasePath, open_database
from discards.store.result_table import Table

_DIFF_COLUMNS = (
    *("fishery", "estimator", "year", "old", "new", "method", "area", "sector", "category"),
    *("quantity", "unit", "old_id", "new_id", "old_value", "new_value", "change", "cause", "share"),
    *("old_se", "new_se", "dimensions", "species"),
)


@tabular
def diff(
    estimator: str | None = None,
    *,
    fishery: str | None = None,
    year: int | None = None,
    area: str | None = None,
    sector: str | None = None,
    category: str | None = None,
    quantity: str | None = None,
    method: str | None = None,
    scenario: str = BASE,
    versions: tuple[int, int] | None = None,
    scenarios: tuple[str, str] | None = None,
    releases: tuple[str, str] | None = None,
    species: str | None = None,
    where: Mapping[str, str] | None = None,
    db: DatabasePath = None,
) -> Table:
    """Compare two versions (by default the last two), two scenarios, or two releases.

    There is a row for each estimate that moved and each ``cause``; an estimate's ``share`` column
    sums to its ``change``. An input that differs has a row with no quantity. The release
    ``"current"`` is the current estimates.
    """
    if sum(pair is not None for pair in (versions, scenarios, releases)) > 1:
        raise DiscardsError("Compare versions, scenarios or releases: only one of these.")
    records: list[dict[str, Any]] = []
    pairs = 0
    with open_database(db) as database:
        filters = {"area": area, "sector": sector, "category": category, "method": method}
        filters |= {"fishery": fishery, "estimator": estimator, "quantity": quantity}
        wanted = stored_values(database, where, species=species, **filters)
        wanted = {name: wanted[name] for name in wanted.keys() - {"fishery", "estimator"}}
        chosen = histories(database, fishery)
        for name in scenarios or [scenario]:
            require_scenario(name, chosen)
        for history in chosen:
            for old, new, labels in _pairs(history, scenario, versions, scenarios, releases):
                run = new or old
                if (
                    run is None
                    or estimator not in (None, run.estimator)
                    or year not in (None, run.year)
                ):
                    continue
                pairs += 1
                own = history.fishery.species
                inputs, changes = compare(history, old, new, partial(_is_wanted, wanted, own))
                head = {"fishery": history.fishery.code, "estimator": run.estimator}
                head_row = {**head, "year": run.year, "old": labels[0], "new": labels[1]}
                records += [head_row | {"cause": str(text)} for text in inputs]
                records += [
                    head_row | row for change in changes for row in _change_rows(change, own)
                ]
        implied = implied_columns(database, {row["fishery"] for row in records})
    table = Listing.of(_DIFF_COLUMNS, records)
    table.implied = implied
    if not pairs:
        table.messages.append(
            "There are no two versions to compare. `discards history` lists them."
        )
    elif not records:
        table.messages.append("Nothing differs.")
    return table


def _pairs(
    history: History,
    scenario: str,
    versions: tuple[int, int] | None,
    scenarios: tuple[str, str] | None,
    releases: tuple[str, str] | None,
) -> Iterator[tuple[Run | None, Run | None, list[str]]]:
    numbered = [run for run in history.runs if run.has_estimates and run.scenario == scenario]
    sides: list[dict[Any, Run]]
    if scenarios is not None:
        sides, titles = [history.snapshot(name).runs for name in scenarios], list(scenarios)
        if not set(scenarios) <= set(history.scenarios):
            return
    elif releases is not None:
        sides, titles = [_released(history, name) for name in releases], list(releases)
        if CURRENT in releases:
            # A release of one year says nothing of the others.
            years = {key[1] for key in sides[1 - releases.index(CURRENT)]}
            sides = [{key: run for key, run in side.items() if key[1] in years} for side in sides]
    else:
        latest = {(run.estimator, run.year): run.version or 0 for run in numbered}
        sides, titles = [{}, {}], ["", ""]
        for run in numbered:
            key = (run.estimator, run.year)
            for side, version in zip(
                sides, versions or (latest[key] - 1, latest[key]), strict=True
            ):
                side.update({key: run} if run.version == version else {})
        sides = [{key: side[key] for key in sides[0] if key in sides[1]} for side in sides]
    for key in sides[0] | sides[1]:
        old, new = (r if (r := side.get(key)) and r.has_estimates else None for side in sides)
        labels = [
            f"{title} {f'version {run.version}' if run else 'no version'}".strip()
            for title, run in zip(titles, (old, new), strict=True)
        ]
        yield old, new, labels


def _released(history: History, name: str) -> dict[Any, Run]:
    if name == CURRENT:
        return history.snapshot().runs
    stored_values(history.database, release=name)
    frozen = released_run_ids(history.database, name)
    return {(run.estimator, run.year): run for run in history.runs if run.run_id in frozen}


def _field(estimate: Estimate, name: str, species: str) -> Any:
    """As the views give it: there, a fishery's one species is named."""
    if name == "species":
        return estimate.species or species
    return estimate.dimensions_text if name == "dimensions" else getattr(estimate, name)


def _is_wanted(wanted: Mapping[str, Sequence[Any]], species: str, estimate: Estimate) -> bool:
    return all(_field(estimate, name, species) in values for name, values in wanted.items())


def _change_rows(change: Change, species: str) -> list[dict[str, Any]]:
    names = ("method", "area", "sector", "category", "quantity", "unit", "dimensions", "species")
    row = {name: _field(change.estimate, name, species) for name in names}
    for side, estimate in (("old", change.before), ("new", change.after)):
        if estimate is not None:
            row[f"{side}_id"], row[f"{side}_se"] = estimate.estimate_id, estimate.se
            row[f"{side}_value"] = estimate.value
    if change.before and change.after:
        row["change"] = change.after.value - change.before.value
    return [row | {"cause": str(cause), "share": share} for cause, share in change.shares] or [row]
