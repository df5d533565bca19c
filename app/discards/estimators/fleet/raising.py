"""One year's strata: which have a rate, from which trips, and what the rest lack."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from discards.estimators.agreement import Doubt, flags_at, flags_if_all_observed, tell
from discards.estimators.flags import OBSERVED_EXCEEDS_FLEET
from discards.estimators.fleet import flags
from discards.estimators.fleet.assumptions import (
    EXPAND_BY,
    KINDS,
    MINIMUM_TRIPS,
    POOLING,
    RAISED_BY,
    steps_in,
)
from discards.estimators.fleet.cells import Array, Cell, in_order
from discards.estimators.fleet.closure import HOW_TO_CLOSE
from discards.estimators.fleet.design import Design
from discards.estimators.fleet.figures import Stratum
from discards.estimators.fleet.fished import Fished
from discards.estimators.fleet.matching import Matching
from discards.estimators.fleet.observations import DISCARDED, KEPT, MEASURES
from discards.estimators.fleet.pools import Pool
from discards.estimators.fleet.season import Season
from discards.estimators.shared_assumptions import (
    PLACES,
    SAMPLING_UNIT,
    STRATA,
    dimensions_in,
    place_of,
)
from discards.ledger.assumptions.scopes import scope_text
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.methods.sums import ROUNDED_SHARE
from discards.wording import counted, number_text, spans


class Year:
    def __init__(self, reader: Reader, year: int) -> None:
        self._reader, self._year = reader.branch(), year
        self.strata = dimensions_in(self._reader.require(STRATA.name).text)
        self._by_vessel = self._reader.require(SAMPLING_UNIT.name).text == "vessel"
        self._fewest = int(self._reader.require(MINIMUM_TRIPS.name).value)
        pooling = self._reader.assumption(POOLING.name)
        self._steps = steps_in(pooling.text) if pooling else []
        self._reach = _reach(self._steps)
        for kind in KINDS:
            # A year with no observers at all can still be pooled with others.
            is_needed = kind == "fleet-trips" or self._years_in("hauls", [year]) or not self._reach
            if is_needed and not self._years_in(kind, [year]):
                unless = " of discards (a row of 0 says there were none)" * (kind == "catches")
                message = f"No {kind}{unless} are loaded for {year}."
                if kind == "hauls" and self._seems_closed():
                    raise Missing(f"{message} {HOW_TO_CLOSE}", self._reload)
                raise Missing(message, reader.load_command(kind))
        self.own = Season(reader, [year], self.strata)
        self._pools: dict[tuple[Season, tuple[Cell, ...], str], Pool] = {}
        self._flags = set(self.own.fished.settled.flags)
        self._doubts: dict[str, list[Doubt]] = {}
        cells = {*self.own.fished.rows, *self.own.observed.rows}
        self.cells = sorted((cell for cell in cells if self._is_fished(cell)), key=in_order)
        self._check_blanks()

    def methods(self) -> list[str]:
        if stated := self._reader.assumption(EXPAND_BY.name):
            return stated.text.split(",")
        for method, column in RAISED_BY.items():
            hauls, fleet = (self.own if self.own.observed.rows else self._wide).recorded(method)
            if hauls.all() and fleet.all():
                break
            if hauls.any() and fleet.any():
                self._reader.warn(
                    f"Some hauls or fleet trips lack {column}, so discards are not raised by it.",
                    f"Fill it in, or: {self._reader.assume_command(EXPAND_BY.name, method)}",
                )
        return [method]

    def measures_by_species(self) -> dict[str | None, dict[str, list[str]]]:
        """Whether weights, counts or both are recorded, for each species of any year and fate.

        One that was never caught is taken to be recorded as the others are.
        """
        used = {self.own, *(season for season, _, _ in self._pools)}
        seen = {one for season in used for one in season.observed.recorded_measures()}
        found = {}
        for (species,) in self._reader.strata("catches", "species", years="all"):
            by_fate = {}
            for fate in (DISCARDED, KEPT):
                own = [m for m in MEASURES if (species, fate, m) in seen]
                by_fate[fate] = own or [
                    m for m in MEASURES if any(s[1:] == (fate, m) for s in seen)
                ]
            by_fate[DISCARDED] = by_fate[DISCARDED] or by_fate[KEPT] or list(MEASURES)
            by_fate[KEPT] = [m for m in by_fate[KEPT] if m in by_fate[DISCARDED]]
            found[species] = by_fate
        return found

    def warn(self) -> None:
        for message, remedy in self.own.observed.warnings:
            self._reader.warn(message, remedy)
        for doubt in self.own.fished.settled.doubts:
            self._reader.warn(doubt.message, doubt.remedy)
        for step in self._steps:
            if ":" not in step and step not in self.strata:
                self._reader.warn(f"The pooling step {step} does nothing: it is not in the strata.")

    def compare_files(self, methods: Sequence[str]) -> None:
        if self.own.observed.rows and self.own.fished.rows:
            matching = Matching(self._reader, self.own, self.strata, methods[0])
            shared = matching.doubts()
            for method in methods:
                self._doubts[method] = shared + matching.doubts_of_units(method)
                tell(self._reader, self._doubts[method])

    def emit_coverage(self) -> None:
        for cell in self.cells:
            observed = self.own.trips_in(self.own.rows([cell]))
            if None not in cell and (fleet := self.own.fished.trips([cell])):
                self._citing([cell], "hauls", "fleet-trips").emit(
                    "observer_coverage",
                    "observed_trips / fleet_trips",
                    {"observed_trips": observed, "fleet_trips": fleet},
                    unit="proportion",
                    flags=[OBSERVED_EXCEEDS_FLEET.of("trips")] * (observed > fleet),
                    **self._at(cell),
                )

    def strata_by(self, method: str) -> list[Stratum]:
        """Those that have a rate. Each of the others is a gap, told of largest first."""
        found, lacking = [], []
        for cell in self.cells:
            try:
                found.append(self._stratum(cell, method))
            except Missing as missing:
                lacking.append((cell, missing))
        for cell, reason in sorted(lacking, key=lambda pair: -self.own.fished.trips([pair[0]])):
            self._reader.branch(*cell[1:]).report(reason)
            where = scope_text(self._scope(cell))
            self._reader.gap(f"{where}: {reason.message}", method=method, **self._at(cell))
        return found

    def _stratum(self, cell: Cell, method: str) -> Stratum:
        fleet_trips, column = self.own.fished.trips([cell]), RAISED_BY[method]
        if None in cell:
            blank = " or ".join(
                n for n, value in zip(self.strata, cell[1:], strict=True) if not value
            )
            raise Missing(
                f"{_trips(fleet_trips)} of the fleet have no {blank}, so no stratum counts them.",
                "Fill it in and load the fleet trips again with --replace.",
            )
        own = self.own.rows([cell], method)
        if not fleet_trips and self.own.fished.has_any(cell):
            raise Missing(
                "The fleet has effort or kept weight in this stratum, and 0 trips.",
                "Give its trips, and load the fleet trips again with --replace.",
            )
        if not fleet_trips:
            raise Missing(
                f"{counted(self.own.trips_in(self.own.rows([cell])), 'trip')} observed, "
                "and the fleet's trips have none in this stratum.",
                "Check that the fleet trips include observed ones, with strata spelled alike.",
            )
        if math.isnan(fleet := self.own.fished.amount(cell, method)):
            raise Missing(f"Some of the fleet's {_trips(fleet_trips)} lack {column}.", self._other)
        season, pool, steps = self._pooled(cell, method)
        if not pool.x:
            raise Missing(f"The observed hauls have no {column} to raise by.", self._other)
        doubts = self._flags | pool.flags | self._excess(cell, method, own, fleet)
        doubts |= flags_at(self._doubts.get(method, ()), self._scope(cell))
        if self.own.observes_every_trip([cell]):
            doubts |= flags_if_all_observed(
                int(fleet_trips), lambda: self.own.observes_every_trip(self.cells)
            )
        doubts.update([flags.POOLED.of(f"{'+'.join(steps)}={pool.trips}")] * bool(steps))
        name, unit, scale = column.removesuffix("_kg"), column, 1.0
        if method == "kept":
            unit, scale = self._reader.weight_unit, self._reader.weight_from("kg")
        at = {"method": method, **self._at(cell)}
        amounts = {
            f"sample_{name}": self._citing(pool.cells, "hauls", "fleet-trips").emit(
                f"sample_{name}",
                "raised_to_trips",
                {"raised_to_trips": pool.x * scale, "observed_trips": pool.trips},
                unit=unit,
                flags=doubts,
                **at,
            ),
            f"fleet_{name}": self._citing([cell], "fleet-trips").emit(
                f"fleet_{name}", "recorded", {"recorded": fleet * scale}, unit=unit, **at
            ),
        }
        raising = {name: self._reader.number(amount) for name, amount in amounts.items()}
        seen = season.observed
        known = seen.flags, seen.too_heavy, seen.categories
        return Stratum(self._scope(cell), at, pool, fleet_trips, raising, *known)

    def _pooled(self, cell: Cell, method: str) -> tuple[Season, Pool, Sequence[str]]:
        for season, cells, steps in self._widening(cell):
            if (trips := season.trips_in(season.rows(cells, method))) >= self._fewest:
                shared = {k: v for k, v in self._scope(cell).items() if k not in steps}
                label = " ".join([spans(one[0] for one in cells), *shared.values()])
                # Strata that share a pool get the very same sums, and so share their errors.
                if (key := (season, tuple(cells), method)) not in self._pools:
                    design = Design(season, cells, method, self._by_vessel)
                    self._pools[key] = Pool(self._reader, design, label)
                return season, self._pools[key], steps
        fished = _trips(self.own.fished.trips([cell]))
        if self._steps:
            message = f"Pooling its {fished} by every step finds only {trips} observed"
        else:
            message = f"{trips or 'None'} of its {fished} {'were' if trips > 1 else 'was'} observed"
        if trips or self._steps:
            message += f", and minimum_trips is {self._fewest}"
        if len(self.own.rows([cell])) > len(self.own.rows([cell], method)):
            message += f"; hauls that lack {RAISED_BY[method]} do not count"
        if self.own.fished.seems_closed(cell):
            raise Missing(f"{message}. {HOW_TO_CLOSE}", self._reload)
        wider = ",".join(dict.fromkeys([*(self._steps or ["year:1"]), *self.strata[::-1]]))
        raise Missing(f"{message}.", self._reader.assume_command(POOLING.name, wider))

    def _widening(self, cell: Cell) -> Iterator[tuple[Season, list[Cell], list[str]]]:
        yield self.own, [cell], []
        for taken in range(1, len(self._steps) + 1):
            steps = self._steps[:taken]
            season = self._wide if (reach := _reach(steps)) else self.own
            same = [at for at, name in enumerate(self.strata, 1) if name not in steps]
            cells = [
                other
                for other in {*season.fished.rows, *season.observed.rows}
                if abs(other[0] - self._year) <= reach and all(other[at] == cell[at] for at in same)
            ]
            yield season, sorted(cells, key=in_order), steps

    @cached_property
    def _wide(self) -> Season:
        """A year whose hauls have no catches loaded is unknown, and so stays out of every pool."""
        near = range(self._year - self._reach, self._year + self._reach + 1)
        hauls, catches, fished = (self._years_in(kind, near) for kind in KINDS)
        years = sorted((hauls | fished) - (hauls - catches))
        return Season(self._reader, years, self.strata)

    def _years_in(self, kind: str, years: Sequence[int]) -> set[int]:
        """Catches that are all kept say nothing of discards, which may be in a file to come."""
        where = {"fate": DISCARDED} if kind == "catches" else {}
        return {year for year in years if self._reader.strata(kind, "year", years=[year], **where)}

    def _seems_closed(self) -> bool:
        fished = self._years_in("fleet-trips", [self._year])
        return bool(fished) and Fished(self._reader, [self._year], ()).seems_closed((self._year,))

    def _is_fished(self, cell: Cell) -> bool:
        is_observed = None not in cell and cell in self.own.observed.rows
        return is_observed or self.own.fished.has_any(cell)

    def _check_blanks(self) -> None:
        sides = {"hauls": self.own.observed.rows, "fleet-trips": self.own.fished.rows}
        for kind, cells in sides.items():
            for at, name in enumerate(self.strata, 1):
                if cells and not any(cell[at] for cell in cells):
                    option = f" --dimension {name}" * (name not in PLACES)
                    raise Missing(
                        f"The strata include {name}, and no {kind} of {self._year} have one.",
                        f"{self._reader.load_command(kind)}{option} --replace",
                    )
        if any(None in cell for cell in self.own.observed.rows):
            self._flags.add(flags.HAULS_WITHOUT_STRATUM)
            self._reader.warn(
                f"Some hauls have a blank {' or '.join(self.strata)}, and are left out.",
                "Fill it in and load the hauls again with --replace.",
            )

    def _excess(self, cell: Cell, method: str, rows: Array, fleet: float) -> set[str]:
        compared = {"trips": (self.own.trips_in(rows), self.own.fished.trips([cell]))}
        if method != "trips":
            seen = self.own.observed.hauls[RAISED_BY[method]].to_numpy()[rows].sum()
            compared[RAISED_BY[method]] = (seen, fleet * (1 + ROUNDED_SHARE))
        for name, (observed, most) in compared.items():
            if observed > most:
                self._reader.branch(*cell[1:]).warn(
                    f"More {name} observed than fished: {number_text(observed)} against the "
                    f"fleet's {number_text(most if name == 'trips' else fleet)}.",
                    "Check that the fleet trips include the observed ones, in the same unit.",
                )
                return {OBSERVED_EXCEEDS_FLEET.of(name)}
        return set()

    def _citing(self, cells: Sequence[Cell], *kinds: str) -> Reader:
        reader = self._reader.branch()
        for cell in cells:
            for kind in kinds:
                where: dict[str, Any] = dict(zip(self.strata, cell[1:], strict=True))
                reader.cite(kind, years=[cell[0]], **where)
        return reader

    @property
    def _reload(self) -> str:
        return f"{self._reader.load_command('fleet-trips')} --replace"

    @property
    def _other(self) -> str:
        return f"Fill it in, or: {self._reader.assume_command(EXPAND_BY.name, 'trips')}"

    def _scope(self, cell: Cell) -> dict[str, str]:
        return {name: value for name, value in zip(self.strata, cell[1:], strict=True) if value}

    def _at(self, cell: Cell) -> dict[str, Any]:
        return place_of(self._scope(cell))


def _reach(steps: Sequence[str]) -> int:
    return max((int(step.partition(":")[2] or 0) for step in steps), default=0)


def _trips(count: float) -> str:
    return f"{number_text(count)} trip{'s' * (count != 1)}"
