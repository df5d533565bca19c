"""The files that a report or an export writes: whole or not at all, and never over a database."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from discards.errors import DiscardsError
from discards.store.drafts import draft_folder, put_in_place
from discards.store.duckdb_files import is_duckdb_file


def check_target(target: Path, database: Path) -> None:
    if is_duckdb_file(target) or target.resolve() == database.resolve():
        raise DiscardsError(f"{target} is a database, which is never replaced. Name another file.")
    if target.is_dir():
        raise DiscardsError(f"{target} is a folder. Name a file in it.")
    if not target.parent.is_dir():
        raise DiscardsError(f"There is no folder {target.parent}. Create it first.")


def write_files(files: Mapping[Path, bytes], database: Path) -> None:
    with drafts_of(list(files), database) as drafts:
        for draft, content in zip(drafts, files.values(), strict=True):
            draft.write_bytes(content)


@contextmanager
def drafts_of(targets: Sequence[Path], database: Path) -> Iterator[list[Path]]:
    """Paths to write in place of files of one folder. The first is replaced last."""
    try:
        with draft_folder(targets[0].parent, database=database) as folder:
            drafts = [folder / f"{at}{target.suffix}" for at, target in enumerate(targets)]
            yield drafts
            for draft, target in reversed(list(zip(drafts, targets, strict=True))):
                put_in_place(draft, target)
    except OSError as error:
        raise DiscardsError(
            f"{targets[0]} was not written: {error.strerror}. Close it if it is open, and check "
            "the name, and the folder's permissions and free space."
        ) from error
