"""One figure for each year, species and fleet, as a stock assessment takes them in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from discards.grouping import grouped
from discards.ledger.runs.flags import YEAR_INCOMPLETE
from discards.ledger.runs.history import History
from discards.ledger.runs.records import split_flags
from discards.ledger.runs.snapshot import Snapshot
from discards.outputs.assessment_season import NO_CHOICE, Season
from discards.outputs.export_tables import Selection
from discards.outputs.flags import UNCHECKED
from discards.outputs.fleets import Nesting
from discards.outputs.omissions import Omission, warnings_of
from discards.outputs.sums import Sums
from discards.store.database import Row
from discards.store.result_table import Table
from discards.wording import counted, spans

QUANTITIES = ("dead_weight", "dead_count", "released", "discard_weight", "discard_fraction")
_COLUMNS = (
    "year fleet value cv unit se quantity fishery area sector estimator method scenario flags "
    "left_out estimate_id species lower upper is_complete"
)
_MOST_REASONS = 8


def assessment_table(
    selection: Selection, histories: Sequence[History], quantity: str | None
) -> Table:
    """A fleet whose figure is unknown keeps its row, with a blank value and the reason."""
    rows: list[Row] = []
    messages = []
    for history in histories:
        code = history.fishery.code
        measure = quantity or ("dead_weight" if code in selection.weighed else "dead_count")
        shared = {"fishery": code, "quantity": measure, "scenario": selection.scenario}
        snapshot = history.snapshot(selection.scenario, selection.moment)
        nesting = Nesting(snapshot.parents)
        own = [
            shared | row
            for season in _seasons(selection, snapshot, nesting)
            for row in _rows(selection, season, measure)
        ]
        seasons = {(row["year"], row["species"]) for row in own}
        omitted = selection.omissions(history, nesting) if own else []
        omitted = [one for one in omitted if (one.year, one.species) in seasons]
        _add_figures(own, selection.sums, omitted)
        years = {run["year"] for run in selection.runs if run["fishery"] == code} - {None}
        messages += [*_blanks(code, own, years), *warnings_of(code, omitted)]
        rows += own
    table = Table.of(_COLUMNS.split(), rows)
    table.messages = messages
    return table


def _seasons(selection: Selection, snapshot: Snapshot, nesting: Nesting) -> Iterator[Season]:
    code = snapshot.fishery
    parts = (r for r in selection.estimates if r["annual_column"] or r["quantity"] in QUANTITIES)
    estimates, gaps = _by_season(parts, code), _by_season(selection.gaps, code)
    keys = {*estimates, *gaps}
    named = {year for year, species in keys if species is not None}
    for year, species in sorted(keys, key=lambda key: (key[0], key[1] or "")):
        # A gap of no one species is a gap in each.
        lacking = gaps[year, species] + gaps[year, None] * (species is not None)
        if estimates[year, species] or species is not None or year not in named:
            yield Season(snapshot, nesting, year, species, estimates[year, species], lacking)


def _by_season(rows: Iterable[Row], fishery: str) -> dict[tuple[int, str | None], list[Row]]:
    found = defaultdict(list)
    for row in rows:
        if row["fishery"] == fishery and row["year"] is not None:
            found[row["year"], row["species"]].append(row)
    return found


def _rows(selection: Selection, season: Season, quantity: str) -> Iterator[Row]:
    key = (season.snapshot.fishery, season.year, season.species)
    # The views judge the base scenario's years of annual_discards. Any other has its gaps alone.
    judged = season.is_weighed_whole(quantity) or selection.completeness.get(key)
    gaps = {} if judged else season.gap_rows()
    fleets = season.rows(quantity) | gaps
    # A year can have a figure for every part, and still lack this quantity in one.
    is_complete = judged is not False and not any(row.get("left_out") for row in fleets.values())
    shared = {"year": season.year, "species": season.species, "is_complete": is_complete}
    rows: list[Row] = [
        shared | fleet._asdict() | {"fleet": fleet.name} | row for fleet, row in fleets.items()
    ]
    yield from sorted(rows, key=lambda row: row["fleet"])


def _add_figures(rows: list[Row], sums: Sums, omitted: Sequence[Omission]) -> None:
    """Turn each row's ``parts`` into its value, error and flags."""
    given = [row for row in rows if "parts" in row]
    lacking = grouped(omitted, lambda one: (one.year, one.species))
    sums.expect(one["estimate_id"] for row in given if row["parts"][1:] for one in row["parts"])
    for row in given:
        parts = row["parts"]
        if len(parts) == 1:
            row |= {
                name: parts[0][name] for name in ("estimate_id", "value", "se", "lower", "upper")
            }
            flags = set(split_flags(parts[0]["flags"]))
        else:
            total = sums.of([part["estimate_id"] for part in parts])
            row |= total._asdict()
            flags = {*total.flags, *(UNCHECKED for p in parts if UNCHECKED in (p["flags"] or ""))}
        flags.update([YEAR_INCOMPLETE] * (not row["is_complete"]))
        flags.update(one.flag for one in lacking.get((row["year"], row["species"]), ()))
        row["flags"] = ", ".join(sorted(map(str, flags))) or None
        row["cv"] = (
            row["se"] / abs(row["value"]) if row["value"] and row["se"] is not None else None
        )


def _blanks(fishery: str, rows: list[Row], years: set[int]) -> list[str]:
    left_out = defaultdict(list)
    for row in rows:
        if "left_out" in row:
            left_out[row["left_out"]].append(row["year"])
    messages = []
    for reason, when in sorted(left_out.items(), key=lambda item: -len(item[1]))[:_MOST_REASONS]:
        text = f"{fishery} {spans(when)}: {counted(len(when), 'figure')} left out; "
        text += f"{reason.rstrip('.')}."
        if reason == NO_CHOICE:
            text += (
                f" Choose one with `discards assume preferred_method METHOD --fishery {fishery} "
                "--source TEXT`."
            )
        messages.append(text)
    if more := len(left_out) - len(messages):
        messages.append(f"{fishery}: the column left_out gives {counted(more, 'more reason')}.")
    if partial := {row["year"] for row in rows if not row["is_complete"]}:
        messages.append(f"{fishery} {spans(partial)}: incomplete, so the rows add up to no total.")
    if absent := years - {row["year"] for row in rows}:
        messages.append(f"{fishery} {spans(absent)}: no rows, because no discards were estimated.")
    if len(species := {row["species"] for row in rows} - {None}) > 1:
        messages.append(
            f"{fishery}: the rows are of {len(species):,} species; add within one only."
        )
    given = [row for row in rows if "value" in row]
    if lacking := sum(row["cv"] is None for row in given):
        messages.append(
            f"{fishery}: no CV for {lacking:,} of {counted(len(given), 'figure')}, whose standard "
            "error is unknown or whose value is zero."
        )
    return messages
