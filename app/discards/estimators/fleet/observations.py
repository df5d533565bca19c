"""The sampled hauls of some years, each with its trip, its cell and its catches."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import sqlalchemy as sa

from discards.estimators.fleet import flags, plausibility
from discards.estimators.fleet.cells import (
    WHERE,
    Array,
    first_rows,
    frame_of,
    named,
    numbered,
    of_strata,
    rows_by_cell,
)
from discards.estimators.wholes import MAY_COUNT_TWICE, TAKEN_AS_TOTAL
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.methods.sums import ROUNDED_SHARE
from discards.wording import counted, first_few

MEASURES = ("weight_kg", "count")
DISCARDED, KEPT = "discarded", "kept"
_HAUL = ("year", "vessel", "trip", "haul")


class Sort(NamedTuple):
    """One sort of catch."""

    species: str | None
    fate: str
    category: str | None


class Observations:
    """``catches`` has a ``row`` of ``hauls`` and a ``sort``, and is in the order of its rows."""

    def __init__(self, reader: Reader, years: Sequence[int], strata: Sequence[str]) -> None:
        self._reader, self._years = reader, years
        columns = named(*_HAUL[1:], "sampled", "trip_hauls", "effort", "kept_all_kg", "slice_id")
        hauls = frame_of(reader, "hauls", years, of_strata(strata) | columns | named(*WHERE))
        hauls["trip_number"] = numbered(hauls, "year", "vessel", "trip")
        by_trip = hauls.groupby("trip_number")
        made = by_trip["trip_hauls"].transform("max").fillna(by_trip["sampled"].transform("size"))
        hauls["made"] = made.where(hauls["haul"].notna(), 1).astype(float)
        self.hauls = hauls
        is_sampled = hauls["sampled"].to_numpy(bool)
        self.rows = {
            cell: rows[is_sampled[rows]]
            for cell, rows in rows_by_cell(hauls, strata).items()
            if is_sampled[rows].any()
        }
        self.flags: dict[tuple[str | None, str], set[str]] = {}
        """The doubts about each species and fate."""
        self.too_heavy: set[str | None] = set()
        """The species whose weights seem not to be in kilograms."""
        self.warnings: list[tuple[str, str]] = []
        self.sorts: list[Sort] = []
        self.years_with_kept: set[int] = set()
        self.catches = self._catches()
        self.categories: dict[str | None, set[str]] = {}
        """Those of each species' discards, where it has any."""
        for species, fate, category in self.sorts:
            if category and fate == DISCARDED:
                self.categories.setdefault(species, set()).add(category)
        year = hauls["year"].to_numpy()[self.catches["row"].to_numpy()]
        for one in years:
            self._look_at_weights(self.catches[year == one] if len(years) > 1 else self.catches)

    def recorded_measures(self) -> set[tuple[str | None, str, str]]:
        """Each species, fate and measure for which some catch has an amount."""
        return {
            (self.sorts[at].species, self.sorts[at].fate, measure)
            for measure in MEASURES
            for at in self.catches.loc[self.catches[measure] > 0, "sort"].unique()
        }

    def _catches(self) -> pd.DataFrame:
        columns = named(*_HAUL, "species", "category", "line", *MEASURES)
        columns["is_kept"] = sa.column("fate") == KEPT
        catches = frame_of(self._reader, "catches", self._years, columns)
        self.years_with_kept.update(catches.loc[catches["is_kept"], "year"].unique().tolist())
        catches["sort"] = numbered(catches, "species", "is_kept", "category")
        sorts = catches.iloc[first_rows(catches["sort"].to_numpy())]
        self.sorts = [
            Sort(species, KEPT if is_kept else DISCARDED, category)
            for species, is_kept, category in sorts[["species", "is_kept", "category"]].to_numpy()
        ]
        for measure, other in (MEASURES, MEASURES[::-1]):
            # None of them weigh nothing, and the other way about.
            catches.loc[catches[measure].isna() & (catches[other] == 0), measure] = 0.0
        catches["trip_number"], catches["row"] = self._matched(catches)
        is_of_trip = (catches["row"] < 0) & (catches["trip_number"] >= 0) & catches["haul"].isna()
        is_placed = catches["row"] >= 0
        is_counted = is_placed & self.hauls["sampled"].to_numpy(bool)[catches["row"]]
        # The kept catch of an unsampled haul is often known, and no use without its discards.
        self._leave_out(catches, ~is_of_trip & ~is_counted & ~(catches["is_kept"] & is_placed))
        self._look_for_unloaded_catches(catches, (is_counted | is_of_trip).to_numpy())
        self._look_for_unentered_hauls(catches, is_of_trip)
        found = catches.loc[is_counted, ["row", "sort", "trip_number", *MEASURES]]
        if is_of_trip.any():
            found = pd.concat([found, self._spread(catches[is_of_trip], found)])
        return found.sort_values("row", kind="stable")

    def _matched(self, catches: pd.DataFrame) -> tuple[Array, Array]:
        """Each catch's trip and row of hauls; -1 where it has none."""
        trips: dict[tuple[int, str], dict[str | None, int]] = {}
        trip_numbers = self.hauls["trip_number"].to_numpy()
        for year, vessel, trip, number in _one_of_each(
            self.hauls, trip_numbers, *_HAUL[:3], "trip_number"
        ):
            trips.setdefault((year, trip), {})[vessel] = number
        hauls = zip(trip_numbers.tolist(), self.hauls["haul"].tolist(), strict=True)
        rows = {haul: row for row, haul in enumerate(hauls)}
        # The catches of one haul are matched together.
        numbers = numbered(catches, *_HAUL)
        found = []
        for year, vessel, trip, haul in _one_of_each(catches, numbers, *_HAUL):
            by_vessel = trips.get((year, trip), {})
            number = by_vessel.get(vessel, -1)
            # Where either file names no vessel, the trip's name will do if only one vessel has it.
            if len(by_vessel) == 1 and (vessel is None or None in by_vessel):
                [number] = by_vessel.values()
            found.append((number, rows.get((number, haul), rows.get((number, None), -1))))
        matched = np.array(found, int).reshape(-1, 2)[numbers]
        return matched[:, 0], matched[:, 1]

    def _leave_out(self, catches: pd.DataFrame, which: "pd.Series[bool]") -> None:
        which = which & (catches[list(MEASURES)].fillna(1) > 0).any(axis=1)
        if not which.any():
            return
        rows = catches.loc[which, ["trip", "haul", "line"]]
        first = rows.drop_duplicates(["trip", "haul"])
        listed = [
            f"trip {trip}{f' haul {haul}' if haul else ''} (line {line})"
            for trip, haul, line in first.itertuples(index=False)
        ]
        message = (
            f"No sampled haul is loaded for {counted(len(rows), 'row')} of catches: "
            f"{first_few(listed)}."
        )
        remedy = (
            "Load those hauls, as sampled, with their trip, vessel and haul spelled as in the "
            "catches. Name the vessel where two share a trip's name."
        )
        if which.mean() > 0.5:
            raise Missing(f"{message} That is most of them, so nothing is estimated.", remedy)
        self.warnings.append((f"{message} They are left out.", remedy))
        self._flag(catches.loc[which, "sort"], flags.CATCH_WITHOUT_HAUL)

    def _spread(self, of_trips: pd.DataFrame, of_hauls: pd.DataFrame) -> pd.DataFrame:
        """Each whole trip's catch as an equal share in each haul, unless it only adds them up."""
        by = ["trip_number", "sort"]
        wholes = of_trips.groupby(by)[list(MEASURES)].sum(skipna=False)
        parts = of_hauls.groupby(by)[list(MEASURES)].sum(skipna=False).reindex(wholes.index)
        is_sum: Array = np.asarray(np.isclose(wholes, parts, rtol=ROUNDED_SHARE).any(axis=1))
        sorts = wholes.index.get_level_values("sort")
        self._flag(sorts[is_sum], TAKEN_AS_TOTAL)
        self._flag(sorts[~is_sum & parts.notna().any(axis=1).to_numpy()], MAY_COUNT_TWICE)
        sampled = self.hauls[self.hauls["sampled"]]
        cells = {row: at for at, rows in enumerate(self.rows.values()) for row in rows.tolist()}
        rows = sampled[["trip_number", "made"]].assign(
            row=sampled.index, cell=sampled.index.map(cells)
        )
        shares = wholes[~is_sum].reset_index().merge(rows, on="trip_number")
        shares[list(MEASURES)] = shares[list(MEASURES)].div(shares["made"], axis=0)
        together = shares.groupby(by)["cell"]
        is_guess = (together.transform("nunique") > 1) | (
            together.transform("size") < shares["made"]
        )
        self._flag(shares.loc[is_guess, "sort"], flags.TRIP_CATCH_SPREAD)
        return shares[list(of_hauls.columns)]

    def _look_for_unloaded_catches(self, catches: pd.DataFrame, counts: Array) -> None:
        """Trips whose catches are yet to be loaded would pass for trips that had none."""
        trips = self.hauls[self.hauls["sampled"]].drop_duplicates("trip_number")
        trip, row, sort = (catches[n].to_numpy()[counts] for n in ("trip_number", "row", "sort"))
        if np.isin(trips["trip_number"], trip).all():
            return
        species = pd.factorize(np.array([one.species or "" for one in self.sorts], object))[0]
        entries = pd.DataFrame({"trip": trip, "row": row, "species": species[sort]})
        entries = entries.drop_duplicates()
        per_trip = np.bincount(entries["trip"], minlength=len(self.hauls))
        trips = trips.assign(entries=per_trip[trips["trip_number"]])
        caught = trips["entries"] > 0
        has_any = caught.groupby(trips["slice_id"]).transform("any")
        if not has_any.all() and caught[has_any].mean() > 0.5:
            found = [f"any haul of the file with trip {trips.loc[~has_any, 'trip'].min()}"]
        else:
            kinds = entries["species"].nunique()
            years = (own for _, own in trips.groupby("year"))
            found = [
                one for own in years if (one := plausibility.trips_without_catches(own, kinds))
            ]
        for which in found:
            self._flag(range(len(self.sorts)), flags.LOAD_WITHOUT_CATCHES)
            self.warnings.append(
                (
                    f"No catch is loaded for {which}, so they count as hauls that had none.",
                    "Load their catches, or a row of 0 for each trip that had none: "
                    f"{self._reader.load_command('catches')} --append",
                )
            )

    def _look_for_unentered_hauls(
        self, catches: pd.DataFrame, is_of_trip: "pd.Series[bool]"
    ) -> None:
        """A trip's later hauls would likewise pass for hauls that had no discards."""
        rows, is_discard = catches["row"].to_numpy(), ~catches["is_kept"].to_numpy(bool)
        is_entered = np.bincount(rows[is_discard & (rows >= 0)], minlength=len(self.hauls)) > 0
        is_judged = self.hauls["sampled"].to_numpy(bool) & ~np.isin(
            self.hauls["trip_number"], catches["trip_number"].to_numpy()[is_discard & is_of_trip]
        )
        if is_entered[is_judged].all():
            return
        hauls = self.hauls[["year", "trip_number", "trip", "haul"]].assign(is_entered=is_entered)
        for _, own in hauls[is_judged].groupby("year"):
            if which := plausibility.trips_cut_short(own):
                self._flag(range(len(self.sorts)), flags.LATER_HAULS_EMPTY)
                self.warnings.append(
                    (
                        f"Only the first hauls have discards on {which}, so the others count as "
                        "hauls that had none.",
                        "Load their catches, or a row of 0 for each that had none. If they were "
                        "not sampled, say so in the hauls' column sampled.",
                    )
                )

    def _look_at_weights(self, catches: pd.DataFrame) -> None:
        species = [sort.species for sort in self.sorts]
        found = plausibility.too_heavy_each(catches, species)
        fates = np.array([sort.fate for sort in self.sorts], object)
        kept_all = self.hauls["kept_all_kg"].to_numpy(float)
        if message := plausibility.too_heavy_in_all(catches, fates, kept_all):
            found = species, message
        if found:
            self.too_heavy.update(found[0])
            remedy = "Give weights in kg, or their unit in a layout, and load with --replace."
            self.warnings.append((found[1], remedy))

    def _flag(self, sorts: Any, flag: str) -> None:
        for at in set(sorts):
            self.flags.setdefault(self.sorts[at][:2], set()).add(flag)


def _one_of_each(frame: pd.DataFrame, numbers: Array, *columns: str) -> Iterator[tuple[Any, ...]]:
    rows = first_rows(numbers)
    return zip(*(frame[name].to_numpy()[rows].tolist() for name in columns), strict=True)
