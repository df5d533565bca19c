"""The estimates that an export covers, with the assumptions, files and notes behind them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from discards.grouping import grouped_by
from discards.ledger.assumptions.entries import BASE
from discards.ledger.runs.history import History
from discards.ledger.runs.records import split_flags
from discards.ledger.runs.vessels import CONFIDENTIAL_KINDS
from discards.outputs.confidentiality import Review, review, vessel_mask
from discards.outputs.flags import UNCHECKED, WITHHELD
from discards.outputs.fleets import Nesting
from discards.outputs.omissions import Omission, omissions_of
from discards.outputs.stored import inputs, results
from discards.outputs.stored.lineage import Behind, behind_each
from discards.outputs.sums import Sums
from discards.store.database import Database, Row
from discards.store.result_table import Table

_LABELS = "estimate_id fishery estimator method year area sector category quantity"
_ESTIMATES = (
    f"{_LABELS} value unit se lower upper flags is_total scenario version created_at dimensions "
    "formula assumption_ids load_ids species"
)
_ASSUMPTIONS = (
    "assumption_id fishery scenario name value text_value unit se lower upper area sector category "
    "dimensions first_year last_year source reason from_estimate_id load_id recorded_by "
    "recorded_at species"
)
_SOURCES = "load_id fishery kind file_name sha256 note recorded_by recorded_at"
_NOTES = "level message fishery estimator year subject"
_FREE_TEXT = ("source", "reason", "note", "file_name")


class Selection:
    """One scenario's current versions, or those of a release.

    ``filters`` are already checked. ``species`` has each fishery's spelling of the one wanted.
    """

    def __init__(
        self,
        database: Database,
        filters: Mapping[str, Any],
        species: Sequence[str] | None,
        *,
        public: bool,
    ) -> None:
        self.database, self.public = database, public
        self.scenario: str = filters.get("scenario", BASE)
        self.release: str | None = filters.get("release")
        self.year: int | None = filters.get("year")
        self.fishery: str | None = filters.get("fishery")
        self.species = species
        self.sums = Sums(database)
        self._every_year = results.standing_runs(
            database, self.scenario, self.fishery, self.release
        )
        self.runs = [run for run in self._every_year if self.year in (None, run["year"])]
        self._run_ids = [run["run_id"] for run in self.runs]
        self.estimates = results.estimates_of(database, self._run_ids, self.species)
        self._omissions: dict[str, list[Omission]] = {}
        self.review: Review | None = None
        if public:
            self.review = review(database, [row["estimate_id"] for row in self.estimates])
            self.estimates = [_made_public(row, self.review) for row in self.estimates]

    @cached_property
    def weighed(self) -> set[str]:
        """The fisheries that have a weight of discards in some year."""
        return results.weighed_fisheries(self.database, [run["run_id"] for run in self._every_year])

    @cached_property
    def moment(self) -> int | None:
        """The event that froze the release."""
        frozen = results.release_named(self.database, self.release)
        return frozen["event_id"] if frozen else None

    @cached_property
    def gaps(self) -> list[Row]:
        if self.scenario == BASE:
            rows = results.annual_gaps(self.database, self.fishery, self.release)
        else:
            rows = results.scenario_gaps(self.database, self._run_ids)
        rows = [
            row
            for row in rows
            if self.year in (None, row["year"])
            and (self.species is None or row["species"] in (None, *self.species))
        ]
        if self.review is None:
            return rows
        # A reason can quote counts from the records, as a run's notes can.
        return [row | {"reason": "the reason is withheld"} for row in rows]

    @cached_property
    def completeness(self) -> dict[tuple[Any, ...], bool]:
        """By fishery, year and species, for the years that the views have to judge."""
        if self.scenario != BASE or not self.gaps:
            return {}
        return {
            key: all(part["standing"] != "gap" for part in own)
            for key, own in grouped_by(self._parts, ["fishery", "year", "species"]).items()
        }

    def omissions(self, history: History, nesting: Nesting) -> list[Omission]:
        """annual_parts is slow, so one fetch serves every quantity and ``completeness``."""
        code = history.fishery.code
        if code not in self._omissions:
            parts = [p for p in self._parts if p["fishery"] == code] if self.completeness else None
            self._omissions[code] = omissions_of(history, self.release, nesting, parts)
        return self._omissions[code]

    def estimate_table(self) -> Table:
        cells = {
            behind: dict(zip(Behind._fields, map(_listed, behind), strict=True))
            for behind in set(self._behind.values())
        }
        listed = {one: cells[behind] for one, behind in self._behind.items()}
        rows = (row | listed.get(row["estimate_id"], {}) for row in self.estimates)
        return Table.of(_ESTIMATES.split(), rows)

    def assumption_table(self) -> Table:
        return Table.of(_ASSUMPTIONS.split(), self._masked(self._assumptions))

    def source_table(self) -> Table:
        """The data files behind the estimates, and the files that their assumptions came in."""
        ids = {row["load_id"] for row in self._assumptions}
        ids.update(*(behind.load_ids for behind in self._behind.values()))
        rows = inputs.loads(self.database, ids - {None})
        for row in rows:
            if self.public and row["kind"] in CONFIDENTIAL_KINDS:
                # Such files are often named for a vessel, and a digest confirms a guess at one.
                row.update(file_name=str(WITHHELD), sha256=None, note=None)
        return Table.of(_SOURCES.split(), self._masked(rows))

    def note_table(self, messages: list[str]) -> Table:
        """What was said about this export, then what its runs skipped or warned of."""
        rows: list[Row] = [{"level": "note", "message": message} for message in messages]
        # A run's notes can quote counts from the records.
        if not self.public:
            rows += results.notes_of(self.database, self._run_ids)
        return Table.of(_NOTES.split(), rows)

    @cached_property
    def _parts(self) -> list[Row]:
        return results.annual_parts(self.database, self.fishery, self.release)

    @cached_property
    def _behind(self) -> dict[int, Behind]:
        """A withheld estimate lists nothing, which keeps out any rate adopted from one."""
        shown = [row["estimate_id"] for row in self.estimates if row["value"] is not None]
        return behind_each(self.database, shown)

    @cached_property
    def _assumptions(self) -> list[Row]:
        ids = {one for behind in self._behind.values() for one in behind.assumption_ids}
        return inputs.assumptions(self.database, ids)

    def _masked(self, rows: list[Row]) -> list[Row]:
        if not self.public:
            return rows
        mask = vessel_mask(self.database)
        return [row | {n: mask(row[n]) for n in _FREE_TEXT if row.get(n)} for row in rows]


def _made_public(row: Row, verdict: Review) -> Row:
    if row["estimate_id"] in verdict.withheld:
        # Flags such as over-limit, and a formula's list of size classes, tell of the figure too.
        return (
            row
            | dict.fromkeys(("value", "se", "lower", "upper", "formula"))
            | {"flags": str(WITHHELD)}
        )
    if row["estimate_id"] in verdict.unchecked:
        return row | {"flags": ", ".join(sorted([*split_flags(row["flags"]), UNCHECKED]))}
    return row


def _listed(ids: tuple[int, ...]) -> str | None:
    """With spaces, since a spreadsheet could read commas as one long number."""
    return " ".join(map(str, ids)) if ids else None
