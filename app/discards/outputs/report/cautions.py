"""What is out of date, what could not be estimated, and what looked doubtful."""

from collections.abc import Sequence
from dataclasses import dataclass

from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.status import Staleness, superseded_adoptions
from discards.ledger.runs.records import Note, Run
from discards.outputs.names import listed
from discards.outputs.report.basis import Basis
from discards.outputs.report.phrasing import years_text
from discards.outputs.species_notes import notes_on, species_of
from discards.outputs.stored import inputs
from discards.store.database import Row
from discards.wording import counted

_MOST_NOTES = 30


@dataclass
class Caution:
    text: str
    where: str
    commands: Sequence[str] = ()


def out_of_date(basis: Basis) -> list[Caution]:
    """Inputs that have changed since the results were made. A release is never out of date."""
    if basis.release is not None or not basis.results:
        return []
    found = []
    for scenario in basis.history.scenarios:
        staleness = Staleness(basis.history, scenario)
        for key in staleness.keys(None):
            if basis.covers(key[1]) and (scenario == BASE or key in staleness.snapshot.runs):
                reasons = staleness.reasons(key)
                direct = [reason for reason in reasons if reason.type != "upstream"] or reasons
                name = key[0] + f", scenario {scenario}" * (scenario != BASE)
                found += [(reason.text, name, key[1]) for reason in direct]
    if basis.discretion.sensitive_runs:
        # A cause can quote a withheld figure that was adopted as an assumption.
        found = [("Inputs have changed", name, year) for _, name, year in found]
    return [
        Caution(basis.discretion.text(text), _estimators([one[1:] for one in own]))
        for text, own in grouped(found, lambda one: one[0]).items()
    ]


def superseded(basis: Basis) -> list[Caution]:
    if basis.release is not None:
        return []
    texts = [old.text for old in superseded_adoptions(basis.history)]
    if texts and basis.discretion.sensitive_runs:
        texts = ["An assumption was taken from an estimate that has since been revised."]
    return [Caution(text, "") for text in texts]


def from_estimators(basis: Basis, *levels: str) -> list[Caution]:
    """With a year, only that year's and the studies'."""
    every = species_of(basis.database, basis.history.fishery) if basis.species else []
    notes = [
        (run, note)
        for run in basis.runs
        if run.scenario == BASE and (basis.year is None or run.year in (None, basis.year))
        for note in (notes_on(basis.species, every, run) if basis.species else run.notes)
        if note.level in levels
    ]
    guarded = _guarded_runs(basis)
    told = [(run, note) for run, note in notes if run.run_id not in guarded]
    cautions = [
        Caution(basis.discretion.text(message), _subjects(own))
        for message, own in grouped(told, lambda pair: pair[1].message).items()
    ]
    if len(cautions) > _MOST_NOTES:
        more = f"There are {len(cautions) - _MOST_NOTES:,} more."
        cautions[_MOST_NOTES:] = [Caution(more, "", ["discards status --all"])]
    if untold := [(run.estimator, run.year) for run, _ in notes if run.run_id in guarded]:
        text = f"Withheld: {counted(len(untold), 'note')} that may quote confidential records."
        cautions.append(Caution(text, _estimators(untold)))
    return cautions


def _guarded_runs(basis: Basis) -> set[int | None]:
    """Those with a withheld figure, and those on vessels' records that gave nothing to check."""
    empty = {run.run_id for run in basis.runs if not run.has_estimates}
    withheld = {result.run_id for result in basis.results if result.is_withheld}
    return (empty & basis.discretion.sensitive_runs) | withheld


def _subjects(notes: Sequence[tuple[Run, Note]]) -> str:
    """Years are named together only where the same strata are at fault."""
    subjects = {
        (run.estimator, run.year): listed((note.subject for _, note in own if note.subject), 6)
        for run, own in grouped(notes, lambda pair: pair[0]).items()
    }
    return ". ".join(
        _estimators(keys) + f": {named}" * bool(named)
        for named, keys in grouped(subjects, subjects.__getitem__).items()
    )


def _estimators(keys: Sequence[tuple[str, int | None]]) -> str:
    return "; ".join(
        f"{name} {years_text(year for _, year in own)}".strip()
        for name, own in grouped(keys, lambda key: key[0]).items()
    )


def from_loads(basis: Basis, loads: Sequence[Row]) -> list[Caution]:
    """One example of each sort of warning in each file."""
    rows = inputs.first_warnings(basis.database, [load["load_id"] for load in loads])
    cautions = []
    for row in rows:
        if row["kind"] not in basis.discretion.kinds:
            parts = [row["file_name"], row["line"] and f"line {row['line']}", row["column_name"]]
            parts += [f"and {row['count'] - 1:,} more like it"] * (row["count"] > 1)
            texts = (row["message"], ", ".join(filter(None, parts)))
            cautions.append(Caution(*map(basis.discretion.text, texts)))
    if secret := [row["kind"] for row in rows if row["kind"] in basis.discretion.kinds]:
        cautions.append(
            Caution("Warnings that quote confidential records are withheld.", listed(secret))
        )
    return cautions
