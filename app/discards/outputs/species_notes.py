"""Which of a run's notes concern one species of a fishery."""

from collections.abc import Sequence

from discards.ledger.runs.records import Note, Run
from discards.store.database import Database
from discards.store.fisheries import Codes, Fishery


def species_of(database: Database, fishery: Fishery) -> list[str]:
    return Codes(database, fishery).of("species") if fishery.is_mixed else [fishery.species]


def notes_on(species: str, every: Sequence[str], run: Run) -> list[Note]:
    """Those that name it or no species. One name can lie within another, so the longest counts."""

    def named(subject: str) -> str:
        return max((one for one in every if f" {one} " in f" {subject} "), key=len, default=species)

    return [note for note in run.notes if named(note.subject or "") == species]
