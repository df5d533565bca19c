"""The data behind the reported results: what they cover, and the files they came from."""

import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC

from discards.grouping import grouped
from discards.outputs.names import capitalized, listed
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Grid, Text
from discards.outputs.report.phrasing import WITHHELD, years_text
from discards.outputs.report.topics.crab import observer_coverage
from discards.outputs.stored import inputs
from discards.store.database import Row
from discards.store.kinds import kind_named

_CODE_LISTS = ("areas", "ports", "port-aliases")


def loads_behind(basis: Basis) -> list[Row]:
    """The loads that the results rest on. With no results, those that are waiting."""
    load_ids = list(basis.read.load_ids)
    if not basis.results:
        waiting = [part for part in basis.snapshot.slices if basis.covers(part.year)]
        load_ids = [part.load_id for part in waiting if kind_named(part.kind).readable]
    return inputs.loads(basis.database, set(load_ids))


def coverage(basis: Basis, loads: Sequence[Row]) -> list[Grid]:
    if not loads:
        return []
    kinds: list[list[Text]] = [
        _kind_row(basis, kind, own)
        for kind, own in grouped(_slices(basis, loads), lambda part: part["kind"]).items()
        if kind not in _CODE_LISTS
    ]
    headings = ["Data", "Years", "Holding", "Rows"]
    grids = [Grid("What the data cover", headings, kinds, 3)] if kinds else []
    set_aside = inputs.rows_set_aside(basis.database, [load["load_id"] for load in loads])
    reasons = grouped(set_aside, lambda row: row["load_id"])
    files = [_file_row(basis, load, reasons.get(load["load_id"], [])) for load in loads]
    is_named = any(load["kind"] not in basis.discretion.kinds for load in loads)
    caption = "The long code is the file's SHA-256, which identifies its contents." * is_named
    columns = ["File", "Loaded", "Rows read", "Set aside"]
    return [*grids, *_observed(basis), Grid("Files", columns, files, 1, caption)]


def _observed(basis: Basis) -> list[Grid]:
    if not basis.is_mixed:
        return observer_coverage(basis)
    return [
        replace(grid, title=f"{grid.title}: {species}")
        for species, own in basis.by_species().items()
        for grid in observer_coverage(own)
    ]


def _slices(basis: Basis, loads: Sequence[Row]) -> list[Row]:
    """As they stood when the versions were made, so a file replaced since is still described."""
    runs = {run.event_id: run for run in basis.runs if run.has_estimates}
    snapshots = [basis.history.snapshot_of(run) for run in runs.values()]
    load_ids = {load["load_id"] for load in loads}
    newest: dict[tuple[str, str], list[int]] = {}
    for snapshot in snapshots or [basis.snapshot]:
        used = [p for p in snapshot.slices if p.load_id in load_ids and basis.covers(p.year)]
        for key, parts in grouped(used, lambda part: (part.kind, part.slice_key)).items():
            ids = [part.slice_id for part in parts]
            newest[key] = max(newest.get(key, ids), ids)
    return inputs.slices(basis.database, [one for ids in newest.values() for one in ids])


def _kind_row(basis: Basis, kind: str, slices: Sequence[Row]) -> list[Text]:
    names = grouped(
        (
            (name, str(value))
            for part in slices
            for name, value in json.loads(part["slice_key"]).items()
            if name != "year" and value is not None
        ),
        lambda pair: pair[0],
    )
    holding: Text = [
        Aside(f"{capitalized(name)}: {listed(sorted(value for _, value in pairs), 20)}")
        for name, pairs in names.items()
    ]
    years = years_text(part["year"] for part in slices)
    rows = f"{sum(part['row_count'] for part in slices):,}"
    title = capitalized(kind.replace("-", " "))
    return [[title], [years], holding, [WITHHELD if kind in basis.discretion.kinds else rows]]


def _file_row(basis: Basis, load: Row, reasons: Sequence[Row]) -> list[Text]:
    date = [f"{load['recorded_at'].astimezone(UTC):%Y-%m-%d}"]
    if load["kind"] in basis.discretion.kinds:
        return [[f"{load['kind']}, load {load['load_id']}"], date, [WITHHELD], [WITHHELD]]
    set_aside = "; ".join(f"{row['reason']} ({row['row_count']:,})" for row in reasons)
    details = [load["note"], set_aside and f"Set aside: {set_aside}."]
    name: Text = [
        basis.discretion.text(load["file_name"]),
        *(Aside(basis.discretion.text(detail)) for detail in details if detail),
        Aside(load["sha256"]),
    ]
    return [name, date, [f"{load['rows_read']:,}"], [f"{load['rows_set_aside']:,}"]]
