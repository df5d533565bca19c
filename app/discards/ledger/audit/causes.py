"""The loads, assumptions and upstream versions by which two snapshots differ for one run."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from discards.grouping import grouped
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import covers, covers_year, entry_text, stated_text
from discards.ledger.digests import canonical
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.facts import slices_digest
from discards.ledger.runs.records import Request, Respelling, Slice, matches
from discards.ledger.runs.snapshot import RunKey, Snapshot

SliceKey = tuple[str, str]
"""A kind and the values that name a slice of it."""


class Difference(str):
    """How an input differs, in words."""

    brief: str
    """Without an assumption's id, which means nothing away from the database."""

    def __new__(cls, text: str, brief: str | None = None) -> Self:
        made = super().__new__(cls, text)
        made.brief = brief or text
        return made


@dataclass
class Cause:
    """One input that differs, and the parts of a snapshot that it accounts for."""

    type: Literal["load", "assumption", "upstream"]
    name: str
    text: Difference
    slices: set[SliceKey] = field(default_factory=set)
    entries: set[int | None] = field(default_factory=set)
    runs: set[RunKey] = field(default_factory=set)
    species: str | None = None
    """The one species that it can bear on, if it is for one."""


def causes_between(old: Snapshot, new: Snapshot, changed: Iterable[Request]) -> list[Cause]:
    """What lies behind the requests that the two snapshots answer differently."""
    requests = list(dict.fromkeys(changed))
    return _loads(old, new, requests) + _entries(old, new, requests) + _runs(old, new, requests)


def revision_reasons(estimator: Estimator, one: int, other: int) -> str:
    """What the revisions between these two changed."""
    between = range(min(one, other) + 1, max(one, other) + 1)
    told = [estimator.reasons[revision] for revision in between if revision in estimator.reasons]
    return " ".join(f"{reason.rstrip('.')}." for reason in told)


def with_undone(new: Snapshot, old: Snapshot, causes: Sequence[Cause]) -> Snapshot:
    """The new snapshot, with these inputs put back as they were."""
    slices = {key for cause in causes for key in cause.slices}
    entries = {key for cause in causes for key in cause.entries}
    runs = {key for cause in causes for key in cause.runs}
    return replace(
        new,
        slices=[part for part in new.slices if _key(part) not in slices]
        + [part for part in old.slices if _key(part) in slices],
        entries=[entry for entry in new.entries if entry.assumption_id not in entries]
        + [entry for entry in old.entries if entry.assumption_id in entries],
        runs={key: run for key, run in new.runs.items() if key not in runs}
        | {key: run for key, run in old.runs.items() if key in runs},
    )


def _key(part: Slice) -> SliceKey:
    return part.kind, part.slice_key


def _searched(snapshot: Snapshot, requests: Sequence[Request]) -> dict[SliceKey, list[Slice]]:
    found: dict[Slice, None] = {}
    for request in requests:
        terms = request.terms
        if request.type == "assumption":
            # Moving an area under another changes which entries cover it.
            found.update(dict.fromkeys(snapshot.slices_of("areas")))
        elif request.reads_facts:
            for part in snapshot.slices_of(request.name, terms["years"]):
                named = json.loads(part.slice_key)
                if all(matches(named[n], want) for n, want in terms["where"].items() if n in named):
                    found[part] = None
    return grouped(found, _key)


def _respellings(old: Snapshot, new: Snapshot, request: Request) -> set[Respelling]:
    """Those that only one of the snapshots finds for a read."""
    if request.type != "assumption":
        return set()
    return set(old.answer(request)[0].respellings) ^ set(new.answer(request)[0].respellings)


def _of_codes(old: Snapshot, new: Snapshot, request: Request) -> list[Request]:
    """Reads of the rows, in any year, that made or unmade a respelling."""
    kinds = {kind for one in _respellings(old, new, request) for kind in one.kinds}
    return [Request("strata", kind, canonical({"years": None, "where": {}})) for kind in kinds]


def _loads(old: Snapshot, new: Snapshot, requests: Sequence[Request]) -> list[Cause]:
    requests = [*requests, *(read for one in requests for read in _of_codes(old, new, one))]
    before, after = _searched(old, requests), _searched(new, requests)
    doubted = {request.name for request in requests if request.type == "doubts"}
    causes: dict[str, Cause] = {}
    for key in sorted(before.keys() | after.keys()):
        was, now = before.get(key, []), after.get(key, [])
        has_same_rows = slices_digest(was) == slices_digest(now)
        if has_same_rows and (was == now or key[0] not in doubted):
            continue
        came, went = [p for p in now if p not in was], [p for p in was if p not in now]
        text = f"{key[0]} from {_files(came)}" if came else f"{key[0]} without {_files(went)}"
        if came and went:
            text += f", in place of {_files(went)}"
        if has_same_rows:
            text = f"the warnings that came with {text}"
        # A file is one input, whichever older files its slices displace.
        name = f"{key[0]} {_files(came or went)}"
        causes.setdefault(name, Cause("load", key[0], Difference(text))).slices.add(key)
    return list(causes.values())


def _files(slices: Sequence[Slice]) -> str:
    return " and ".join(dict.fromkeys(f"{p.file_name} (load {p.load_id})" for p in slices))


def _entries(old: Snapshot, new: Snapshot, requests: Sequence[Request]) -> list[Cause]:
    in_old = {entry.assumption_id for entry in old.entries}
    in_new = {entry.assumption_id for entry in new.entries}
    came_or_went = in_old ^ in_new
    differing = (e for e in [*old.entries, *new.entries] if e.assumption_id in came_or_went)
    groups = grouped(differing, lambda entry: (entry.name, canonical(entry.scope)))
    causes: list[tuple[Cause, list[Request]]] = []
    hidden: list[tuple[Cause, list[Request]]] = []
    for (name, _), entries in groups.items():
        touched = [r for r in requests if any(_answers(e, r, old, new) for e in entries)]
        if not touched:
            continue
        entries = [e for e in entries if any(_answers(e, r, old, new) for r in touched)]
        latest = entries[-1]
        if latest.assumption_id in in_new:
            opening, rest = "", f"{entry_text(latest)}, was {_values(old, touched)}"
        else:
            opening, rest = "without ", f"{entry_text(latest)}, now {_values(new, touched)}"
        text = Difference(f"{opening}assumption {latest.assumption_id}: {rest}", opening + rest)
        cause = Cause("assumption", name, text, entries={e.assumption_id for e in entries})
        cause.species = latest.scope.get("species")
        answers = [side.answer(request)[1] for request in touched for side in (old, new)]
        is_hidden = all(a is None or (isinstance(a, Assumed) and a not in entries) for a in answers)
        is_hidden &= not any(_is_missed(e, r, old, new) for e in entries for r in touched)
        (hidden if is_hidden else causes).append((cause, touched))
    # An entry that narrower ones hide is no cause, but it would surface if they alone were undone.
    for unseen, its_requests in hidden:
        for cause, touched in causes:
            if set(touched) & set(its_requests):
                cause.entries |= unseen.entries
    return [cause for cause, _ in causes]


def _answers(entry: Assumed, request: Request, old: Snapshot, new: Snapshot) -> bool:
    if request.name != entry.name or request.type not in ("assumption", "scopes"):
        return False
    terms = request.terms
    if request.type == "scopes":
        listed = [entry.scope in snapshot.answer(request)[1] for snapshot in (old, new)]
        return covers_year(entry, terms["year"]) and not all(listed)
    applies = (covers(entry, terms["year"], terms["scope"], side.parents) for side in (old, new))
    return any(applies) or _is_missed(entry, request, old, new)


def _is_missed(entry: Assumed, request: Request, old: Snapshot, new: Snapshot) -> bool:
    """Whether it is for a code that the read's own may be a respelling of, in one snapshot."""
    scopes = [dict(one.scope) for one in _respellings(old, new, request)]
    return entry.scope in scopes and covers_year(entry, request.terms["year"])


def _values(snapshot: Snapshot, requests: Sequence[Request]) -> str:
    answers = [snapshot.answer(request)[1] for request in requests if request.type == "assumption"]
    stated = [stated_text(answer) for answer in answers if isinstance(answer, Assumed)]
    return " or ".join(dict.fromkeys(stated)) or "not set"


def _runs(old: Snapshot, new: Snapshot, requests: Sequence[Request]) -> list[Cause]:
    upstream = [request for request in requests if request.type == "estimates"]
    before, after = (
        {(r.estimator, r.year): r for request in upstream for r in side.upstream_runs(request)}
        for side in (old, new)
    )
    causes = []
    for key in sorted(before.keys() | after.keys(), key=str):
        was, now = before.get(key), after.get(key)
        if was and now and was.fingerprint == now.fingerprint:
            continue
        if now is not None:
            text = f"{now.label}, was {f'version {was.version}' if was else 'not estimated'}"
        else:
            text = f"without {before[key].label}"
        causes.append(Cause("upstream", key[0], Difference(text), runs={key}))
    return causes
