"""How an estimate would move with its assumptions. Nothing is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from discards.errors import DiscardsError
from discards.ledger.assumptions.checks import StatementChecker
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.audit.lineage import Lineage
from discards.ledger.runs.computation import Refresher
from discards.ledger.runs.history import History
from discards.ledger.runs.records import Estimate, Input, Run
from discards.ledger.runs.snapshot import Snapshot


class Trial(NamedTuple):
    entry: Assumed
    tried: float | str
    result: float | None
    note: str | None = None


class Sensitivity:
    """Varies the inputs that an estimate was made from, and reruns all that lies between."""

    def __init__(self, history: History, run: Run, estimate: Estimate) -> None:
        self._history, self._run, self._estimate = history, run, estimate
        self._snapshot = replace(history.snapshot_of(run), only_species=estimate.species)
        self._checker = StatementChecker(history.catalog, history.codes, add_codes=False)
        # Recomputed, so that a newer revision of a method is not taken for an assumption's effect.
        self.baseline, _ = self._rerun(self._snapshot.entries)

    def by_percent(self, percent: float, which: str | int | None) -> list[Trial]:
        if not 0 < percent < 100:
            raise DiscardsError(f"The percentage must be above 0 and below 100, not {percent:g}.")
        declared = self._history.catalog.assumptions
        entries = [e for e in self._entries(which) if declared[e.name].type == "number"]
        if not entries:
            raise DiscardsError(
                f"Estimate {self._estimate.estimate_id} rests on no {which or 'assumption'} that "
                "is a number to vary by a percentage. Give --assumption with --values."
            )
        trials = []
        for entry in entries:
            if entry.value == 0:
                trials.append(Trial(entry, 0.0, None, "It is zero; try it with --values."))
                continue
            for value in (entry.value * (1 - percent / 100), entry.value * (1 + percent / 100)):
                try:
                    trials.append(self._try(entry, value))
                except DiscardsError as error:
                    trials.append(Trial(entry, value, None, str(error).split(". ")[0]))
        return trials

    def over_values(self, which: str | int, values: Sequence[float | str]) -> list[Trial]:
        entries = self._entries(which)
        if not entries:
            asked = {read.request.name for read in _reads(self._snapshot, self._run)}
            if isinstance(which, int) or which not in asked:
                raise DiscardsError(
                    f"Estimate {self._estimate.estimate_id} does not move with assumption {which}. "
                    "`discards explain` lists those it rests on. An adopted rate stays as it is: "
                    "to vary what lies behind one, give the id of the estimate it came from."
                )
            default = self._history.catalog.assumptions[which].default
            entries = [Assumed(None, which, "not set" if default is None else default)]
        return [self._try(entry, value) for entry in entries for value in values]

    def _entries(self, which: str | int | None) -> list[Assumed]:
        """Those behind the estimate, less those behind an adopted rate, which would not move."""
        if isinstance(which, str):
            self._history.catalog.assumption(which)
        lineage = Lineage(self._history.database, [self._estimate.estimate_id or 0], None, False)
        # A reworded entry stands in for the older one that an upstream version recorded.
        used = {
            entry.assumption_id: entry
            for read in _reads(self._snapshot, self._run)
            if read.assumption_id in lineage.assumptions
            if isinstance(entry := self._snapshot.answer(read.request)[1], Assumed)
        }
        return [e for e in used.values() if which in (None, e.name, e.assumption_id)]

    def _try(self, entry: Assumed, value: float | str) -> Trial:
        stated = self._checker.value(self._history.catalog.assumptions[entry.name], value)
        others = [e for e in self._snapshot.entries if e.assumption_id != entry.assumption_id]
        varied = replace(entry, stated=stated, lower=None, upper=None)
        return Trial(entry, stated, *self._rerun([*others, varied]))

    def _rerun(self, entries: Sequence[Assumed]) -> tuple[float | None, str | None]:
        key = (self._run.estimator, self._run.year)
        runs = self._snapshot.runs | {key: self._run}
        refresher = Refresher(replace(self._snapshot, entries=entries, runs=runs))
        if (again := refresher.refresh(key)) is self._run:
            return self._estimate.value, None
        for estimate in again.estimates:
            if estimate.key == self._estimate.key:
                return estimate.value, None
        known = {note for run in runs.values() for note in run.notes}
        notes = [n.message for run in refresher.new_runs for n in run.notes if n not in known]
        return None, next(iter(notes), "No estimate.")


def _reads(snapshot: Snapshot, run: Run) -> Iterator[Input]:
    for read in run.inputs:
        yield read
        if read.request.type == "estimates":
            for upstream in snapshot.upstream_runs(read.request):
                yield from _reads(snapshot, upstream)
