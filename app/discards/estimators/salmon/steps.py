"""Recording the steps of one gear's derivation, each as an estimate that explain can follow."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from discards.estimators.salmon.assumptions import METHODS
from discards.estimators.salmon.flags import STUDIES_DISAGREE
from discards.estimators.salmon.rates import as_spelled
from discards.estimators.salmon.step_errors import Operand, Reported, StepErrors
from discards.estimators.shared_assumptions import TALLY_CV
from discards.ledger.digests import canonical
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import stated
from discards.methods.heterogeneity import cochran_p_value

Row = Mapping[str, Any]
_Given = ParamSpec("_Given")
_Found = TypeVar("_Found")

_SIGNIFICANCE = 0.05
_HOOKED = ("landing-studies", "holding-studies", "recovery-studies")
_ORDER = ("study", "hook", "size_class", "maturity", "injury", "control", "hours")


class Check(NamedTuple):
    hours: float
    mortality: Estimate
    """Of all fish, from capture to this check."""


@dataclass
class Steps:
    """Each step reads in a branch of ``reader``, so that its lineage holds only its own inputs."""

    reader: Reader
    sector: str
    _worked: dict[str, Any] = field(default_factory=dict)
    _made: dict[str, Estimate] = field(default_factory=dict)

    @cached_property
    def hooks(self) -> tuple[str, str]:
        """The fishery's codes for barbed and barbless."""
        codes = [group["hook"] for kind in _HOOKED for group in self.groups(kind, "hook")]
        codes += [scope.get("hook") for scope in self.reader.scopes("escapee_mortality")]
        return as_spelled("barbed", codes), as_spelled("barbless", codes)

    @cached_property
    def _errors(self) -> StepErrors:
        return StepErrors(self.reader.source(f"the {self.sector} studies", "studies", self.sector))

    def reported(self, reader: Reader, rate: float, *name: object) -> Operand:
        """A study's rate that comes with no counts, and so has only the error that is assumed."""
        cv = reader.assumption(TALLY_CV.name, sector=self.sector)
        if cv is None:
            return Reported(rate)
        source = reader.source("rates reported without counts", "reported", self.sector, *name)
        return stated(rate, rate * cv.value, source)

    def branch(self) -> Reader:
        return self.reader.branch()

    def emit(
        self,
        reader: Reader,
        quantity: str,
        formula: str,
        operands: Mapping[str, Operand],
        *,
        unit: str = "proportion",
        area: str | None = None,
        flags: Iterable[str] = (),
        **dimensions: Any,
    ) -> Estimate:
        """A step that several others need is recorded once."""
        parts = {name: dimensions[name] for name in _ORDER if dimensions.get(name) is not None}
        key = canonical([quantity, area, parts])
        if key in self._made:
            return self._made[key]
        labels = [f"{part} h" if name == "hours" else part for name, part in parts.items()]
        self._made[key] = self._errors.emit(
            reader,
            quantity,
            formula,
            operands,
            flags,
            unit=unit,
            area=area,
            sector=self.sector,
            category=", ".join(labels) or None,
            dimensions=parts,
        )
        return self._made[key]

    def mean(
        self, reader: Reader, quantity: str, parts: Sequence[Estimate], **labels: Any
    ) -> Estimate:
        noun = "area" if parts[0].area else "study"
        operands = {f"{noun}_{n}": part for n, part in enumerate(parts, 1)}
        p_value = cochran_p_value([(part.value, part.se) for part in parts if part.se])
        labels["flags"] = [STUDIES_DISAGREE] * (p_value < _SIGNIFICANCE)
        return self.emit(reader, quantity, f"mean({', '.join(operands)})", operands, **labels)

    def mortality_rate(self, immediate: Estimate, delayed: Estimate, **labels: Any) -> None:
        operands = {"immediate_mortality": immediate, "delayed_mortality": delayed}
        self.emit(self.branch(), "mortality_rate", " + ".join(operands), operands, **labels)

    def groups(self, kind: str, *columns: str, **where: Any) -> list[Row]:
        """The distinct values of some columns among this gear's studies."""
        found = self.reader.strata(kind, *columns, sector=self.sector)
        groups = [dict(zip(columns, values, strict=True)) for values in found]
        return matching(groups, **where)

    def rows(self, reader: Reader, kind: str, **where: Any) -> list[Row]:
        return list(reader.records(kind, sector=self.sector, **where))

    def used(self, reader: Reader, groups: Iterable[Row]) -> list[Row]:
        """The groups whose study counts. An exclusion joins the lineage of ``reader``."""
        judged = {scope["study"] for scope in reader.scopes("use_study")}

        def counts(study: str) -> bool:
            if study not in judged:
                return True
            entry = reader.assumption("use_study", sector=self.sector, study=study)
            return entry is None or entry.text == "yes"

        return [group for group in groups if counts(group["study"])]

    def method(self) -> str | None:
        """Where it is stated, every later step rests on that statement."""
        entry = None
        if {"sector": self.sector} in self.reader.scopes("study_method"):
            entry = self.reader.assumption("study_method", sector=self.sector)
        name = entry.text if entry else self.sector.lower()
        return name if name in METHODS else None

    def as_hook(
        self, reader: Reader, name: str, term: Operand, have: str, want: str
    ) -> tuple[str, dict[str, Operand]]:
        """The formula and operands that carry a figure from one hook type to another."""
        if have == want:
            return name, {name: term}
        ratio = reader.require("hook_ratio", sector=self.sector)
        sign = "*" if want == self.hooks[0] else "/"
        return f"{name} {sign} hook_ratio", {name: term, "hook_ratio": ratio}


def worked_once(
    step: Callable[Concatenate[Steps, _Given], _Found],
) -> Callable[Concatenate[Steps, _Given], _Found]:
    """For a step that many others need, so that its counts are drawn once."""

    @wraps(step)
    def recalled(steps: Steps, /, *given: _Given.args, **named: _Given.kwargs) -> _Found:
        key = canonical([step.__name__, given, named])
        if key not in steps._worked:
            steps._worked[key] = step(steps, *given, **named)
        found: _Found = steps._worked[key]
        return found

    return recalled


def matching(groups: Iterable[Row], **where: Any) -> list[Row]:
    return [group for group in groups if all(group[name] == where[name] for name in where)]


def of_size(groups: Sequence[Row], size_class: str | None) -> list[Row]:
    """The studies of a size class, or failing those, of all sizes together."""
    return matching(groups, size_class=size_class) or matching(groups, size_class=None)


def distinct(groups: Iterable[Row], column: str) -> list[Any]:
    return list(dict.fromkeys(group[column] for group in groups))
