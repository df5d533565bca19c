"""Running estimators on a snapshot. Nothing here is stored."""

from collections.abc import Iterable
from itertools import product

from discards.ledger.assumptions.scopes import covers_year
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.collector import collector_paused
from discards.ledger.runs.fact_reader import Work
from discards.ledger.runs.flags import YEAR_INCOMPLETE
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Gap, Run, fingerprint_of
from discards.ledger.runs.snapshot import RunKey, Snapshot
from discards.store.kinds import kind_named


def years_with_data(snapshot: Snapshot, estimator: Estimator) -> set[int | None]:
    years = {part.year for name in estimator.runs_on for part in snapshot.slices_of(name)}
    if leading := [entry for name in estimator.runs_on for entry in snapshot.entries_of(name)]:
        # With no data to set the years, any of its assumptions may name one.
        named: set[int | None] = set()
        for entry in (e for a in estimator.assumptions for e in snapshot.entries_of(a.name)):
            first, last = entry.first_year or entry.last_year, entry.last_year or entry.first_year
            named.update(range(first, last + 1) if first and last else [None])
        years.update(year for year in named if any(covers_year(e, year) for e in leading))
    return years if estimator.yearly or not years else {None}


def run_keys(
    snapshot: Snapshot, names: Iterable[str], years: list[int] | None = None
) -> list[RunKey]:
    """What there is to keep up to date: years with data, and results whose data are gone."""
    keys: list[RunKey] = []
    for name in names:
        found = years_with_data(snapshot, snapshot.catalog.estimators[name])
        found.update(
            year
            for (estimator, year), run in snapshot.runs.items()
            if estimator == name and (run.has_estimates or run.inputs)
        )
        keys += [
            (name, year)
            for year in sorted(found, key=lambda year: year or 0)
            if years is None or year in years
        ]
    return keys


@collector_paused()
def compute(snapshot: Snapshot, key: RunKey) -> Run:
    estimator, year = snapshot.catalog.estimators[key[0]], key[1]
    work = Work(snapshot, estimator, year)
    if year in years_with_data(snapshot, estimator):
        root = Reader(work)
        for species in _species(root, work):
            with root.attempt(species=species) as reader:
                estimator.run(reader)
        _mark_gaps(work)
    inputs = [read for read, _ in work.answers.values()]
    return Run(
        estimator.name,
        year,
        snapshot.scenario,
        estimator.revision,
        fingerprint_of(estimator.revision, inputs),
        bool(work.estimates),
        lambda: inputs,
        lambda: list(work.estimates.values()),
        lambda: list(work.notes),
        gaps=list(work.gaps),
    )


def _species(reader: Reader, work: Work) -> list[str | None]:
    """In a mixed fishery, an estimator runs once for each species that it has something for."""
    estimator = work.estimator
    if not work.snapshot.is_mixed or estimator.takes_all_species:
        return [None]
    if work.snapshot.only_species:
        return [work.snapshot.only_species]
    found: set[str | None] = set()
    for name in estimator.runs_on:
        if name in work.snapshot.catalog.assumptions:
            found.update(scope.get("species") for scope in reader.scopes(name))
        elif kind_named(name).has_species:
            found.update(species for (species,) in reader.strata(name, "species"))
    return [*sorted(filter(None, found))] or [None]


def _mark_gaps(work: Work) -> None:
    """Flag the year's figures of each species and method that has a gap."""
    counted = [one for one in work.estimates.values() if one.annual]
    if counted and not work.estimator.takes_all_species:
        with_figures = {one.species for one in counted} | {gap.species for gap in work.gaps}
        for species in _species(Reader(work), work):
            if species not in with_figures:
                work.gaps[Gap(species, None, None, "The species has no estimate.")] = None
    if incomplete := {(gap.species, gap.method) for gap in work.gaps}:
        quantities = {one.quantity for one in counted}
        for one in work.estimates.values():
            is_of_year = one.annual or (one.is_total and one.quantity in quantities)
            if is_of_year and not incomplete.isdisjoint(
                product((None, one.species), (None, one.method))
            ):
                one.flags = tuple(sorted({*one.flags, str(YEAR_INCOMPLETE)}))


def is_stale(snapshot: Snapshot, key: RunKey) -> bool:
    run, estimator = snapshot.runs.get(key), snapshot.catalog.estimators[key[0]]
    return (
        run is None
        or run.revision != estimator.revision
        or bool(run.inputs) != (key[1] in years_with_data(snapshot, estimator))
        or any(snapshot.has_changed(read) for read in run.inputs)
    )


class Refresher:
    """Brings a snapshot's runs up to date. Reading an upstream result first refreshes it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.new_runs: list[Run] = []
        self._seen: set[RunKey] = set()
        snapshot.before_reading = self._refresh_upstream

    def refresh(self, key: RunKey) -> Run:
        if key not in self._seen:
            self._seen.add(key)
            if is_stale(self.snapshot, key):
                self.snapshot.runs[key] = compute(self.snapshot, key)
                self.new_runs.append(self.snapshot.runs[key])
        return self.snapshot.runs[key]

    def _refresh_upstream(self, estimator: str, years: list[int] | None) -> None:
        if estimator in self.snapshot.catalog.estimators:
            for key in run_keys(self.snapshot, [estimator], years):
                self.refresh(key)
