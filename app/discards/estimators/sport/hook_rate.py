"""Release mortality from the mix of hook types in interviews: Meyer (2007), equations 2-4."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from discards.estimators.flags import NO_SE_ONE_TRIP, NO_SE_TALLY
from discards.estimators.shared_assumptions import TALLY_CV
from discards.estimators.sport.areas import AreaTree, suffixes, warn_of_subarea_scopes
from discards.estimators.sport.arithmetic import to_first_order, weighted_mean
from discards.estimators.sport.choice import SURVEY_ASSUMPTIONS
from discards.estimators.sport.flags import HOOK_TYPE_MISSING, ONE_HOOK_TYPE
from discards.estimators.sport.release_shares import (
    RELEASE_SHARE,
    RELEASE_SHARE_YEARS,
    release_shares,
)
from discards.estimators.sport.samples import (
    SUBSTITUTE_AREA,
    lender_of,
    sampled_ports,
    smallest_parts,
    wider_areas,
)
from discards.estimators.sport.survey_errors import KIND
from discards.ledger.assumptions.declaration import (
    BY_AREA,
    BY_SECTOR,
    RANDOM_SEED,
    Assumption,
    Dimension,
    proportion,
)
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import PROPORTION, Uncertain, drawn, lacking, stated
from discards.methods.arrays import Floats
from discards.methods.hook_types import resampled_releases, shares_of_first
from discards.wording import spelling_key

HOOKS = ("circle", "other")
COUNTS = [f"released_{hook}" for hook in HOOKS]

HOOK_MORTALITY = proportion(
    "hook_mortality",
    "Share of the fish released from a type of hook that die.",
    (BY_AREA, BY_SECTOR, Dimension("category", HOOKS, required=True)),
)
EXCLUDED_TARGETS = Assumption(
    "excluded_targets",
    "Targets, separated by commas, whose trips are left out of the hook rate.",
    type="text",
)
BOOTSTRAP_DRAWS = Assumption(
    "bootstrap_draws",
    "Resamples of trips behind a bootstrap standard error and interval.",
    type="integer",
    minimum=100,
    maximum=100_000,
    scope=(),
    default=1000,
)


@dataclass(frozen=True)
class _Trips:
    """A port's usable interviews: a row for each, a column for each hook type."""

    releases: Floats
    has_tally: bool
    flags: tuple[str, ...]


@dataclass
class _Sector:
    name: str
    tree: AreaTree
    ports: dict[str, list[str]] = field(default_factory=dict)
    """Only those that released fish with the hook type recorded, by area."""
    rates: dict[str, Estimate] = field(default_factory=dict)


def run(reader: Reader) -> None:
    tree = AreaTree(reader)
    if not reader.branch().records("interviews", present=COUNTS):
        raise Missing(
            "No interview of this season gives releases by hook type.",
            f"Assume a rate instead: {reader.assume_command('mortality_rate')}",
        )
    warn_of_subarea_scopes(reader, tree, RELEASE_SHARE_YEARS)
    for name, areas in sampled_ports(reader, tree, "interviews").items():
        sector = _Sector(name, tree)
        for area, ports in areas.items():
            with reader.attempt(area, name) as stratum:
                _sampled_area(stratum, sector, area, ports)
        for area in wider_areas(reader, tree, name, areas):
            with reader.attempt(area, name) as stratum:
                _wider_area(stratum, sector, area, set(areas))


def _sampled_area(reader: Reader, sector: _Sector, area: str, ports: list[str]) -> None:
    # A port whose trips released nothing gives no rate, and adds nothing to its area's.
    ports = [p for p in ports if _trips(reader.branch(), area, p, sector.name).releases.any()]
    if ports:
        sector.ports[area] = ports
        for port in ports:
            _pooled_rate(reader.branch(), area, sector.name, [port], category=port)
        sector.rates[area] = _pooled_rate(reader, area, sector.name, ports)
    elif sector.tree.outermost(area) == area:
        reader.skip("No interviewed trip released a fish with its hook type recorded.")


def _trips(reader: Reader, area: str, port: str, sector: str) -> _Trips:
    rows = reader.records("interviews", port=port, sector=sector)
    if excluded := reader.assumption(EXCLUDED_TARGETS.name, area=area, sector=sector):
        targets = {spelling_key(target) for target in excluded.text.split(",")} - {""}
        rows = [row for row in rows if spelling_key(row["target"] or "") not in targets]
    usable = [row for row in rows if _has_hook_counts(row)]
    untyped = any(row["released"] != 0 for row in rows if not _has_hook_counts(row))
    return _Trips(
        np.array([[row[name] for name in COUNTS] for row in usable], float).reshape(-1, len(HOOKS)),
        any(row["is_tally"] for row in usable),
        (HOOK_TYPE_MISSING,) if untyped else (),
    )


def _has_hook_counts(row: dict[str, Any]) -> bool:
    return all(row[name] is not None for name in COUNTS)


def _pooled_rate(
    reader: Reader, area: str, sector: str, ports: list[str], category: str | None = None
) -> Estimate:
    """Equations 2 and 3: weighting each target by its releases is the same as pooling them."""
    mortality = [
        reader.require(HOOK_MORTALITY.name, area=area, sector=sector, category=hook)
        for hook in HOOKS
    ]
    trips = {port: _trips(reader, area, port, sector) for port in ports}
    released = np.vstack([one.releases for one in trips.values()]).sum(axis=0)
    operands: dict[str, Term] = dict(zip(COUNTS, released, strict=True))
    operands |= {f"{hook}_mortality": rate for hook, rate in zip(HOOKS, mortality, strict=True)}
    error = _with_error(reader, area, sector, trips, *map(reader.number, mortality))
    return reader.emit(
        "mortality_rate",
        "(released_circle * circle_mortality + released_other * other_mortality)"
        " / (released_circle + released_other)",
        operands,
        unit="proportion",
        area=area,
        sector=sector,
        category=category,
        error=replace(error, least=0.0, most=1.0),
        flags=[flag for one in trips.values() for flag in one.flags],
    )


def _with_error(
    reader: Reader,
    area: str,
    sector: str,
    trips: dict[str, _Trips],
    circle: Uncertain,
    other: Uncertain,
) -> Uncertain:
    """The rate, with the errors of the mix of hooks and of each hook type's mortality."""
    releases = np.vstack([one.releases for one in trips.values()])
    share = float(releases[:, 0].sum() / releases.sum())
    label = f"the interviews in {area} {sector}, {reader.year}"
    if any(one.has_tally for one in trips.values()):
        rate = other + (circle - other) * share
        if (cv := reader.assumption(TALLY_CV.name, area=area, sector=sector)) is None:
            return rate + lacking(0.0, NO_SE_TALLY)
        source = reader.source(
            f"the tally_cv of {label}", "hook tallies", reader.year, area, sector
        )
        return rate + stated(0.0, cv.value * rate.value, source)
    if releases.any(axis=1).sum() < 2:
        return other + (circle - other) * lacking(share, NO_SE_ONE_TRIP)
    draws = int(reader.require(BOOTSTRAP_DRAWS.name).value)
    resampled = [
        resampled_releases(one.releases, draws, reader.random(sector, port))
        for port, one in trips.items()
    ]
    shares = shares_of_first(np.sum(resampled, axis=0))
    source = reader.source(label, "hook types", reader.year, area, sector)
    # Shares that are all the same have no error, rather than one of 1e-17.
    mix = drawn(share, shares if np.ptp(shares) else np.zeros(2), source, PROPORTION)
    return other + (circle - other) * mix.flagged(*[ONE_HOOK_TYPE] * (share in (0, 1)))


def _wider_area(reader: Reader, sector: _Sector, area: str, visited: set[str]) -> None:
    """Equation 4. Every gap is reported before giving up, so that one pass can fill them all."""
    parts = smallest_parts(sector.tree, area, visited)
    if parts == [area]:
        _borrow(reader, sector, area)
        return
    shares: dict[str, Assumed | Estimate] = {}
    with reader.attempt() as weighting:
        shares |= release_shares(weighting, sector.tree, area, parts, sector.name)
    parts = [part for part in parts if part not in shares or shares[part].value > 0]
    for part in parts:
        if part not in sector.ports and part not in sector.rates:
            with reader.attempt() as borrowing:
                _borrow(borrowing, sector, part)
    if not shares or any(part not in sector.rates for part in parts):
        return
    endings = suffixes(parts)
    operands: dict[str, Term] = {}
    for part, ending in endings.items():
        share = reader.number(shares[part]).taken_as_exact(RELEASE_SHARE.name)
        operands |= {f"share{ending}": share, f"rate{ending}": sector.rates[part]}
    formula = weighted_mean(endings.values(), "share", "rate")
    reader.emit(
        "mortality_rate",
        formula,
        operands,
        unit="proportion",
        area=area,
        sector=sector.name,
        error=to_first_order(reader, formula, operands, PROPORTION),
    )


def _borrow(reader: Reader, sector: _Sector, area: str) -> None:
    lack = "interviews with releases by hook type"
    lender = lender_of(reader, sector.tree, area, sector.name, sector.ports, lack)
    if lent := sector.rates.get(lender.area):
        sector.rates[area] = reader.emit(
            "mortality_rate",
            "substitute_rate",
            {"substitute_rate": lent},
            unit="proportion",
            area=area,
            sector=sector.name,
            flags=lender.flags,
        )


ESTIMATOR = Estimator(
    name="hook-rate",
    summary="Release mortality rate by port and area, from the hook types in interviews.",
    revision=2,
    reasons={2: "Errors of the weights are included, and a hook mortality errs alike everywhere."},
    run=run,
    runs_on=("interviews",),
    kinds=("interviews", KIND),
    assumptions=(
        HOOK_MORTALITY,
        EXCLUDED_TARGETS,
        RELEASE_SHARE,
        RELEASE_SHARE_YEARS,
        SUBSTITUTE_AREA,
        *SURVEY_ASSUMPTIONS,
        TALLY_CV,
        BOOTSTRAP_DRAWS,
        RANDOM_SEED,
    ),
)
