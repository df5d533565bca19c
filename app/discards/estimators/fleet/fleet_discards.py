"""Discards of every species, from observers' hauls raised to the whole fleet by strata."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from discards.estimators.fleet.assumptions import (
    EXPAND_BY,
    KINDS,
    MINIMUM_TRIPS,
    MORTALITY_RATE,
    POOLING,
    RAISED_BY,
    TARGET_CV,
)
from discards.estimators.fleet.closure import emit_zeros, is_closed
from discards.estimators.shared_assumptions import SAMPLING_UNIT, STRATA
from discards.estimators.unused_rates import warn_of_unused
from discards.ledger.assumptions.scopes import scope_text
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader
from discards.wording import first_few

if TYPE_CHECKING:
    from discards.estimators.fleet.figures import SpeciesFigures, Stratum

_MOST_NAMED = 6


def run(reader: Reader) -> None:
    from discards.estimators.fleet.figures import SpeciesFigures
    from discards.estimators.fleet.raising import Year

    assert reader.year is not None
    if is_closed(reader) and (known := reader.strata("catches", "species", years="all")):
        emit_zeros(reader, [species for (species,) in known])
        return
    try:
        year = Year(reader, reader.year)
        year.warn()
        methods = year.methods()
        year.compare_files(methods)
        year.emit_coverage()
        by_method = {method: year.strata_by(method) for method in methods}
    except Missing as missing:
        reader.gap(missing.message)
        raise
    warn_of_unused(reader, MORTALITY_RATE.name, year.strata, also=["category"])
    lacking_rates: dict[tuple[tuple[tuple[str, str], ...], bool], list[str | None]] = {}
    for species, measures in year.measures_by_species().items():
        if not reader.wants(species):
            continue
        branch = reader.branch(species=species)
        figures = SpeciesFigures(branch, measures, year.strata)
        for method, strata in by_method.items():
            _emit(branch, figures, method, strata, is_whole=len(strata) == len(year.cells))
        _tell_of_blanks(branch, figures)
        for scope in figures.lacks_rate:
            is_blank = figures.rates_need_category and "category" not in dict(scope)
            lacking_rates.setdefault((scope, is_blank), []).append(species)
    for (scope, is_blank), named in lacking_rates.items():
        where: dict[str, Any] = dict(scope)
        whose = f" of {_listed(list(map(str, named)))}" if named[0] else ""
        blank = "catches with no category in " * is_blank
        reader.skip(
            f"No mortality_rate is assumed for {blank}{scope_text(where)}, so the "
            f"discards{whose} have no deaths.",
            reader.assume_command(MORTALITY_RATE.name, species=named[0], **where),
        )


def _emit(
    reader: Reader,
    figures: "SpeciesFigures",
    method: str,
    strata: Sequence["Stratum"],
    is_whole: bool,
) -> None:
    made = [figures.in_stratum(stratum) for stratum in strata]
    fleets: dict[tuple[str | None, str | None], list[Any]] = {}
    lacking = []
    for stratum, own in zip(strata, made, strict=True):
        fleets.setdefault((stratum.at["area"], stratum.at["sector"]), []).append(own)
        lacking += [] if any(estimate.annual for estimate in own.values()) else [stratum]
    reason = "a mortality rate, weight or count is lacking."
    if lacking and len(lacking) == len(strata):
        reader.gap(f"In every stratum {reason}", method=method)
    else:
        for stratum in lacking:
            reader.gap(f"{scope_text(stratum.scope)}: {reason}", **stratum.at)
    if not is_whole or not strata or not strata[0].scope:
        return
    figures.add_up(made, {"method": method})
    if strata[0].at["dimensions"] and (None, None) not in fleets and figures.has_kept:
        # An assessment's fleet is an area and sector, and fractions cannot be added up to it.
        for (area, sector), parts in fleets.items():
            figures.add_fraction(parts, {"method": method, "area": area, "sector": sector})


def _tell_of_blanks(reader: Reader, figures: "SpeciesFigures") -> None:
    for measure, strata in figures.lacks_measure.items():
        reader.skip(
            f"Some catches have no {measure}, so it is unknown for {_listed(strata, '; ')}.",
            "Fill it in and load the catches again with --replace.",
        )


def _listed(names: Sequence[str], gap: str = ", ") -> str:
    return first_few(list(dict.fromkeys(names)), _MOST_NAMED, gap, noun="other")


ESTIMATOR = Estimator(
    name="fleet-discards",
    summary="Discards and deaths of every species, from observed hauls raised to the fleet.",
    revision=1,
    run=run,
    runs_on=KINDS,
    kinds=KINDS,
    assumptions=(
        MORTALITY_RATE,
        STRATA,
        EXPAND_BY,
        MINIMUM_TRIPS,
        POOLING,
        SAMPLING_UNIT,
        TARGET_CV,
    ),
    methods=tuple(RAISED_BY),
    takes_all_species=True,
)
