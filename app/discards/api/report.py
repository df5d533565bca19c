"""The report to hand in."""

from os import PathLike
from pathlib import Path

from discards import __version__
from discards.api.histories import histories
from discards.api.selection import species_named, stored_values
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.ledger.audit.releases import chain_digest
from discards.ledger.runs.history import History
from discards.outputs.report.basis import Basis
from discards.outputs.report.chapter import Chapter
from discards.outputs.report.page import render
from discards.outputs.stored.results import release_named, years_held
from discards.outputs.targets import check_target, write_files
from discards.store.database import Database, DatabasePath, database_path, open_database
from discards.store.result_table import Table
from discards.wording import counted, spans

_FIGURE_FORMATS = ("png", "svg")


@tabular
def report(
    output: str | PathLike[str],
    *,
    fishery: str | None = None,
    year: int | None = None,
    species: str | None = None,
    release: str | None = None,
    public: bool = False,
    figures: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """Write one self-contained HTML page, and return the files written.

    It leads with ``year``, or else each fishery's latest, and shows nothing later. ``public``
    withholds what rests on fewer than three vessels. ``figures``, png or svg, also saves each
    chart beside the page. ``species`` gives one of a mixed fishery's in full.
    """
    target = Path(output).expanduser()
    if target.suffix.lower() not in (".html", ".htm"):
        raise DiscardsError(
            f"A report is a web page, so name it {target.stem or 'report'}.html. For a PDF, open "
            "it in a browser and print it."
        )
    check_target(target, database_path(db))
    if figures not in (None, *_FIGURE_FORMATS):
        raise DiscardsError(f'Figures are saved as png or svg, not "{figures}".')
    with open_database(db) as database:
        stored_values(database, fishery=fishery, species=species, release=release)
        chapters = [
            Chapter(Basis(history, year, release, public, name), [figures] if figures else [])
            for history in _reported(database, fishery, year, release)
            for name in (
                [None] if species is None else species_named(database, history.fishery, species)
            )
        ]
        frozen, digest = release_named(database, release), chain_digest(database, release)
        page = render(chapters, year, frozen, public, __version__, digest)
    files = {target: page.encode()}
    for chapter in chapters if figures else ():
        for name, plate in chapter.plates.items():
            path = target.with_name(f"{target.stem}-{chapter.fishery.code}-{name}.{figures}")
            files[path] = plate.files[str(figures)]
    write_files(files, database_path(db))
    beside = f", and {counted(len(files) - 1, 'figure')} beside it" if figures else ""
    messages = [f"Wrote {target}{beside}.", *(m for one in chapters for m in _messages(one))]
    return Table(["file"], [(str(path),) for path in files], messages)


def _reported(
    database: Database, fishery: str | None, year: int | None, release: str | None
) -> list[History]:
    """The fisheries that have something for this year and release. A study suits any year."""
    chosen = histories(database, fishery)
    if year is None and release is None:
        return chosen
    held = years_held(database, release)
    years = {one: {y for code, y in held if code == one.fishery.code} for one in chosen}
    found = [
        one
        for one, own in years.items()
        if own and (year is None or year in own or (fishery is not None and own == {None}))
    ]
    if not found:
        where = f'Release "{release}"' if release else "The database"
        what = " in ".join(str(part) for part in (fishery, year) if part is not None)
        known = spans(y for own in years.values() for y in own if y)
        hint = f"It has {known}." if known else "Check --fishery, --year and --release."
        raise DiscardsError(f"{where} has nothing for {what}, so no report was written. {hint}")
    return found


def _messages(chapter: Chapter) -> list[str]:
    told = list(chapter.basis.discretion.messages)
    if chapter.out_of_date:
        told.append("The results are out of date, and the page says so. Run `discards estimate`.")
    if not chapter.basis.results:
        told.append("Nothing has been estimated. Run `discards estimate`.")
    return [f"{chapter.fishery.code}: {message}" for message in told]
