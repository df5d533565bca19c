"""What is out of date and why, and what each season lacks. No estimate is computed."""

from functools import lru_cache
from typing import NamedTuple

import sqlalchemy as sa

from discards.ledger.assumptions.scopes import entry_text
from discards.ledger.audit.causes import causes_between, revision_reasons
from discards.ledger.runs.computation import run_keys, years_with_data
from discards.ledger.runs.history import History, entry_of
from discards.ledger.runs.records import Input, Request, Run, run_label
from discards.ledger.runs.snapshot import RunKey
from discards.store import views
from discards.store.kinds import kind_named

_SAME_ESTIMATE = (
    *("fishery", "estimator", "year", "scenario", "method", "area", "sector", "category"),
    *("dimensions", "quantity", "species"),
)
_Asked = tuple[str, tuple[int, ...] | None]
"""An estimator, and the years for which its estimates were read. None is all."""


class Reason(NamedTuple):
    type: str
    """load, assumption, upstream, revision or new."""
    text: str


class Staleness:
    """Why each run of one fishery and scenario would be made again."""

    def __init__(self, history: History, scenario: str) -> None:
        self._history = history
        self.snapshot = history.snapshot(scenario)
        self._reasons: dict[RunKey, list[Reason]] = {}
        # A year that is predicted from all the others asks after each, and so do its neighbours.
        self._changed: dict[tuple[_Asked | Request, str, str | None], bool] = {}
        self._stale: dict[_Asked, list[Reason]] = {}

    def keys(self, year: int | None = None) -> list[RunKey]:
        names = self.snapshot.catalog.estimators
        return run_keys(self.snapshot, names, None if year is None else [year])

    def reasons(self, key: RunKey) -> list[Reason]:
        if key not in self._reasons:
            run = self.snapshot.runs.get(key)
            found = self._unestimated(key) if run is None or not run.inputs else self._changes(run)
            self._reasons[key] = list(dict.fromkeys(found))
        return self._reasons[key]

    def _unestimated(self, key: RunKey) -> list[Reason]:
        estimator, year = self.snapshot.catalog.estimators[key[0]], key[1]
        years = None if year is None else [year]
        files, absent = [], []
        for kind in estimator.kinds:
            slices = self.snapshot.slices_of(
                kind, years if "year" in kind_named(kind).slice else None
            )
            absent += [] if slices else [kind]
            if kind in estimator.runs_on:
                files += [f"{part.file_name} (load {part.load_id})" for part in slices]
        text = "not estimated yet"
        if files:
            text += f" from {', '.join(dict.fromkeys(files))}"
        if absent:
            text += f"; no {' or '.join(absent)} loaded for it"
        return [Reason("new", text)]

    def _changes(self, run: Run) -> list[Reason]:
        estimator = self.snapshot.catalog.estimators[run.estimator]
        reasons = []
        if run.revision != estimator.revision:
            text = f"the method is now at revision {estimator.revision}, was {run.revision}"
            why = revision_reasons(estimator, run.revision, estimator.revision)
            reasons.append(Reason("revision", f"{text}: {why}" if why else text))
        changed = [read.request for read in run.inputs if self._has_changed(read)]
        if changed:
            causes = causes_between(self._history.snapshot_of(run), self.snapshot, changed)
            reasons += [Reason(cause.type, cause.text) for cause in causes]
        if not reasons and changed:
            text = f"its {changed[0].name} changed with no record of it: run `discards verify`"
            reasons.append(Reason("load", text))
        if not reasons and run.year not in years_with_data(self.snapshot, estimator):
            reasons.append(Reason("load", f"it no longer has {' or '.join(estimator.runs_on)}"))
        for request in (read.request for read in run.inputs if read.request.type == "estimates"):
            reasons += self._stale_among(_runs_asked(request))
        return reasons

    def _has_changed(self, read: Input) -> bool:
        asked = _runs_asked(read.request) if read.request.type == "estimates" else read.request
        key = asked, read.digest, read.slices_digest
        if key not in self._changed:
            self._changed[key] = self.snapshot.has_changed(read)
        return self._changed[key]

    def _stale_among(self, asked: _Asked) -> list[Reason]:
        if asked not in self._stale:
            name, years = asked
            self._stale[asked] = [
                Reason("upstream", f"{run_label(*key)} is itself out of date")
                for key in run_keys(self.snapshot, [name], None if years is None else list(years))
                if self.reasons(key)
            ]
        return self._stale[asked]


@lru_cache(4096)
def _runs_asked(request: Request) -> _Asked:
    years = request.terms["years"]
    return request.name, None if years is None else tuple(years)


class Superseded(NamedTuple):
    scenario: str
    text: str
    advice: str


def adoption_warnings(history: History) -> list[str]:
    code = history.fishery.code
    return [f"Warning: {code}: {old.text} {old.advice}" for old in superseded_adoptions(history)]


def superseded_adoptions(history: History) -> list[Superseded]:
    """The assumptions in force whose estimates a later version has changed."""
    if not any(entry.from_estimate_id for entry in history.entries.values()):
        return []
    entries = views.rate_assumptions
    then, now = views.estimate_details.alias(), views.estimate_details.alias()
    same = [now.c[name].is_not_distinct_from(then.c[name]) for name in _SAME_ESTIMATE]
    rows = history.database.rows(
        sa.select(entries, then.c.estimator, then.c.version.label("adopted_version"))
        .add_columns(
            now.c.estimate_id.label("new_id"),
            now.c.version.label("new_version"),
            now.c.value.label("new_value"),
        )
        .join_from(entries, then, then.c.estimate_id == entries.c.from_estimate_id)
        .outerjoin(now, sa.and_(now.c.is_current, *same))
        .where(entries.c.fishery == history.fishery.code, entries.c.is_out_of_date)
        .order_by(entries.c.assumption_id)
    )
    found = []
    for row in rows:
        text = (
            f"assumption {row['assumption_id']}, {entry_text(entry_of(row))}, is out of date: "
            f"it rests on {row['estimator']} version {row['adopted_version']}, "
        )
        if row["new_id"] is None:
            text += "and that estimate no longer stands."
            until = "you replace it"
        else:
            text += f"and version {row['new_version']} gives {row['new_value']:.6g}."
            until = f"you adopt that with `discards assume ... --from-estimate {row['new_id']}`"
        found.append(Superseded(row["scenario"], text, f"It stays in force until {until}."))
    return found
