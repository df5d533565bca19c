"""The things a run reads and makes, as plain values."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.ledger.digests import canonical, digest_of
from discards.ledger.missing import Level
from discards.ledger.runs.sources import Terms
from discards.wording import dimensions_text

AnnualColumn = Literal["released", "dead_count", "dead_weight"]


def split_flags(text: str | None) -> tuple[str, ...]:
    return tuple(text.split(", ")) if text else ()


def matches(value: Any, wanted: Any) -> bool:
    """Whether a value passes a read's filter, which is one value or a list."""
    return value in wanted if isinstance(wanted, list) else bool(value == wanted)


@dataclass(frozen=True)
class Slice:
    slice_id: int
    load_id: int
    file_name: str
    kind: str
    slice_key: str
    year: int | None
    action: str
    digest: str
    row_count: int


class Request(NamedTuple):
    """A question put to the ledger. ``detail`` is canonical JSON of its years and filters."""

    type: Literal[
        "rows", "totals", "columns", "strata", "doubts", "assumption", "scopes", "estimates"
    ]
    name: str
    detail: str

    @property
    def terms(self) -> dict[str, Any]:
        terms: dict[str, Any] = json.loads(self.detail)
        return terms

    @property
    def reads_facts(self) -> bool:
        return self.is_computed or self.type in ("rows", "strata", "doubts")

    @property
    def is_computed(self) -> bool:
        """Its expressions are the estimator's, so only the slices searched identify its answer."""
        return self.type in ("totals", "columns")


class FileRows(NamedTuple):
    load_id: int
    row_count: int
    lines: str


class Respelling(NamedTuple):
    """A code of some years only, which may stand for another whose entry it does not get."""

    dimension: str
    new: str
    scope: tuple[tuple[str, str], ...]
    """Of that entry, with the other code."""
    kinds: tuple[str, ...]
    """Where the codes were looked for."""

    @property
    def text(self) -> str:
        return f"{self.dimension} {self.new}"


@dataclass(eq=False)
class Input:
    """A request, and what identifies its answer."""

    request: Request
    digest: str
    slices_digest: str | None = None
    assumption_id: int | None = None
    default_value: str | None = None
    files: tuple[FileRows, ...] = ()
    estimates: "tuple[Estimate, ...]" = ()
    slices: tuple[Slice, ...] = ()
    respellings: tuple[Respelling, ...] = ()
    """Of an assumption's stratum. They are a part of its answer, and so of the digest."""


class Operand(NamedTuple):
    name: str
    value: float
    assumption_id: int | None = None
    upstream: "Estimate | None" = None


@dataclass(eq=False, slots=True)
class Estimate:
    quantity: str
    value: float
    unit: str
    year: int | None = None
    method: str | None = None
    area: str | None = None
    sector: str | None = None
    category: str | None = None
    dimensions: Mapping[str, str] = field(default_factory=dict)
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    flags: tuple[str, ...] = ()
    is_total: bool = False
    annual: AnnualColumn | None = None
    formula: str = ""
    is_arithmetic: bool = False
    operands: tuple[Operand, ...] = ()
    inputs: tuple[Input, ...] = ()
    estimate_id: int | None = None
    species: str | None = None
    """Its code, in a mixed fishery."""
    terms: Terms | None = None
    """Its error, by source. None for a stored estimate whose terms have not been fetched."""
    least: float = -math.inf
    most: float = math.inf
    lacks_error: bool = False
    vessels: int | None = None

    @property
    def dimensions_text(self) -> str | None:
        return _as_json(tuple(self.dimensions.items())) if self.dimensions else None

    @property
    def key(self) -> tuple[str | None, ...]:
        """What makes it the same estimate in another version."""
        stratum = (self.area, self.sector, self.category, self.dimensions_text)
        return (self.method, *stratum, self.quantity, self.species)

    @property
    def label(self) -> str:
        further = dimensions_text(self.dimensions_text, self.category)
        parts = (
            self.species,
            self.area,
            self.sector,
            self.category,
            further,
            self.method,
            self.quantity,
        )
        return " ".join(part for part in parts if part)


@lru_cache(4096)
def _as_json(dimensions: tuple[tuple[str, str], ...]) -> str:
    return canonical(dict(dimensions))


class Gap(NamedTuple):
    """A part of a year that was fished and has no figure. None stands for any."""

    species: str | None
    area: str | None
    sector: str | None
    reason: str
    method: str | None = None
    dimensions: str | None = None
    """As JSON."""


class Note(NamedTuple):
    level: Level
    subject: str | None
    message: str
    remedy: str | None


@dataclass(eq=False)
class Run:
    """One run of an estimator. A stored one fetches its parts when they are first needed."""

    estimator: str
    year: int | None
    scenario: str
    revision: int
    fingerprint: str
    has_estimates: bool
    fetch_inputs: Callable[[], list[Input]]
    fetch_estimates: Callable[[], list[Estimate]]
    fetch_notes: Callable[[], list[Note]]
    run_id: int | None = None
    event_id: int | None = None
    version: int | None = None
    gaps: Sequence[Gap] = ()
    """Of a new run; the view annual_gaps has those of stored ones."""

    @cached_property
    def inputs(self) -> list[Input]:
        return self.fetch_inputs()

    @cached_property
    def estimates(self) -> list[Estimate]:
        return self.fetch_estimates()

    @cached_property
    def by_species(self) -> dict[str | None, list[Estimate]]:
        return grouped(self.estimates, lambda estimate: estimate.species)

    @cached_property
    def notes(self) -> list[Note]:
        return self.fetch_notes()

    @property
    def label(self) -> str:
        return run_label(self.estimator, self.year, self.scenario, self.version)


def run_label(
    estimator: str, year: int | None, scenario: str = BASE, version: int | None = None
) -> str:
    parts = [estimator, year, scenario != BASE and f"scenario {scenario}"]
    return " ".join(str(part) for part in [*parts, version and f"version {version}"] if part)


def fingerprint_of(revision: int, inputs: list[Input]) -> str:
    return digest_of([revision, sorted([*read.request, read.digest] for read in inputs)])
