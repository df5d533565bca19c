"""Storing runs as versions, with their estimates, errors and lineage."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from operator import attrgetter
from typing import Any

from discards.grouping import grouped
from discards.ledger.runs.collector import collector_paused
from discards.ledger.runs.history import History
from discards.ledger.runs.intervals import interval_of
from discards.ledger.runs.operands import total_of
from discards.ledger.runs.records import FileRows, Input, Note, Run
from discards.ledger.runs.run_digest import FORM, PARTS, Columns, digest_of_parts
from discards.ledger.runs.sources import Source, Term
from discards.ledger.runs.vessels import Vessels
from discards.store import tables
from discards.store.fisheries import Codes
from discards.version import VERSION

_NUMBERED = (tables.runs, tables.estimates, tables.inputs, tables.error_sources, tables.error_terms)


@collector_paused()
def store_runs(history: History, runs: Sequence[Run]) -> None:
    """Number and store new runs, which come upstream first. Call inside a transaction."""
    if not runs:
        return
    database = history.database
    codes = history.codes
    vessels = Vessels(database, (read for run in runs for read in run.inputs))
    first_event = database.record_events("estimate", count=len(runs))
    ids: dict[str, Iterator[int]] = {one.name: count(database.next_id(one)) for one in _NUMBERED}
    last_version = {(r.estimator, r.year, r.scenario): r.version for r in history.runs if r.version}
    stored: dict[str, Columns] = {table.name: {} for table in PARTS}
    for event_id, run in enumerate(runs, first_event):
        run.run_id, run.event_id = next(ids["runs"]), event_id
        if run.has_estimates:
            run.version = (last_version.get((run.estimator, run.year, run.scenario)) or 0) + 1
        for estimate in run.estimates:
            estimate.estimate_id = next(ids["estimates"])
        input_ids = {read: next(ids["inputs"]) for read in run.inputs}
        parts = _run(run, codes) | _lineage(run, input_ids) | _errors(run, ids)
        parts |= {"estimates": _estimates(run, codes), "annual_errors": _annual_errors(run, codes)}
        cited = {read for estimate in run.estimates for read in estimate.inputs}
        reads = {key: read for read, key in input_ids.items() if read in cited}
        parts["input_vessels"] = vessels.columns(reads)
        parts["runs"]["results_digest"] = [digest_of_parts(parts)]
        for table, columns in parts.items():
            for name, values in columns.items():
                stored[table].setdefault(name, []).extend(values)
    for one in PARTS:
        if any(stored[one.name].values()):
            database.insert_columns(one, stored[one.name])


def _columns(names: str, rows: Iterable[Sequence[Any]]) -> Columns:
    listed = names.split()
    cells = list(zip(*rows, strict=True)) or [()] * len(listed)
    return {name: list(values) for name, values in zip(listed, cells, strict=True)}


def _attributes(names: str, things: Sequence[Any]) -> Columns:
    return {name: list(map(attrgetter(name), things)) for name in names.split()}


def _strata(things: Sequence[Any], codes: Codes) -> Columns:
    return {
        f"{name}_id": [code and codes.ids[name, code] for code in map(attrgetter(name), things)]
        for name in ("species", "area", "sector")
    }


def _run(run: Run, codes: Codes) -> dict[str, Columns]:
    own = _attributes("run_id event_id estimator year scenario version revision fingerprint", [run])
    own["fishery_id"] = [codes.fishery.fishery_id]
    notes = [(run.run_id, at, *note) for at, note in enumerate(run.notes)]
    gaps = [
        (run.run_id, at, gap.reason, gap.method, gap.dimensions) for at, gap in enumerate(run.gaps)
    ]
    return {
        "runs": own | {"software": [VERSION], "digest_form": [FORM]},
        "run_notes": _columns(f"run_id position {' '.join(Note._fields)}", notes),
        "run_gaps": _columns("run_id position reason method dimensions", gaps)
        | _strata(run.gaps, codes),
    }


def _estimates(run: Run, codes: Codes) -> Columns:
    made = run.estimates
    own = "estimate_id method category quantity value unit se lower upper formula is_arithmetic"
    return {
        **_attributes(f"{own} lacks_error vessels", made),
        **_strata(made, codes),
        "run_id": [run.run_id] * len(made),
        "dimensions": [one.dimensions_text for one in made],
        "flags": [", ".join(one.flags) or None for one in made],
        "is_total": [bool(one.is_total) for one in made],
        "annual_column": [one.annual for one in made],
        "least": [one.least if math.isfinite(one.least) else None for one in made],
        "most": [one.most if math.isfinite(one.most) else None for one in made],
    }


def _lineage(run: Run, ids: dict[Input, int]) -> dict[str, Columns]:
    reads = [(key, run.run_id, *read.request) for read, key in ids.items()]
    files = [(key, *file) for read, key in ids.items() for file in read.files]
    upstream = [(key, one.estimate_id) for read, key in ids.items() for one in read.estimates]
    links = [(one.estimate_id, ids[read]) for one in run.estimates for read in one.inputs]
    operands = [
        (one.estimate_id, at, name, value, assumption_id, made and made.estimate_id)
        for one in run.estimates
        for at, (name, value, assumption_id, made) in enumerate(one.operands)
    ]
    return {
        "inputs": _columns("input_id run_id type name request", reads)
        | _attributes("digest slices_digest assumption_id default_value", list(ids)),
        "input_files": _columns(f"input_id {' '.join(FileRows._fields)}", files),
        "input_estimates": _columns("input_id estimate_id", sorted(upstream)),
        "estimate_inputs": _columns("estimate_id input_id", sorted(links)),
        "operands": _columns("estimate_id position name value assumption_id upstream_id", operands),
    }


def _errors(run: Run, ids: dict[str, Iterator[int]]) -> dict[str, Columns]:
    """A term is stored once, by the first run that has it; later ones refer to it."""
    terms: list[Term] = []
    sources: list[Source] = []
    links = []
    for estimate in run.estimates:
        for term, factor in (estimate.terms or {}).items():
            if term.term_id is None:
                term.term_id = next(ids["error_terms"])
                terms.append(term)
                if term.source.source_id is None:
                    term.source.source_id = next(ids["error_sources"])
                    sources.append(term.source)
            links.append((estimate.estimate_id, term.term_id, factor))
    return {
        "error_sources": _attributes("source_id name label units degrees sample", sources)
        | {"run_id": [run.run_id] * len(sources)},
        "error_terms": _attributes("term_id deviations", terms)
        | _columns("reach_down reach_up", [term.reach or (None, None) for term in terms])
        | {"run_id": [run.run_id] * len(terms), "source_id": [t.source.source_id for t in terms]},
        "estimate_errors": _columns("estimate_id term_id factor", sorted(links)),
    }


def _annual_errors(run: Run, codes: Codes) -> Columns:
    counted = (one for one in run.estimates if one.annual)
    rows = grouped(counted, attrgetter("method", "species", "area", "sector", "annual"))
    sums = [parts for parts in rows.values() if len(parts) > 1]
    errors = [
        (run.run_id, at, parts[0].method, parts[0].annual, *interval_of(total_of(parts))[:3])
        for at, parts in enumerate(sums)
    ]
    names = "run_id position method annual_column se lower upper"
    return _columns(names, errors) | _strata([parts[0] for parts in sums], codes)
