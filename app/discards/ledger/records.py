"""The things a run reads and makes, as plain values."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

AnnualColumn = Literal["released", "dead_count", "dead_weight"]
Level = Literal["skipped", "warning", "error"]
BASE = "base"


def canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True, ensure_ascii=False, default=str)


def split_flags(text: str | None) -> tuple[str, ...]:
    return tuple(text.split(", ")) if text else ()


def digest_of(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


class Missing(Exception):
    """An estimate cannot be made from what is in the ledger. It is reported, never made zero."""

    def __init__(self, message: str, remedy: str | None = None, level: Level = "skipped") -> None:
        super().__init__(message)
        self.message, self.remedy, self.level = message, remedy, level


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


@dataclass(frozen=True)
class Assumed:
    """One stated assumption. ``scope`` maps area, sector, category and other dimensions."""

    assumption_id: int | None
    name: str
    stated: float | str
    scope: Mapping[str, str] = field(default_factory=dict)
    first_year: int | None = None
    last_year: int | None = None
    scenario: str = BASE
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    source: str = "default"
    reason: str | None = None
    from_estimate_id: int | None = None
    basis: str | None = None
    """Fingerprint of the version that ``from_estimate_id`` belongs to."""
    flags: tuple[str, ...] = ()
    """The cautions on that estimate."""

    @property
    def value(self) -> float:
        return float(self.stated)

    @property
    def text(self) -> str:
        return str(self.stated)

    @property
    def effect(self) -> str:
        """Digest of what can change a result, apart from what only describes the entry."""
        return digest_of([self.stated, self.se, self.lower, self.upper, self.basis])


class Request(NamedTuple):
    """A question put to the ledger. ``detail`` is canonical JSON of its years and filters."""

    type: Literal["rows", "totals", "strata", "assumption", "scopes", "estimates"]
    name: str
    detail: str

    @property
    def terms(self) -> dict[str, Any]:
        terms: dict[str, Any] = json.loads(self.detail)
        return terms

    @property
    def reads_facts(self) -> bool:
        return self.type in ("rows", "totals", "strata")


class FileRows(NamedTuple):
    load_id: int
    row_count: int
    lines: str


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


class Operand(NamedTuple):
    name: str
    value: float
    assumption_id: int | None = None
    upstream: "Estimate | None" = None


@dataclass(eq=False)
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

    @property
    def key(self) -> tuple[str | None, ...]:
        """What makes it the same estimate in another version."""
        dimensions = canonical(self.dimensions) if self.dimensions else None
        return (self.method, self.area, self.sector, self.category, dimensions, self.quantity)

    @property
    def label(self) -> str:
        parts = (self.area, self.sector, self.category, self.method, self.quantity)
        return " ".join(part for part in parts if part)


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

    @cached_property
    def inputs(self) -> list[Input]:
        return self.fetch_inputs()

    @cached_property
    def estimates(self) -> list[Estimate]:
        return self.fetch_estimates()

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
