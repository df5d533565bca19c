"""What a year's total leaves out, though no estimator knows it to be fished that year.

An estimator reads only its own year and kinds, so this is found by comparing the stored years.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple, get_args

from discards.grouping import grouped
from discards.ledger.assumptions.declaration import PREFERRED_METHOD
from discards.ledger.assumptions.entries import BASE
from discards.ledger.runs.flags import NO_FIGURE, Flag
from discards.ledger.runs.history import History
from discards.ledger.runs.records import AnnualColumn
from discards.outputs.extents import SLIGHT, YEARS_REMEMBERED, Extents, Shortfall
from discards.outputs.flags import FEWER_MONTHS, PASSED_OVER
from discards.outputs.fleets import WHOLE, Fleet, Nesting
from discards.outputs.names import listed
from discards.outputs.stored import results
from discards.store.database import Row
from discards.wording import spans

_CLEAR_OF_ZERO = 3
"""Standard errors. A survey's figure as firm as this rests on about nine catches or more."""

_WARNINGS = {
    NO_FIGURE: "there is no figure for {places}, though earlier years have fishing there. If it "
    "went on, the total is too low. Load its rows, with zeros if there was none.",
    FEWER_MONTHS: "in {years} the fleet's records cover fewer months than the year before. Unless "
    "the season was shorter, the total is for only part of the year: load the rest with --append.",
    PASSED_OVER: "the figure for {places} is left out, because the preferred estimator's is taken "
    "to count the same fish, in other areas or sectors. If they are other fish, the total is too "
    "low: give both their areas and sectors, as with `discards assume strata area,sector`.",
}


class Omission(NamedTuple):
    year: int
    species: str | None
    place: Fleet
    why: Flag
    only: str | None = None
    """The species again, where others do have the place."""

    @property
    def flag(self) -> str:
        return self.why if self.why is FEWER_MONTHS else self.why.of(self.place.name)


def omissions_of(
    history: History, release: str | None, nesting: Nesting, parts: Sequence[Row] | None = None
) -> list[Omission]:
    """``parts`` are the fishery's rows of annual_parts, if they are at hand."""
    has_years = len({run.year for run in history.runs} - {None}) > 1
    prefers = any(one.name == PREFERRED_METHOD.name for one in history.entries.values())
    database, fishery = history.database, history.fishery
    frozen = results.release_named(database, release)
    runs = history.snapshot(BASE, frozen["event_id"] if frozen else None).runs.values()
    extents = Extents(history, runs)
    # The view is slow, and most fisheries can have no omission.
    if parts is None and (
        prefers
        or extents.shortfalls(nesting)
        or (has_years and results.has_varying_places(database, fishery.fishery_id))
    ):
        parts = results.annual_parts(database, fishery.code, release)
    return omissions_among(parts, extents, nesting) if parts else []


def omissions_among(parts: Sequence[Row], extents: Extents, nesting: Nesting) -> list[Omission]:
    """``parts`` are one fishery's rows of annual_parts."""
    years = grouped(parts, lambda part: int(part["year"]))
    found = [*_absent(years, extents, nesting), *_absent_for_species(years, extents, nesting)]
    shortfalls = extents.shortfalls(nesting)
    found += [*_unrecorded(years, shortfalls, found, nesting), *_passed_over(parts, nesting)]
    return sorted(set(found), key=lambda one: (one.year, one.species or "", one.flag))


def warnings_of(fishery: str, omissions: Iterable[Omission]) -> list[str]:
    lines = []
    for why, own in grouped(omissions, lambda one: one.why).items():
        places = grouped(own, lambda one: " in ".join(filter(None, [one.only, one.place.name])))
        named = [f"{name} ({spans(one.year for one in at)})" for name, at in places.items()]
        text = _WARNINGS[why].format(places=listed(named, 6), years=spans(o.year for o in own))
        lines.append(f"Warning: {fishery}: {text}")
    return lines


def current_warnings(
    history: History,
    years: Container[int] | None,
    species: Sequence[str] = (),
    release: str | None = None,
) -> list[str]:
    found = omissions_of(history, release, Nesting(history.snapshot().parents))
    found = [one for one in found if years is None or one.year in years]
    found = [one for one in found if not species or one.species in species]
    return warnings_of(history.fishery.code, found)


def _absent(years: dict[int, list[Row]], extents: Extents, nesting: Nesting) -> Iterator[Omission]:
    """A species may well be absent from a place, so a row of any species accounts for it."""
    places = {year: grouped(parts, _place) for year, parts in years.items()}
    for year, present in places.items():
        seen = set(present)
        for earlier in range(year - 1, year - 1 - YEARS_REMEMBERED, -1):
            then = places.get(earlier, {})
            for place in then.keys() - seen:
                if not any(nesting.overlap(place, other) for other in present):
                    fished = (part for part in then[place] if part["reason"] or _has_fish(part))
                    for part in fished:
                        if not extents.has_closed(part, year, nesting):
                            yield Omission(year, part["species"], place, NO_FIGURE)
            seen.update(then)


def _absent_for_species(
    years: dict[int, list[Row]], extents: Extents, nesting: Nesting
) -> Iterator[Omission]:
    """Places that other species have, where this one had too many fish to have none by chance."""
    parts = (part for own in years.values() for part in own)
    seasons = grouped(parts, lambda part: (part["year"], part["species"]))
    covered = {year: set(map(_place, own)) for year, own in years.items()}
    for (year, species), own in seasons.items():
        seen = set(map(_place, own))
        for earlier in range(year - 1, year - 1 - YEARS_REMEMBERED, -1):
            then = seasons.get((earlier, species), [])
            for part in then:
                place = _place(part)
                if (
                    place not in seen
                    and _is_firm(part, then)
                    and not any(nesting.overlap(place, other) for other in seen)
                    and any(nesting.overlap(place, other) for other in covered[year])
                    and not extents.has_closed(part, year, nesting)
                ):
                    yield Omission(year, species, place, NO_FIGURE, species)
            seen.update(map(_place, then))


def _is_firm(part: Row, season: Sequence[Row]) -> bool:
    """Whether its releases are clear of zero, and more than a slight share of the season's."""
    released, se = part["released"], part["released_se"]
    if not released or se is None or released < _CLEAR_OF_ZERO * se:
        return False
    alike = (one["released"] or 0 for one in season if one["method"] == part["method"])
    return bool(released >= SLIGHT * sum(alike))


def _unrecorded(
    years: dict[int, list[Row]],
    shortfalls: Iterable[Shortfall],
    known: Sequence[Omission],
    nesting: Nesting,
) -> Iterator[Omission]:
    """What the records lack, unless the figures name the place themselves."""
    told = grouped((one for one in known if not one.only), lambda one: one.year)
    for year, estimators, place in shortfalls:
        parts = years.get(year, [])
        named = {*map(_place, parts), *(one.place for one in told.get(year, ()))}
        if place and any(nesting.holds(place, other) for other in named):
            continue
        for species in {part["species"] for part in parts if part["estimator"] in estimators}:
            yield Omission(year, species, place or WHOLE, NO_FIGURE if place else FEWER_MONTHS)


def _passed_over(parts: Sequence[Row], nesting: Nesting) -> Iterator[Omission]:
    """The views take a blank sector for all, though it may be only all that one estimator saw."""
    for (year, species), own in grouped(parts, lambda p: (p["year"], p["species"])).items():
        counted = [part for part in own if part["standing"] in ("chosen", "undecided")]
        by_sector = grouped(counted, lambda part: part["sector"])
        for part in own:
            if part["standing"] == "passed-over" and _has_fish(part):
                place = _place(part)
                alike = map(_place, by_sector.get(place.sector, ()))
                if not any(nesting.holds(one, place) for one in alike):
                    yield Omission(year, species, place, PASSED_OVER)


def _place(part: Row) -> Fleet:
    return Fleet(part["area"], part["sector"])


def _has_fish(part: Row) -> bool:
    return any(part[column] for column in get_args(AnnualColumn))
