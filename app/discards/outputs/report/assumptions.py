"""The assumptions that the reported results rest on, with their sources."""

from collections.abc import Sequence
from dataclasses import dataclass

from discards.grouping import grouped
from discards.ledger.assumptions.declaration import PREFERRED_METHOD
from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.scopes import covers_year, stated_text
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Number, Text
from discards.outputs.report.phrasing import WITHHELD
from discards.wording import number_text

_UNITLESS = ("proportion", "ratio", "correlation")
_MOST_LINES = 6
_MOST_PIECES = 40


@dataclass
class Citation:
    """The values that share a source and a reason, one scope to a line."""

    values: list[Text]
    source: str
    reason: str

    @property
    def is_long(self) -> bool:
        return sum(len(line) for line in self.values) > _MOST_PIECES


@dataclass
class Stated:
    name: str
    description: str
    citations: list[Citation]


def assumptions_behind(basis: Basis, leading_year: int | None) -> list[Stated]:
    """Those that hold in the leading year come first."""
    years = {result.year for result in basis.results if result.annual_column}
    # No estimate reads the preference, and yet it decides which one leads.
    entries = [
        entry
        for entry in basis.snapshot.entries_of(PREFERRED_METHOD.name)
        if any(covers_year(entry, year) for year in years)
    ]
    entries += [basis.history.entries[one] for one in basis.read.assumption_ids]
    stated = []
    for name, own in grouped(entries, lambda entry: entry.name).items():
        declared = basis.history.catalog.assumptions.get(name)
        has_unit = declared and declared.unit not in _UNITLESS
        unit = (
            declared.unit_in(basis.history.fishery.weight_unit) if declared and has_unit else None
        )
        by_source = grouped(own, lambda entry: _provenance(basis, entry))
        citations = [Citation(_values(basis, same, unit), *key) for key, same in by_source.items()]
        stated.append(Stated(name, declared.description if declared else "", citations))
    current = {entry.name for entry in entries if covers_year(entry, leading_year)}
    return sorted(stated, key=lambda one: (one.name not in current, _prominence(one.name)))


def _prominence(name: str) -> int:
    leading = (PREFERRED_METHOD.name, "mortality_rate", "handling_mortality", "hook_mortality")
    return leading.index(name) if name in leading else len(leading)


def _provenance(basis: Basis, entry: Assumed) -> tuple[str, str]:
    if entry.from_estimate_id in basis.discretion.withheld:
        return "Taken from a withheld figure.", ""
    return basis.discretion.text(entry.source), basis.discretion.text(entry.reason or "")


def _values(basis: Basis, entries: Sequence[Assumed], unit: str | None) -> list[Text]:
    periods = {_years(entry) for entry in entries}
    shared = periods.pop() if len(periods) == 1 and len(entries) > _MOST_LINES else ""
    lines: list[Text] = []
    for scope, own in grouped(entries, _scope).items():
        line: list[str | Number] = [f"{scope}: "] if scope else []
        for at, entry in enumerate(own):
            line += ["; "] * (at > 0)
            if entry.from_estimate_id in basis.discretion.withheld:
                line.append(WITHHELD + _years(entry))
                continue
            is_adopted = entry.from_estimate_id is not None and not isinstance(entry.stated, str)
            stated = number_text(entry.value, 4) if is_adopted else stated_text(entry)
            value = " ".join(filter(None, [stated, unit]))
            if entry.from_estimate_id is None:
                line.append(value)
            else:
                line.append(Number(basis.result(entry.from_estimate_id), value))
            error = "" if entry.se is None else f", standard error {number_text(entry.se, 3)}"
            line.append(error + _years(entry).removesuffix(shared))
        lines.append(line)
    if len(lines) > _MOST_LINES:
        lines = [[piece for line in lines for piece in (" · ", *line)][1:]]
    return [[f"All{shared}:"], *lines] if shared else lines


def _scope(entry: Assumed) -> str:
    scenario = [f"scenario {entry.scenario}"] * (entry.scenario != BASE)
    return ", ".join([*scenario, *entry.scope.values()])


def _years(entry: Assumed) -> str:
    first, last = entry.first_year, entry.last_year
    if first is None:
        return "" if last is None else f" up to {last}"
    if last is None:
        return f" from {first}"
    return f" in {first}" if first == last else f" in {first}–{last}"
