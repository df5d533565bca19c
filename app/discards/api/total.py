"""The sum of annual figures, with an interval that allows for the errors they share."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from discards.api.histories import histories
from discards.api.selection import stored_values
from discards.api.staleness import stale_warnings
from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.ledger.assumptions.checks import parse_years
from discards.ledger.assumptions.entries import BASE
from discards.ledger.audit.totals import Question, Share, Sum, require_known, shares_of, sum_of
from discards.ledger.runs.flags import NO_FIGURE
from discards.ledger.runs.history import History
from discards.ledger.runs.records import AnnualColumn, Estimate, split_flags
from discards.ledger.runs.stored_errors import StoredErrors
from discards.outputs.flags import PASSED_OVER
from discards.outputs.fleets import Nesting
from discards.outputs.names import listed
from discards.outputs.omissions import Omission, omissions_of, warnings_of
from discards.outputs.remedies import remedy_lines
from discards.outputs.species_notes import species_of
from discards.store.database import DatabasePath, open_database
from discards.store.result_table import Table
from discards.wording import counted, spans

_IN_ANNUAL_ROWS = ("species", "area", "sector")


@tabular
def total(
    quantity: str,
    *,
    fishery: str | None = None,
    year: int | None = None,
    years: int | str | None = None,
    species: str | None = None,
    area: str | None = None,
    sector: str | None = None,
    category: str | None = None,
    where: Mapping[str, str] | None = None,
    method: str | None = None,
    release: str | None = None,
    db: DatabasePath = None,
) -> Table:
    """One row: the sum of ``released``, ``dead_count`` or ``dead_weight`` in ``annual_discards``.

    ``years`` is such as "2020-2024", an area takes in its subareas, and ``method`` stands in for
    the preferred one. It raises ``DiscardsError`` if any part of the sum is unknown.
    """
    if quantity not in get_args(AnnualColumn):
        known = ", ".join(get_args(AnnualColumn))
        raise DiscardsError(f'"{quantity}" is not in annual_discards. A total is of: {known}.')
    if year is not None and years is not None:
        raise DiscardsError("Give --year or --years, not both.")
    first, last = parse_years(years if year is None else year)
    stratum = {"species": species, "area": area, "sector": sector, "category": category}
    with open_database(db) as database:
        wanted = stored_values(database, where, fishery=fishery, release=release, **stratum)
        places = {name: codes for name, codes in wanted.items() if name in _IN_ANNUAL_ROWS}
        question = Question(quantity, first, last, release, method, places, where or {})
        chosen = [one for one in histories(database, fishery) if _has_codes(one, places)]
        if not (shares := shares_of(database, chosen, question)):
            raise DiscardsError(
                "There is no annual figure to add. `discards show --annual` lists them, and "
                "`discards status` says what is lacking."
            )
        require_known(shares)
        errors = StoredErrors(database)
        parts = errors.estimates(one for share in shares for one in share.estimate_ids())
        left_out = [pair for share in shares for pair in share.subareas_left_out().items()]
        omitted = {share.history.fishery.code: _omitted(share, question) for share in shares}
        doubts = [one.flag for own in omitted.values() for one in own]
        doubts += [NO_FIGURE.of(subarea) for subarea, _ in left_out]
        found = sum_of(errors, _narrowed(parts, wanted, where or {}), doubts)
        codes = [share.history.fishery.code for share in shares]
        rows = [row for share in shares for row in share.rows]
        names = sorted({row["species"] or "no stated species" for row in rows})
        summed = spans(row["year"] for row in rows)
        messages = [
            f"The {quantity} of {listed(names, 3)} in {listed(codes)}, {summed}: "
            f"the sum of {counted(len(rows), 'annual row')}."
        ]
        if left_out:
            named = listed([f"{subarea} ({spans(when)})" for subarea, when in left_out], 8)
            messages.append(
                f"Warning: there is no figure for {named}, in {places['area'][0]}. The "
                "total is too low if there was fishing there."
            )
        messages += [line for code, own in omitted.items() for line in warnings_of(code, own)]
        flags = split_flags(found.flags)
        messages += [line for code in codes for line in remedy_lines([(code, f) for f in flags])]
        if release is None:
            asked = range(first or 0, (last or 9999) + 1)
            # A fishery may have no share only because its data have not been estimated yet.
            for history in chosen:
                messages += stale_warnings(history, BASE, asked.__contains__)
    return Table(list(Sum._fields), [tuple(found)], messages)


def _omitted(share: Share, question: Question) -> list[Omission]:
    """With a method named, no preference has passed anything over."""
    years = {row["year"] for row in share.rows}
    return [
        one
        for one in omissions_of(share.history, question.release, Nesting(share.parents))
        if one.year in years
        and share.touches({"species": one.species, **one.place._asdict()})
        and not (question.method and one.why is PASSED_OVER)
    ]


def _has_codes(history: History, places: Mapping[str, Sequence[str]]) -> bool:
    """A filter on another fishery's species, area or sector says nothing of this one."""
    database, fishery = history.database, history.fishery
    return all(
        not set(wanted).isdisjoint(
            species_of(database, fishery) if name == "species" else history.codes.of(name)
        )
        for name, wanted in places.items()
    )


def _narrowed(
    parts: Sequence[Estimate], wanted: Mapping[str, Sequence[Any]], where: Mapping[str, str]
) -> Sequence[Estimate]:
    """An annual row can sum several estimates, of which a filter may want only some."""
    further = where.keys() - {*_IN_ANNUAL_ROWS, "category"}
    for part in parts:
        unsplit = further - part.dimensions.keys()
        if unsplit or ("category" in wanted and part.category is None):
            raise DiscardsError(
                f"There is no total, because estimate {part.estimate_id} ({part.year} "
                f"{part.label}) is not split by {min(unsplit, default='category')}."
            )
    kept = [
        part
        for part in parts
        if part.category in wanted.get("category", [part.category])
        and part.dimensions_text in wanted.get("dimensions", [part.dimensions_text])
    ]
    if lacking := {part.year or 0 for part in parts} - {part.year for part in kept}:
        raise DiscardsError(f"There is no total, because {spans(lacking)} has no such figure.")
    return kept
