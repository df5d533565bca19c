"""Which release a recapture belongs to."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple


class Release(NamedTuple):
    """One release of a tagged fish, however many rows report it."""

    program: str
    tag: str
    year: int
    date: datetime.date | None
    condition: str | None


class Recapture(NamedTuple):
    program: str | None
    tag: str
    year: int
    date: datetime.date | None


def match_recaptures(
    releases: Iterable[Release], recaptures: Iterable[Recapture]
) -> tuple[set[Release], list[Recapture]]:
    """The releases that were recaptured, and the recaptures that no one program's tag explains.

    A recapture belongs to its tag's last release known to be earlier, or else to the first. So a
    fish that is caught and released again on one day counts for the release before.
    """
    by_tag: dict[str, list[Release]] = {}
    for release in sorted(releases, key=_order):
        by_tag.setdefault(release.tag, []).append(release)
    recaptured, unmatched = set(), []
    for recapture in recaptures:
        own = [r for r in by_tag.get(recapture.tag, []) if recapture.program in (None, r.program)]
        if len({release.program for release in own}) == 1:
            earlier = [release for release in own if _is_before(release, recapture)]
            recaptured.add(earlier[-1] if earlier else own[0])
        else:
            unmatched.append(recapture)
    return recaptured, unmatched


def _order(release: Release) -> tuple[int, datetime.date, str]:
    return release.year, release.date or datetime.date.min, release.condition or ""


def _is_before(release: Release, recapture: Recapture) -> bool:
    if release.date and recapture.date:
        return release.date < recapture.date
    return release.year < recapture.year
