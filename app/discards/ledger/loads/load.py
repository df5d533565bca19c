"""A load: files read, checked, archived and stored together, or not at all."""

import errno
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import gettempdir

from discards.errors import DiscardsError
from discards.intake.checks import Checks
from discards.intake.formats.sources import FilePath, open_source
from discards.intake.layout import built_in_layouts
from discards.intake.problems import Problems
from discards.intake.staging import Reading, Staging
from discards.intake.variances import with_variances
from discards.intake.vocabulary import Vocabulary
from discards.ledger.assumptions.recording import record_entries
from discards.ledger.digests import canonical
from discards.ledger.loads import messages, species_ties
from discards.ledger.loads.archive import Packed, packing
from discards.ledger.loads.assumption_files import ASSUMPTIONS, AssumptionFiles
from discards.ledger.loads.confirmation import Confirmation
from discards.ledger.loads.left_standing import left_standing
from discards.ledger.loads.losses import Losses
from discards.ledger.loads.nesting import NESTING, as_file, missing_nesting, nesting_text
from discards.ledger.loads.renaming import warn_of_renaming
from discards.ledger.loads.repeats import warn_of_repeats
from discards.ledger.loads.slices import Mode, Slicing, slice_text
from discards.ledger.runs.catalog import Catalog
from discards.store import tables
from discards.store.database import Database
from discards.store.drafts import draft_folder
from discards.store.fisheries import Codes, Fishery
from discards.store.kind import Kind
from discards.store.kinds import all_kinds, kind_named
from discards.store.result_table import Table
from discards.wording import counted

_COLUMNS = ["file_name", "load_id", "slice", "action", "rows", "rows_replaced"]


@cache
def loadable_kinds() -> dict[str, Kind]:
    kinds = {**all_kinds(), ASSUMPTIONS.name: ASSUMPTIONS}
    return {name: with_variances(kinds[name]) for name in sorted(kinds)}


def loadable_kind(name: str) -> Kind:
    return kind_named(name, loadable_kinds())


@dataclass(frozen=True)
class Watcher:
    """How the caller follows a load."""

    step: Callable[[str], None] = lambda _: None
    """Told as each file is begun, and as the checking and the storing are."""
    write_problems: Callable[[Problems], str | None] = lambda _: None
    """Given the problems before the load is refused or stored. Returns where it put them."""


def load_files(
    database: Database,
    catalog: Catalog,
    fishery: Fishery,
    kind_name: str,
    paths: Sequence[FilePath],
    *,
    add_codes: bool = False,
    note: str | None = None,
    mode: Mode = None,
    reading: Reading | None = None,
    dry_run: bool = False,
    watcher: Watcher | None = None,
) -> Table:
    """Returns a row for each slice of each file.

    Call inside a transaction, which a refusal must end and a dry run must not keep.
    """
    kind, watcher = loadable_kind(kind_name), watcher or Watcher()
    reading = reading or Reading()
    with _scratch_folder(database) as scratch:
        sources = [open_source(path, scratch / f"given{at}") for at, path in enumerate(paths)]
        staging = Staging(Vocabulary(Codes(database, fishery), add_codes), kind, sources, scratch)
        with packing(sources, scratch) as packed:
            staging.read(reading, watcher.step)
            watcher.step("Checking")
            load = _Load(staging, reading, packed, mode, note, dry_run, watcher)
            nesting, checks = missing_nesting(staging), Checks(staging)
            if not staging.has_rows:
                load.require_no_errors()
            checks.rows()
            is_assumed = kind.name == ASSUMPTIONS.name
            table = load.assumptions(catalog) if is_assumed else load.facts(checks)
        if nesting:
            said = f"The layout nests areas: {nesting_text(nesting)}."
            if not dry_run:
                areas = scratch / "nesting.csv"
                areas.write_bytes(as_file(nesting))
                nested = load_files(
                    database, catalog, fishery, NESTING.kind, [areas],
                    mode="replace", reading=Reading(NESTING), note=said,
                )  # fmt: skip
                said += f" Stored as load {nested.records()[0]['load_id']}, of areas."
            table.messages.append(said)
    if dry_run:
        table.messages.append("This was a dry run. Nothing was loaded.")
    return table


@contextmanager
def _scratch_folder(database: Database) -> Iterator[Path]:
    try:
        with draft_folder(Path(gettempdir()), database=database.path, private=True) as folder:
            yield folder
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise DiscardsError(
            f"The disk that holds temporary files ({gettempdir()}) is full. Nothing was loaded. "
            "Free some space, or name another folder in the variable TMPDIR."
        ) from error


@dataclass
class _Load:
    staging: Staging
    reading: Reading
    packed: Callable[[int], Packed]
    mode: Mode
    note: str | None
    dry_run: bool
    watcher: Watcher
    load_ids: dict[int, int] = field(default_factory=dict)
    event_ids: dict[int, int] = field(default_factory=dict)

    def facts(self, checks: Checks) -> Table:
        staging = self.staging
        own = (
            self.reading.layout if self.reading.layout not in built_in_layouts().values() else None
        )
        slicing = Slicing(
            staging, self.mode, self.reading.dimensions + (own.dimensions if own else ())
        )
        confirmation = Confirmation(slicing)
        confirmed = confirmation.take() if self.mode == "replace" and self.note else []
        losses = Losses(slicing)
        if self.mode == "replace":
            losses.reopen()
        # The digest of a slice with a faulty row says nothing, so clashes wait for a sound file.
        clash = None if staging.problems.errors else messages.conflicts(slicing, self.mode)
        stored = dict.fromkeys(range(len(staging.files)), 0)
        for arrival in slicing.changes:
            stored[arrival.file] += arrival.row_count
        is_shared = any(arrival.earlier_file is not None for arrival in slicing.arrivals)
        if slicing.changes and not (clash and is_shared):
            kept = sum(row["row_count"] for row in slicing.kept)
            checks.across(slicing.incoming(), slicing.standing(), kept)
        if not staging.problems.errors:
            self._account_for_rows(slicing)
            if not clash:
                warn_of_repeats(slicing)
                losses.warn()
                warn_of_renaming(slicing, self.mode, confirmation)
                confirmation.drop_warnings()
        self.require_no_errors(clash)
        flagged = losses.still_flagged()
        self._record(stored)
        if self.load_ids:
            staging.vocabulary.store()
            slicing.store(self.load_ids)
        rows = [
            (
                staging.files[one.file].source.name,
                self.load_ids.get(one.file),
                slice_text(one.values),
                one.action,
                one.row_count,
                sum(row["row_count"] for row in one.meets) if one.action == "replace" else None,
            )
            for one in slicing.arrivals
        ]
        remarks = messages.code_changes(staging)
        remarks += messages.replacements(slicing, self.dry_run) + confirmed + flagged
        return Table(_COLUMNS, rows, self._messages(stored, remarks))

    def assumptions(self, catalog: Catalog) -> Table:
        staging = self.staging
        files = AssumptionFiles(staging, catalog)
        self.require_no_errors()
        left = left_standing(files, is_replacing=self.mode == "replace")
        stored = {number: len(files.new.get(number, ())) for number in range(len(staging.files))}
        self._record(stored)
        for number, load_id in self.load_ids.items():
            lines, entries = zip(*files.new[number], strict=True)
            codes = staging.vocabulary.codes
            record_entries(codes, catalog, entries, self.event_ids[number], load_id, lines)
        species_ties.require_species_as_read(staging.vocabulary.codes)
        rows = [
            (file.source.name, self.load_ids.get(number), None, action, count, None)
            for number, file in enumerate(staging.files)
            for action, count in (
                ("add", stored[number]),
                ("unchanged", file.records - stored[number]),
            )
            if count > 0
        ]
        remarks = messages.code_changes(staging, files.checker.new_codes) + files.remarks + left
        return Table(_COLUMNS, rows, self._messages(stored, remarks))

    def require_no_errors(self, clash: str | None = None) -> None:
        written = self.watcher.write_problems(self.staging.problems)
        refusals = [clash] if clash else []
        if self.staging.problems.errors:
            refusals.append(messages.refusal(self.staging, written))
        if refusals:
            raise DiscardsError("\n".join(refusals))

    def _account_for_rows(self, slicing: Slicing) -> None:
        """Hold the typed rows against the file's own count, and set aside the unchanged ones."""
        staging = self.staging
        for number, file in enumerate(staging.files):
            typed = sum(one.row_count for one in slicing.arrivals if one.file == number)
            if file.is_reshaped:
                file.remarks.insert(
                    0, f"The layout made {counted(typed, 'row')} of the file's {file.records:,}."
                )
            elif typed != file.records:
                raise RuntimeError(f"{file.source.name} has {file.records} rows; {typed} were read")
        if len(slicing.changes) == len(slicing.arrivals):
            return
        for number, sheet, count, lines in slicing.unchanged_rows():
            staging.files[number].aside.add("already stored", sheet, lines, count)
        staging.problems.keep_warnings_of(slicing.incoming())

    def _record(self, stored: dict[int, int]) -> None:
        """Journal and archive each file that has something new."""
        staging, database = self.staging, self.staging.database
        self.watcher.step("Storing")
        for number, file in enumerate(staging.files):
            if self.dry_run or not stored[number]:
                continue
            packed = self.packed(number)
            packed.store(database)
            load_id = self.load_ids[number] = database.next_id(tables.loads)
            self.event_ids[number] = database.record_events("load", self.note)
            options = vars(file.dialect) | {
                "delimiter": file.delimiter,
                "sheets": file.sheets,
                "species": self.reading.species,
                species_ties.OPTION: file.ties,
                "dimensions": file.dimensions,
                "layout_text": file.layout.text,
            }
            load = {
                "load_id": load_id,
                "event_id": self.event_ids[number],
                "fishery_id": staging.vocabulary.codes.fishery.fishery_id,
                "kind": staging.kind.name,
                "file_name": file.source.name,
                "sha256": packed.sha256,
                "layout": file.layout.name,
                "options": canonical({name: value for name, value in options.items() if value}),
                "rows_read": stored[number] + file.aside.total,
                "rows_stored": stored[number],
            }
            database.insert(tables.loads, [load])
            database.insert(
                tables.set_aside_rows,
                [
                    {
                        "load_id": load_id,
                        "reason": why,
                        "row_count": n,
                        "lines": file.aside.lines(why),
                    }
                    for why, n in file.aside.counts.items()
                ],
            )
            staging.problems.store_warnings(number, load_id)

    def _messages(self, stored: dict[int, int], remarks: list[str]) -> list[str]:
        summaries = [
            line
            for number, file in enumerate(self.staging.files)
            for line in messages.file_summary(
                file, stored[number], self.load_ids.get(number), self.dry_run
            )
        ]
        warnings = self.staging.problems.report("warning")
        if warnings and self.load_ids:
            warnings += messages.how_to_confirm(self.staging, self.mode)
            warnings.append("The view load_warnings holds every warning.")
        return [*summaries, *remarks, *warnings]
