"""One fishery's inputs at one moment, in one scenario, and the answers they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from discards.grouping import grouped
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import Parents, covers_year, resolve, stated_text
from discards.ledger.digests import canonical, digest_of
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Catalog
from discards.ledger.runs.facts import Expressions, Facts, slices_digest
from discards.ledger.runs.records import Estimate, Input, Request, Run, Slice, matches
from discards.ledger.runs.respellings import Respellings
from discards.ledger.runs.stored_errors import StoredErrors

RunKey = tuple[str, int | None]
"""An estimator and a year."""

BeforeReading = Callable[[str, list[int] | None], None]
"""Called with an upstream estimator and its years, before its results are read."""


@dataclass
class Snapshot:
    catalog: Catalog
    facts: Facts
    errors: StoredErrors
    fishery: str
    species: str
    is_mixed: bool
    weight_unit: str
    scenario: str
    slices: Sequence[Slice]
    entries: Sequence[Assumed]
    runs: dict[RunKey, Run]
    """The latest run of each estimator and year."""
    before_reading: BeforeReading | None = None
    only_species: str | None = None
    """For a trial that is never stored, the one species that it is about."""

    @cached_property
    def parents(self) -> Parents:
        request = Request("rows", "areas", canonical({"years": None, "where": {}}))
        return {row["area"]: row["parent"] for row in self.answer(request)[1].records()}

    @cached_property
    def _slices_by_kind(self) -> dict[str, list[Slice]]:
        return grouped(self.slices, lambda part: part.kind)

    def slices_of(self, kind: str, years: list[int] | None = None) -> list[Slice]:
        slices = self._slices_by_kind.get(kind, [])
        return list(slices) if years is None else [part for part in slices if part.year in years]

    def entries_of(self, name: str) -> list[Assumed]:
        return [entry for entry in self.entries if entry.name == name]

    def upstream_runs(self, request: Request) -> list[Run]:
        years = request.terms["years"]
        if self.before_reading:
            self.before_reading(request.name, years)
        runs = [
            run
            for (estimator, year), run in self.runs.items()
            if estimator == request.name and run.has_estimates and (years is None or year in years)
        ]
        return sorted(runs, key=lambda run: run.year or 0)

    def answer(self, request: Request, expressions: Expressions | None = None) -> tuple[Input, Any]:
        """The record of a read, and what was read."""
        terms = request.terms
        if request.reads_facts:
            slices = self.slices_of(request.name, terms["years"])
            return self.facts.answer(request, slices, self.slices_of(request.name), expressions)
        if request.type == "assumption":
            return self._with_respellings(*self.assumed(request))
        if request.type == "scopes":
            entries = self.entries_of(request.name)
            scopes = {canonical(e.scope): e.scope for e in entries if covers_year(e, terms["year"])}
            return Input(request, digest_of(sorted(scopes))), [scopes[k] for k in sorted(scopes)]
        runs = self.upstream_runs(request)
        species = terms["where"].get("species")
        listed = [run.by_species.get(species, ()) if species else run.estimates for run in runs]
        found = tuple(e for some in listed for e in some if _has(e, terms["where"]))
        return Input(request, _versions_digest(runs), estimates=found), found

    def has_changed(self, read: Input) -> bool:
        """Whether a recorded read would now get another answer. Rows are read only if need be."""
        request = read.request
        if request.type == "estimates":
            return _versions_digest(self.upstream_runs(request)) != read.digest
        if request.reads_facts:
            slices = self.slices_of(request.name, request.terms["years"])
            if slices_digest(slices) == read.slices_digest:
                return False
        return self.answer(request)[0].digest != read.digest

    def assumed(self, request: Request) -> tuple[Input, Assumed | Missing | None]:
        """The entry that applies, with no look at the records."""
        terms, entries = request.terms, self.entries_of(request.name)
        is_by_area = "area" in terms["scope"] and any("area" in one.scope for one in entries)
        parents = self.parents if is_by_area else {}
        try:
            entry = resolve(entries, terms["year"], terms["scope"], parents)
        except Missing as conflict:
            return Input(request, digest_of(conflict.message)), conflict
        if entry is not None:
            return Input(request, entry.effect, assumption_id=entry.assumption_id), entry
        declared = self.catalog.assumptions.get(request.name)
        if declared is None or declared.default is None:
            return Input(request, digest_of(None)), None
        default = declared.default
        entry = Assumed(None, request.name, default if isinstance(default, str) else float(default))
        return Input(request, entry.effect, default_value=stated_text(entry)), entry

    def _with_respellings(self, read: Input, found: Any) -> tuple[Input, Any]:
        name, terms = read.request.name, read.request.terms
        if terms["year"] is not None and terms["scope"] and not isinstance(found, Missing):
            read.respellings = self._respellings(name).of(terms["year"], terms["scope"], found)
        if read.respellings:
            read.digest = digest_of([read.digest, sorted({one.text for one in read.respellings})])
        return read, found

    @cached_property
    def _respellings(self) -> Callable[[str], Respellings]:
        @cache
        def of_assumption(name: str) -> Respellings:
            kinds = sorted({kind for user in self.catalog.users_of(name) for kind in user.kinds})
            years = {kind: {p.year for p in self.slices_of(kind) if p.year} for kind in kinds}
            return Respellings(
                self.entries_of(name),
                {kind: own for kind, own in years.items() if own},
                lambda: self.parents,
                lambda request: self.answer(request)[1],
            )

        return of_assumption


def _versions_digest(runs: Sequence[Run]) -> str:
    return digest_of([[run.year, run.fingerprint] for run in runs])


def _has(estimate: Estimate, where: dict[str, Any]) -> bool:
    return all(
        matches(getattr(estimate, name, estimate.dimensions.get(name)), wanted)
        for name, wanted in where.items()
    )
