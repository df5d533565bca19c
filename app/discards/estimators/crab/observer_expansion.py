"""Discards of an observed season, by the ten expansions of the Norton Sound appendix."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from discards.estimators.agreement import flags_at, tell
from discards.estimators.crab import closure, units
from discards.estimators.crab.assumptions import HANDLING_MORTALITY, TRIP_WEIGHTING
from discards.estimators.crab.comparison import doubts_of_places
from discards.estimators.crab.expansion import METHODS, Results, expand
from discards.estimators.crab.flags import (
    EXCLUDES_FISH_TICKETS_WITHOUT_STRATUM,
    EXCLUDES_POT_LIFTS_WITHOUT_STRATUM,
)
from discards.estimators.crab.pots import SeasonPots
from discards.estimators.crab.stratum import Season, Stratum
from discards.estimators.crab.tickets import Tickets, state_no_fishing, ticket_lines
from discards.estimators.crab.weights import measured_groups
from discards.estimators.crab.worksheet import Worksheet
from discards.estimators.names import vessel_key
from discards.estimators.shared_assumptions import (
    ANNUAL,
    PLACES,
    POOLED,
    SAMPLING_UNIT,
    STRATA,
    TALLY_CV,
    dimensions_in,
    place_of,
)
from discards.estimators.unused_rates import warn_of_unused
from discards.grouping import grouped, grouped_by
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate

_Strata = Mapping[tuple[Any, ...], Results]


def run(reader: Reader) -> None:
    columns = dimensions_in(reader.require(STRATA.name).text)
    warn_of_unused(reader, HANDLING_MORTALITY.name, columns)
    pots, tickets = SeasonPots(reader, columns), ticket_lines(reader, ["trip", "date", *columns])
    if pots.lines.cells and state_no_fishing(tickets.cells):
        closure.refuse(reader)
        return
    season = Season(pots, tickets, measured_groups(reader, columns))
    observed, fished = (grouped_by(lines.cells, columns) for lines in (pots.lines, tickets))
    pool = f"Pool the strata: {reader.assume_command(STRATA.name, POOLED)}"
    flags = set()
    for kind, found, flag in (
        ("pot-lifts", observed, EXCLUDES_POT_LIFTS_WITHOUT_STRATUM),
        ("fish-tickets", fished, EXCLUDES_FISH_TICKETS_WITHOUT_STRATUM),
    ):
        if any(None in values for values in found):
            flags.add(flag)
            reader.warn(
                f"Some {kind} have a blank {' or '.join(columns)}, so no stratum counts them.",
                f"Fill it in and load them again with --replace. {pool}",
            )
    doubts = doubts_of_places(reader, columns, pots.lines.cells, tickets.cells)
    tell(reader, doubts)
    strata: dict[tuple[Any, ...], Results] = {}
    for values in sorted({*observed, *fished}, key=lambda values: list(map(str, values))):
        if None in values and values not in fished:
            continue
        at, strata[values] = dict(zip(columns, values, strict=True)), {}
        branch = reader.branch(*values)
        if None in values:
            reason = "Some fish tickets belong to no stratum."
        elif values not in observed:
            reason = "No pots were observed."
            message = "No pots were observed, so the stratum has no estimate and the year no total."
            branch.skip(message, pool)
        else:
            stratum = Stratum(branch, season, at, observed[values], fished.get(values, []))
            stratum.flags |= flags | flags_at(doubts, at)
            strata[values] = expand(stratum)
            reason = "The observed pots cannot be expanded to the fish tickets."
            if any(quantity == "discard_weight" for _, quantity in strata[values]):
                reason = "Its discards are known by weight alone, and have no handling_mortality."
        if not _has_annual(strata[values]):
            reader.gap(reason, **place_of(at))
    if columns:
        _emit_totals(reader, season, columns, strata)


def _emit_totals(reader: Reader, season: Season, columns: Sequence[str], strata: _Strata) -> None:
    """Totals for the year and, where strata are finer than that, for each area and sector."""
    places = [name for name in columns if name in PLACES]
    if places and len(places) < len(columns):
        for place, within in grouped(strata, lambda values: values[: len(places)]).items():
            at, parts = dict(zip(places, place, strict=True)), [strata[one] for one in within]
            if not _has_annual(_sum(reader.branch(*place), at, parts, is_annual=True)):
                reason = "No method has a figure for all of its strata."
                reader.gap(reason, **place_of(at))
    parts = list(strata.values())
    summed = _sum(reader, {}, parts, is_annual=not places)
    if not all(parts):
        return
    if not _has_annual(summed) and not places:
        reader.gap("No method has a figure for every stratum.")
    if partial := {key[0] for part in parts for key in part if key not in summed}:
        methods = ", ".join(method for method in METHODS if method in partial)
        reader.skip(f"What a stratum lacks has no total for the year: see {methods}.")
    if any(quantity == "discard_weight" for part in parts for _, quantity in part):
        with suppress(Missing):
            _emit_observed_vessel_cpue(reader, season)


def _has_annual(results: Iterable[tuple[str, str]]) -> bool:
    """A weight of discards is no annual figure, so alone it would leave its place out unseen."""
    return any(quantity in ANNUAL for _, quantity in results)


def _sum(
    reader: Reader, at: Mapping[str, str], parts: Sequence[Results], *, is_annual: bool
) -> list[tuple[str, str]]:
    """Emit a total of each result that every part has, and say which those are."""
    sheet = Worksheet(at)
    shared = [key for part in parts[:1] for key in part if all(key in other for other in parts)]
    for method, quantity in shared:
        operands = {f"stratum_{n}": part[method, quantity] for n, part in enumerate(parts, 1)}
        first = operands["stratum_1"].term
        assert isinstance(first, Estimate)
        sheet.emit(
            reader,
            quantity,
            f"sum({', '.join(operands)})",
            operands,
            unit=first.unit,
            method=method,
            is_total=True,
            annual=ANNUAL.get(quantity) if is_annual else None,
        )
    sheet.warn_of_pooling(reader)
    return shared


def _emit_observed_vessel_cpue(reader: Reader, season: Season) -> None:
    """An unobserved season regresses on this rate, and no sum of strata gives it."""
    lines = season.tickets
    vessels = {key for cell in season.pots.lines.cells if (key := vessel_key(cell["vessel"]))}
    reader = lines.read(season.pots.lines.read(reader, {}), {})
    theirs = Tickets(reader, lines.cells, lines.flags).of_observed_vessels(reader, {}, vessels)
    totals, unit = theirs.landings("retained_lb"), f"{reader.weight_unit}/pot"
    quantity = "observed_vessel_cpue_lb"
    units.emit(theirs.reader, quantity, " / ".join(totals), totals, unit=unit, is_total=True)


ESTIMATOR = Estimator(
    name="observer-expansion",
    summary="Crab discarded and dead in an observed season, by ten expansions to the fish tickets.",
    revision=2,
    reasons={
        2: "Errors cover pots within trips and trips across strata; totals of tickets count once; "
        "zeros, zero weights and females are estimated."
    },
    run=run,
    runs_on=("pot-lifts",),
    kinds=("pot-lifts", "fish-tickets", "crab-sizes", "size-classes"),
    assumptions=(
        HANDLING_MORTALITY,
        STRATA,
        TRIP_WEIGHTING,
        SAMPLING_UNIT,
        TALLY_CV,
    ),
    methods=METHODS,
)
