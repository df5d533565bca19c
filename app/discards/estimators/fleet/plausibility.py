"""Signs, within one year's observed hauls, that catches are missing or in the wrong unit."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from discards.estimators.agreement import listed
from discards.estimators.fleet.cells import Array, first_rows, numbered
from discards.estimators.shared_assumptions import PLACES
from discards.methods.agreement import are_first_too_often, has_too_many_zeros
from discards.wording import counted, first_few

_NEARLY_ALL, _FEWEST_TRIPS = 0.9, 3
_SOME = 0.1
"""A share of the sampled hauls."""
_HEAVIEST_KG = 500
_GIANTS = re.compile(
    "whale|orca|dolphin(?!fish)|shark|tuna|marlin|swordfish|sunfish|mola|manta|sturgeon|turtle"
    "|leatherback|seal|sea.?lion|walrus",
    re.IGNORECASE,
)
_MOST_TO_KEPT = {"discarded": 50, "kept": 1.8}
"""Times the hauls' kept_all_kg. Shrimp trawls may discard twenty times what they keep."""


def trips_without_catches(trips: pd.DataFrame, species: int) -> str | None:
    """What to say if some seem never to have been entered.

    Each trip has ``entries``, its number of species in each haul, added up.
    """
    entries = trips["entries"].to_numpy()
    is_empty = entries == 0
    if is_empty.all() or not is_empty.any():
        return None
    place = numbered(trips, *PLACES)
    is_bare = np.bincount(place, entries) == 0
    is_odd = is_bare & (np.bincount(place) >= _FEWEST_TRIPS)
    # One species may well be absent from a place.
    if species > 1 and is_odd.any() and np.mean(~is_empty[~is_bare[place]]) >= _NEARLY_ALL:
        odd = trips.iloc[first_rows(place)[is_odd]][list(PLACES)]
        if where := listed(sorted(odd.itertuples(index=False, name=None), key=str)):
            return f"any of the {np.count_nonzero(is_odd[place]):,} observed trips in {where}"
    if not has_too_many_zeros(entries):
        return None
    names = first_few([f"trip {trip}" for trip in trips.loc[is_empty, "trip"]])
    return f"{np.count_nonzero(is_empty):,} of {counted(len(trips), 'observed trip')} ({names})"


def trips_cut_short(hauls: pd.DataFrame) -> str | None:
    """What to say if the sampled hauls that are not ``is_entered`` keep coming last in a trip."""
    if np.mean(~hauls["is_entered"]) < _SOME:
        return None
    # By name, so that the order of a file's lines changes nothing; 10 comes after 9.
    hauls = hauls.assign(length=hauls["haul"].fillna("").str.len())
    hauls = hauls.sort_values(["trip_number", "length", "haul"])
    trip, is_entered = numbered(hauls, "trip_number"), hauls["is_entered"].to_numpy()
    first, made = first_rows(trip), np.bincount(trip)
    entered = np.bincount(trip[is_entered], minlength=len(made))
    is_early = np.arange(len(trip)) - first[trip] < entered[trip]
    is_partial = (entered > 0) & (entered < made)
    is_cut = is_partial & (np.bincount(trip, is_early != is_entered) == 0)
    cut = int(is_cut.sum())
    is_slight = (made - entered)[is_cut].sum() < _SOME * len(trip)
    if is_slight or not are_first_too_often(made[is_partial], entered[is_partial], cut):
        return None
    names = first_few([f"trip {name}" for name in hauls["trip"].iloc[first[is_cut]]])
    return f"{cut:,} of {counted(len(first), 'observed trip')} ({names})"


def too_heavy_each(
    catches: pd.DataFrame, of_sort: Sequence[str | None]
) -> tuple[Collection[str | None], str] | None:
    """The species whose weights are in doubt by their own counts, and what to say."""
    weight, count, sort = (catches[name].to_numpy() for name in ("weight_kg", "count", "sort"))
    is_counted = (count > 0) & (weight > 0)
    is_heavy = is_counted & (weight > _HEAVIEST_KG * count)
    if not is_heavy.any():
        return None
    heavy, whole = (np.bincount(sort[w], weight[w], len(of_sort)) for w in (is_heavy, is_counted))
    judged = [at for at, name in enumerate(of_sort) if whole[at] and not _GIANTS.search(name or "")]
    if not (found := {of_sort[at] for at in judged if heavy[at] > whole[at] / 10}):
        return None
    names = first_few(sorted(name or "the species" for name in found))
    # A unit is that of a whole file, in which small animals would pass.
    is_general = 2 * len(found) > len({of_sort[at] for at in judged})
    message = f"By their counts, catches of {names} weigh over {_HEAVIEST_KG} kg an animal."
    return set(of_sort) if is_general else found, message


def too_heavy_in_all(catches: pd.DataFrame, fate: Array, kept_all: Array) -> str | None:
    """What to say if the catches dwarf their hauls' kept weight. ``fate`` is that of each sort."""
    row, weight = catches["row"].to_numpy(), catches["weight_kg"].to_numpy()
    is_known = (kept_all[row] > 0) & (weight > 0)
    for name, most in _MOST_TO_KEPT.items():
        own = is_known & (fate == name)[catches["sort"].to_numpy()]
        caught = np.bincount(row[own], weight[own], len(kept_all))
        # Most hauls, since one may be dumped whole.
        is_over = caught[caught > 0] > most * kept_all[caught > 0]
        if 2 * is_over.sum() > len(is_over) and caught.sum() > most * kept_all[caught > 0].sum():
            return f"The {name} catches of most hauls weigh over {most} times their kept_all_kg."
    return None
