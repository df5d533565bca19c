"""Reading a source's survey estimates so that each fish counts once."""

import json
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from discards.estimators.row_sums import RowSums
from discards.estimators.sport.areas import AreaTree, Place, suffixes
from discards.estimators.sport.arithmetic import sum_of
from discards.estimators.sport.counts import Count, Counted
from discards.estimators.sport.flags import PRELIMINARY
from discards.estimators.sport.periods import (
    above_their_waves,
    enclosing_waves,
    is_cumulative,
    period_flags,
    wave_of,
)
from discards.estimators.sport.survey_errors import KIND, Row, needs_correlation, with_error
from discards.estimators.subareas import above_their_subareas
from discards.estimators.wholes import Finding, Settled, settle, sounds_whole
from discards.grouping import grouped_by
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.store.kinds.sport.survey_estimates import SURVEY_COUNTS

_OTHER = {"released": "harvest", "harvest": "released"}
_Key = tuple[str | None, str | None]


def surveys_of(reader: Reader, tree: AreaTree, year: int | None = None) -> dict[str, "Survey"]:
    """Each source that has estimates for the year, by name."""
    year = int(year or reader.year or 0)
    keys: dict[str, list[_Key]] = {}
    for source, area, sector in reader.strata(KIND, "source", "area", "sector", years=[year]):
        keys.setdefault(source, []).append((area, sector))
    return {name: Survey(reader, tree, year, name, own) for name, own in keys.items()}


class Survey:
    """One source's rows for a year. In each column, a blank means all."""

    divisions: Sequence[str] = ()

    def __init__(
        self, reader: Reader, tree: AreaTree, year: int, name: str, keys: list[_Key]
    ) -> None:
        self.name, self.year = name, year
        self._scout, self._tree, self._keys = reader.branch(), tree, keys
        self._settled: dict[tuple[Counted, Place, tuple[str, ...]], Settled] = {}

    def has(self, place: Place) -> bool:
        """Whether it has rows in the area that are for the sector, and not just for all."""
        return any(s == place.sector and self._tree.within(a, place.area) for a, s in self._keys)

    def cells(self) -> list[Place]:
        return self._outermost(self._settle("released", Place(), ("sector",)))

    def sectors_within(self, cell: Place) -> list[Place]:
        rows = [row for row in self._rows("released", cell) if row["sector"] != cell.sector]
        return self._outermost(self._judged(rows, ()))

    def spare_totals(self) -> list[str | None]:
        """The areas whose row for all sectors gives way to rows by sector."""
        settled = self._settle("released", Place(), ("sector",))
        divided = {Place(row["area"]) for row in settled.counted if row["sector"] is not None}
        totals = [
            row["area"]
            for row, whole in settled.spare
            if row["sector"] is None
            and whole is None
            and any(self._tree.meet(one.scope, Place(row["area"]).scope) for one in divided)
        ]
        return list(dict.fromkeys(totals))

    def count(self, reader: Reader, what: Counted, place: Place) -> Count:
        settled = self._settle(what, place)
        for conflict in settled.conflicts:
            raise Missing(conflict.message, conflict.remedy)
        rows = settled.counted
        unknown = [row["area"] for row in rows if row["fish"] is None]
        if lacking := [*self._without_rows(place.area, {row["area"] for row in rows}), *unknown]:
            names = ", ".join(self._tree.named(area) for area in dict.fromkeys(lacking) if area)
            where = f" for {names}" if names and len(unknown) < len(rows) else ""
            raise Missing(
                f"The {self.name} estimates of {self.year} give neither {what}, nor catch and "
                f"{_OTHER[what]}{where}. Unknown is not zero.",
                reader.load_command(KIND),
            )
        # Such a row is still a part of its whole's sum, so it is judged with the rest.
        for row in (row for row in rows if row["fish"] < 0):
            place_name = Place(row["area"], row["sector"]).label
            raise Missing(
                f"The {self.name} estimates of {self.year} give more {_OTHER[what]} than catch"
                f"{place_name and ' for '}{place_name}, so {what} is unknown there.",
                f"Give its {what}: {reader.load_command(KIND)} --replace",
            )
        self._read(reader, [(row["area"], row["sector"]) for row in rows])
        flags = [*self._doubts(reader, what, place), *self._period(what, place)]
        flags += [PRELIMINARY] * any("preliminary" in (r["status"] or "").lower() for r in rows)
        number = with_error(reader, rows, what).flagged(*flags)
        awaits = what == "released" and not number.terms and needs_correlation(rows)
        return Count(number, *_formula(rows, what), needs_correlation=awaits)

    def parts(self, place: Place, by: str) -> list[Place]:
        settled = self._settle("released", place, (by,))
        if settled.conflicts or not settled.counted or (by != "area" and by in place.scope):
            return []
        codes = [row.get(by) for row in settled.counted]
        if by == "area":
            codes = [self._tree.step_towards(area, place.area) for area in codes]
        if None in codes or (by == "wave" and any(map(is_cumulative, codes))):
            return []
        if by == "area" and place.area is not None:
            # With no row for the whole to add up to, a subarea that has none is unknown.
            whole = {row["area"] for row in self._settle("released", place).counted}
            codes += self._tree.subareas(place.area) * (place.area not in whole)
        return [place.narrowed(by, code) for code in sorted(set(filter(None, codes)))]

    def _rows(self, what: Counted, place: Place) -> list[Row]:
        keys = [
            (area, sector)
            for area, sector in self._keys
            if self._tree.within(area, place.area) and place.sector in (None, sector)
        ]
        rows = [_with_count(row, what) for row in self._read(self._scout, keys)]
        return [row for row in rows if self._tree.holds(place.scope, row)]

    def _read(self, reader: Reader, keys: Sequence[_Key]) -> list[dict[str, Any]]:
        found = []
        for sector in dict.fromkeys(sector for _, sector in keys):
            areas = {area for area, own in keys if own == sector}
            found += reader.records(
                KIND, years=[self.year], area=areas, sector=sector, source=self.name
            )
        return found

    def _settle(self, what: Counted, place: Place, finer: tuple[str, ...] = ()) -> Settled:
        if (what, place, finer) not in self._settled:
            self._settled[what, place, finer] = self._judged(self._rows(what, place), finer, what)
        return self._settled[what, place, finer]

    def _judged(self, rows: list[Row], finer: Collection[str], what: str = "released") -> Settled:
        further = _further_dimensions(rows)
        wholes = ["area", "sector", "wave", *further]
        filled: list[Row] = [dict.fromkeys(further) | dict(row) for row in rows]
        waves = partial(enclosing_waves, listed={row["wave"] for row in rows})
        nesting: dict[str, Any] = {"area": self._tree.enclosing, "wave": waves}

        def by(amount: str, rows: list[Row], finer: Collection[str]) -> Settled:
            return settle(rows, [amount], wholes=wholes, nesting=nesting, finer=finer)

        settled = by(what, filled, finer)
        # A whole that lacks this count gives way to its parts. Its other counts test them.
        for whole in [row for row, holder in settled.spare if row[what] is None and not holder]:
            for amount in (name for name in SURVEY_COUNTS if whole[name] is not None):
                spare = by(amount, [whole, *settled.counted], wholes).spare
                parts = [row for row, holder in spare if holder is whole]
                if parts and all(row[amount] is not None for row in parts):
                    settled.conflicts.append(self._short_parts(whole, parts, amount, what))
                    break
        return settled

    def _short_parts(self, whole: Row, parts: list[Row], amount: str, what: str) -> Finding:
        return Finding(
            (whole, *parts),
            f"The {self.name} estimates of {self.year} give {what} only for a part of the fish: "
            f"those rows have {sum(row[amount] for row in parts):,.10g} of the {amount} of "
            f"{whole[amount]:,.10g} that is stated for the whole.",
            self._scout.load_command(KIND),
        )

    def _outermost(self, settled: Settled) -> list[Place]:
        rows = [*settled.counted, *(row for one in settled.conflicts for row in one.rows)]
        cells = {Place(r["area"] and self._tree.outermost(r["area"]), r["sector"]) for r in rows}
        wide = [cell for cell in cells if cell.area is None or cell.sector is None]
        held = {c for c in cells for w in wide if w != c and self._tree.holds(w.scope, c.scope)}
        cells -= held
        # One wave by area and another by sector leave no division that serves for both.
        if any(c.area is None for c in cells) and any(c.sector is None for c in cells):
            return [Place()]
        return sorted(cells, key=str)

    def _without_rows(self, area: str | None, covered: Collection[str | None]) -> list[str | None]:
        """The largest parts of an area that no row covers. A fishery need not have every area."""
        inside = [one for one in covered if self._tree.within(one, area)]
        if area in covered or not inside:
            return [] if inside else [area]
        steps = {self._tree.step_towards(one, area) for one in inside}
        parts = self._tree.subareas(area) if area else sorted(filter(None, steps))
        return [gap for part in parts for gap in self._without_rows(part, inside)]

    def _doubts(self, reader: Reader, what: Counted, place: Place) -> list[str]:
        settled = self._settle(what, place)
        rows = [*settled.counted, *(row for row, _ in settled.spare)]
        labels, tree = ["sector", "wave", *_further_dimensions(rows)], self._tree
        short = above_their_subareas(rows, [what], labels, tree.enclosing, tree.subareas)
        short += above_their_waves(rows, RowSums([what], ["area", *labels]))
        doubts = [*settled.doubts, *short]
        if not all(area and sector and not sounds_whole(area) for area, sector in self._keys):
            # A row for all areas or sectors can overlap this place's from outside it.
            doubts = [*doubts, *self._settle(what, Place(), ("sector",)).doubts]
        flags: list[str] = []
        for doubt in doubts:
            if doubt.flag and any(self._tree.holds(place.scope, row) for row in doubt.rows):
                reader.warn(doubt.message, doubt.remedy)
                flags.append(doubt.flag)
        return flags

    def _period(self, what: Counted, place: Place) -> list[str]:
        counted = self._settle(what, Place(place.area, place.sector)).counted
        by_place = grouped_by(counted, ["area", "sector"])
        if not any(map(period_flags, by_place.values())):
            return []
        periods = self._scout.strata(
            KIND, "wave", "quarter", "month", years=[self.year], source=self.name
        )
        others = [{"wave": wave_of(w, None), "quarter": q, "month": m} for w, q, m in periods]
        return [flag for rows in by_place.values() for flag in period_flags(rows, others)]


def _further_dimensions(rows: Sequence[Row]) -> list[str]:
    stored = {row["dimensions"] for row in rows} - {None}
    return sorted({name for text in stored for name in json.loads(text)})


def _with_count(stored: Mapping[str, Any], what: Counted) -> Row:
    """A row with its further dimensions as columns, and each count that the others imply."""
    row: dict[str, Any] = json.loads(stored["dimensions"] or "{}") | dict(stored)
    row["wave"] = wave_of(stored["wave"], stored["status"])
    for count, other in _OTHER.items():
        if stored[count] is None and None not in (stored["catch"], stored[other]):
            row[count] = stored["catch"] - stored[other]
    return row | {"fish": row[what], "is_stated": stored[what] is not None}


def _formula(rows: Sequence[Row], what: Counted) -> tuple[str, dict[str, float]]:
    further = _further_dimensions(rows)
    names = [n for n in ("area", "sector", "wave", *further) if len({r[n] for r in rows}) > 1]
    labels = [
        " ".join(f"{n} {row[n]}" if n == "wave" else row[n] for n in names if row[n])
        for row in rows
    ]
    endings = suffixes(labels) if len(set(labels)) == len(rows) > 1 else {}
    terms, operands = [], {}
    for at, (row, label) in enumerate(zip(rows, labels, strict=True), 1):
        ending = endings.get(label, f"_{at}" * (len(rows) > 1))
        columns = [what] if row["is_stated"] else ["catch", _OTHER[what]]
        named = {name + ending: row[name] for name in columns}
        terms.append(" - ".join(named))
        operands.update(named)
    return sum_of(terms), operands
