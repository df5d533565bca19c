"""Places that a year's total leaves out, though no estimator knows them to be fished that year.

An estimator reads only its own year and kinds, so these are found among the stored figures.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple, get_args

from discards.grouping import grouped
from discards.ledger.assumptions.declaration import PREFERRED_METHOD
from discards.ledger.runs.flags import NO_FIGURE, Flag
from discards.ledger.runs.history import History
from discards.ledger.runs.records import AnnualColumn
from discards.outputs.flags import PASSED_OVER
from discards.outputs.fleets import Fleet, Nesting
from discards.outputs.names import listed
from discards.outputs.stored import results
from discards.store.database import Row
from discards.wording import spans

_YEARS_REMEMBERED = 3
"""For how long a place is expected again. One that has closed need not be mentioned for ever."""

_WARNINGS = {
    NO_FIGURE: "there is no figure for {places}, though earlier years have one. If there was "
    "fishing there, the total is too low. Load its rows, with zeros if there was none.",
    PASSED_OVER: "the figure for {places} is left out, because the preferred estimator's is taken "
    "to count the same fish, in other areas or sectors. If they are other fish, the total is too "
    "low: give both their areas and sectors, as with `discards assume strata area,sector`.",
}


class Omission(NamedTuple):
    year: int
    species: str | None
    place: Fleet
    why: Flag

    @property
    def flag(self) -> str:
        return self.why.of(self.place.name)


def omissions_of(history: History, release: str | None, nesting: Nesting) -> list[Omission]:
    has_years = len({run.year for run in history.runs} - {None}) > 1
    prefers = any(one.name == PREFERRED_METHOD.name for one in history.entries.values())
    database, fishery = history.database, history.fishery
    # The view is slow, and most fisheries can have no omission.
    if prefers or (has_years and results.has_varying_places(database, fishery.fishery_id)):
        return omissions_among(results.annual_parts(database, fishery.code, release), nesting)
    return []


def omissions_among(parts: Sequence[Row], nesting: Nesting) -> list[Omission]:
    """``parts`` are one fishery's rows of annual_parts."""
    years = grouped(parts, lambda part: int(part["year"]))
    found = [*_absent(years, nesting), *_passed_over(parts, nesting)]
    return sorted(set(found), key=lambda one: (one.year, one.species or "", one.flag))


def warnings_of(fishery: str, omissions: Iterable[Omission]) -> list[str]:
    lines = []
    for why, own in grouped(omissions, lambda one: one.why).items():
        places = grouped(own, lambda one: one.place.name)
        named = [f"{name} ({spans(one.year for one in at)})" for name, at in places.items()]
        lines.append(f"Warning: {fishery}: {_WARNINGS[why].format(places=listed(named, 6))}")
    return lines


def current_warnings(
    history: History, years: Container[int] | None, species: Sequence[str] = ()
) -> list[str]:
    found = omissions_of(history, None, Nesting(history.snapshot().parents))
    found = [one for one in found if years is None or one.year in years]
    found = [one for one in found if not species or one.species in species]
    return warnings_of(history.fishery.code, found)


def _absent(years: dict[int, list[Row]], nesting: Nesting) -> Iterator[Omission]:
    """A species may well be absent from a place, so a row of any species accounts for it."""
    places = {year: grouped(parts, _place) for year, parts in years.items()}
    for year, present in places.items():
        seen = set(present)
        for earlier in range(year - 1, year - 1 - _YEARS_REMEMBERED, -1):
            then = places.get(earlier, {})
            for place in then.keys() - seen:
                if not any(nesting.overlap(place, other) for other in present):
                    fished = (part for part in then[place] if part["reason"] or _has_fish(part))
                    yield from (Omission(year, one["species"], place, NO_FIGURE) for one in fished)
            seen.update(then)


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
