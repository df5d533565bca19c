"""Observed pots, row by row, and the samples of them that each rate can use.

A rate uses the pots that recorded all it needs, above and below the line.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import sqlalchemy as sa

from discards.estimators.crab.lines import Cell, Lines
from discards.ledger.runs.reader import Reader
from discards.methods.arrays import Floats
from discards.methods.trip_sampling import Numbers, Truths

KIND = "pot-lifts"
COUNTS = ("sublegal", "legal_retained", "legal_discarded", "legal_unsorted")
WEIGHTS = ("discarded_lb", "retained_lb")
_COLUMNS = ("pot_lifts", *COUNTS, "female", *WEIGHTS)
_FATES = ("discarded", "retained")


class SeasonPots:
    """A year's observed pots, fetched once for all its strata."""

    def __init__(self, reader: Reader, strata: Sequence[str]) -> None:
        amounts = ("pot_lifts", *COUNTS)
        self.lines = Lines(reader, KIND, amounts, by=["trip", *strata], keyed=True)
        key = f"key of {' '.join(self.lines.by)}"
        blank = sa.literal_column("'nan'::DOUBLE", sa.Double)
        asked = {n: sa.func.coalesce(sa.cast(sa.column(n), sa.Double), blank) for n in _COLUMNS}
        self._rows = dict(reader.branch().arrays(KIND, {key: self.lines.row_key(), **asked}))
        keys = self._rows.pop(key).astype(np.int64)
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]
        self._to_unit = reader.weight_from("lb")
        self.weighed = {fate for fate in _FATES if not np.isnan(self._rows[f"{fate}_lb"]).all()}
        """The fates that some pot of the year gives a weight for."""

    def of(self, cells: Sequence[Cell], trip_of_cell: Numbers) -> "Pots":
        """The cells' rows, in the order of their trips."""
        by_trip = np.argsort(trip_of_cell, kind="stable")
        keys = np.array([cell["key"] for cell in cells], np.int64)[by_trip]
        starts, ends = (np.searchsorted(self._keys, keys, side) for side in ("left", "right"))
        sizes = ends - starts
        rows = self._order[np.arange(sizes.sum()) + np.repeat(ends - np.cumsum(sizes), sizes)]
        columns = {name: values.take(rows) for name, values in self._rows.items()}
        for name in WEIGHTS:
            columns[name] *= self._to_unit
        return Pots(columns, np.repeat(trip_of_cell[by_trip], sizes))


class Pots:
    """One stratum's rows. Weights are in the fishery's unit."""

    def __init__(self, rows: dict[str, Floats], trip: Numbers) -> None:
        self.trip = trip
        self.pot_lifts = float(rows["pot_lifts"].sum())
        self.has_unsorted = bool(np.any(rows["legal_unsorted"] > 0))
        self._filled = filled = {name: ~np.isnan(values) for name, values in rows.items()}
        kept, returned = rows["legal_retained"], rows["legal_discarded"]
        if self.has_unsorted:
            # Where no legal crab of a pot was sorted, legal_unsorted is all of them.
            none = filled["legal_unsorted"] & ~filled["legal_retained"] & ~filled["legal_discarded"]
            kept, returned = np.where(none, 0, kept), np.where(none, 0, returned)
        amounts = {"discarded": rows["sublegal"] + returned, "retained": kept}
        amounts |= {"unsorted": rows["legal_unsorted"], "female": rows["female"]}
        counted = {name: ~np.isnan(values) for name, values in amounts.items()}
        self.weighed: dict[str, Truths] = {}
        self.weightless: dict[str, int] = {}
        """How many rows give crab a weight of 0, which can only mean that they were not weighed."""
        for fate in _FATES:
            weight = rows[f"{fate}_lb"]
            impossible = (weight == 0) & (amounts[fate] > 0)
            self.weightless[fate] = int(impossible.sum())
            self.weighed[fate] = filled[f"{fate}_lb"] & ~impossible
            amounts[f"{fate}_lb"] = weight
            amounts[f"unweighed_{fate}"] = np.where(self.weighed[fate], 0, amounts[fate])
        found = {"pot_lifts": rows["pot_lifts"]} | {
            n: v for n, v in amounts.items() if np.any(v > 0)
        }
        self.columns = {name: at for at, name in enumerate(found)}
        self.amounts = np.column_stack(list(found.values()))
        """A column for each amount that some pot has any of, with 0 for a blank."""
        np.fmax(self.amounts, 0, out=self.amounts)
        weighable = {fate: counted[fate] | self.weighed[fate] for fate in _FATES}
        self.samples: dict[str, Truths] = {
            "discards": counted["discarded"],
            "catch": counted["discarded"] & counted["retained"],
            "discards_lb": weighable["discarded"],
            "catch_lb": weighable["discarded"] & weighable["retained"],
            "females": counted["female"],
            "females and retained": counted["female"] & counted["retained"],
        } | {f"weighed {fate}": counted[fate] & self.weighed[fate] for fate in _FATES}

    def by_trip(self, amount: str, sample: str) -> Floats:
        amounts = self.amounts[:, self.columns[amount]] * self.samples[sample]
        return np.asarray(np.bincount(self.trip, amounts), float)

    def partly_filled(self, columns: Sequence[str]) -> list[list[str]]:
        """Each set of these columns that some pots have filled in, and others have not."""
        partial = [n for n in columns if self._filled[n].any() and not self._filled[n].all()]
        if not partial:
            return []
        codes = np.unique(sum(self._filled[name] << at for at, name in enumerate(partial)))
        sets = (compress(partial, (code >> at & 1 for at in range(len(partial)))) for code in codes)
        return [own for own in map(list, sets) if own]
