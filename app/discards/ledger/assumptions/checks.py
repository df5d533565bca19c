"""Checking what a user states against the assumption's declaration."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.ledger.assumptions.adopting import estimate_labels, species_of
from discards.ledger.assumptions.declaration import (
    BY_ANY_DIMENSION,
    BY_SPECIES,
    PREFERRED_METHOD,
    SAME_SPECIES,
    Assumption,
    Dimension,
    KnownAssumptions,
)
from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.scopes import SCOPE_COLUMNS
from discards.store.fisheries import Codes
from discards.store.kind import YEAR
from discards.store.tables import estimates, runs
from discards.wording import did_you_mean, number_text, quoted, spelling_key

_PERIODS = {"quarter": 4, "month": 12, "wave": 6}
_EVERY_SPECIES = "all"


class StatementError(DiscardsError):
    """A fault in one part of a statement, so that a file's refusal can name the column."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


@dataclass(frozen=True)
class Statement:
    """An assumption as it was typed, or as a row of a file gives it."""

    name: str
    value: float | str | None
    source: str
    scope: Mapping[str, str | None] = field(default_factory=dict)
    years: int | str | None = None
    scenario: str = BASE
    reason: str | None = None
    se: float | None = None
    from_estimate: int | None = None


class StatementChecker:
    """Turns statements into entries. Codes it accepts are added at once, and listed."""

    def __init__(self, catalog: KnownAssumptions, codes: Codes, add_codes: bool) -> None:
        self.catalog, self.codes, self.add_codes = catalog, codes, add_codes
        self.new_codes: list[tuple[str, str]] = []

    def check(self, statement: Statement) -> Assumed:
        try:
            declared = self.catalog.assumption(statement.name.strip().lower())
        except DiscardsError as error:
            raise StatementError("name", str(error)) from None
        if not statement.source.strip():
            raise StatementError("source", "An assumption needs a source. Say where it is from.")
        first_year, last_year = parse_years(statement.years)
        entry = Assumed(
            None,
            declared.name,
            "",
            self._scope(declared, statement.scope),
            first_year,
            last_year,
            _scenario(statement.scenario, declared),
            source=statement.source.strip(),
            reason=(statement.reason or "").strip() or None,
        )
        self._require_usable_years(entry)
        value = statement.value
        if statement.from_estimate is not None:
            entry = self._adopt(entry, declared, statement.from_estimate, value is None)
            value = entry.stated if value is None else value
            if "species" not in entry.scope and statement.scope.get("species") is None:
                self._require_no_one_species(statement.from_estimate)
        if value is None:
            raise StatementError("value", f"Give {declared.name} a value, or --from-estimate ID.")
        entry = replace(entry, stated=self.value(declared, value))
        if statement.se is None:
            return entry
        if declared.type != "number" or not 0 <= statement.se < math.inf:
            raise StatementError(
                "se", f"{statement.se} cannot be a standard error of {declared.name}."
            )
        if declared.unit == "proportion" and statement.se > 0.5:
            raise StatementError(
                "se", f"A proportion's standard error cannot be {statement.se:g}. Write 2% as 0.02."
            )
        return replace(entry, se=float(statement.se), lower=None, upper=None)

    def value(self, declared: Assumption, given: float | str) -> float | str:
        if declared.type in ("number", "integer"):
            return _number(declared, given)
        text = str(given).strip()
        if not text:
            raise StatementError("value", f"Give {declared.name} a value.")
        if declared.tidy is not None:
            try:
                text = declared.tidy(text)
            except ValueError as error:
                raise StatementError("value", f'{declared.name} "{text}": {error}') from None
            self._require_dimensions(declared, text)
            return text
        return self._member(Dimension(declared.name, declared.choices, declared.code_list), text)

    def _adopt(
        self, entry: Assumed, declared: Assumption, estimate_id: int, whole: bool
    ) -> Assumed:
        found = self.codes.database.rows(
            sa.select(estimates, runs.c.fingerprint)
            .join(runs)
            .where(estimates.c.estimate_id == estimate_id)
        )
        if not found:
            raise StatementError(
                "from_estimate", f"There is no estimate {estimate_id}. `discards show` gives ids."
            )
        row = found[0]
        entry = replace(entry, from_estimate_id=estimate_id, basis=row["fingerprint"])
        if not whole:
            return entry
        # Many things are proportions, so the two names must also have a subject in common.
        subjects = set(declared.name.split("_")) - {"rate", "ratio", "share"}
        unlike = declared.unit == "proportion" and subjects.isdisjoint(row["quantity"].split("_"))
        unit = declared.unit_in(self.codes.fishery.weight_unit)
        if row["unit"] != unit or unlike:
            raise StatementError(
                "from_estimate",
                f"Estimate {estimate_id} is of {row['quantity']} ({row['unit']}), which cannot be "
                f"taken as {declared.name} ({unit or 'no unit'}). Check the id, or give "
                "a value as well to record a judgement that rests on it.",
            )
        limits = {name: row[name] for name in ("se", "lower", "upper")}
        return replace(entry, stated=row["value"], **limits)

    def _require_no_one_species(self, estimate_id: int) -> None:
        """One species' rate serves for the others only where the user has said so."""
        database, fishery = self.codes.database, self.codes.fishery
        if fishery.is_mixed and (
            own := species_of(database, estimate_labels(database, estimate_id))
        ):
            code = self.codes.find("species", own)
            raise StatementError(
                "species",
                f"Estimate {estimate_id} is of {own}, and {fishery.code} is a mixed fishery. Say "
                f"what it is for: --species {quoted(code) if code else 'NAME'}. To borrow it, name "
                f"another species, or give --species {_EVERY_SPECIES}.",
            )

    def _means_every_species(self, text: str) -> bool:
        return spelling_key(text) == _EVERY_SPECIES and self.codes.find("species", text) is None

    def _scope(self, declared: Assumption, given: Mapping[str, str | None]) -> dict[str, str]:
        allowed = {dimension.name: dimension for dimension in declared.scope}
        stated = {name.strip().lower(): value for name, value in given.items() if value is not None}
        fishery, species = self.codes.fishery, stated.get("species")
        if fishery.is_mixed and declared is not SAME_SPECIES:
            allowed[BY_SPECIES.name] = BY_SPECIES
            if species is not None and self._means_every_species(species):
                del stated["species"]
        elif species is not None and spelling_key(species) == spelling_key(fishery.species):
            del stated["species"]
        elif species is not None and not fishery.is_mixed:
            raise StatementError(
                "species", f"{fishery.code} has one species, {fishery.species}. Leave that out."
            )
        if allowed.pop(BY_ANY_DIMENSION.name, None):
            allowed = self._further_dimensions(stated.keys() - allowed.keys()) | allowed
        for name in stated.keys() - allowed.keys():
            choice = f"It can vary by {', '.join(allowed)}." if allowed else "Leave that out."
            raise StatementError(_part(name), f"{declared.name} does not vary by {name}. {choice}")
        scope = {}
        for name in sorted(allowed, key=lambda name: (*SCOPE_COLUMNS, name).index(name)):
            if name in stated:
                scope[name] = self._member(allowed[name], str(stated[name]).strip(), _part(name))
            elif allowed[name].required:
                option = f"--{name}" if name in SCOPE_COLUMNS else f"--where {name}=VALUE"
                choices = ", ".join(allowed[name].choices)
                raise StatementError(
                    _part(name), f"{declared.name} needs {option}{f': {choices}' * bool(choices)}."
                )
        return scope

    def _require_dimensions(self, declared: Assumption, text: str) -> None:
        named = list(declared.dimensions_in(text)) if declared.dimensions_in else []
        known = ["area", "sector", *self._further_dimensions(named)]
        for name in named:
            if name not in known:
                raise StatementError(
                    "value",
                    f'{declared.name} "{text}": {name} is not a dimension of '
                    f"{self.codes.fishery.code}, which has {', '.join(known)}. Load its files with "
                    f"--dimension {name} first, or use --add-codes. Write several as area,sector.",
                )

    def _further_dimensions(self, named: Iterable[str]) -> dict[str, Dimension]:
        """With --add-codes, a dimension may be named before any file has it."""
        listed = {dimension for dimension, _ in self.codes.ids} - {*SCOPE_COLUMNS, "port"}
        listed |= set(named) - set(SCOPE_COLUMNS) if self.add_codes else set()
        coded = {name: Dimension(name, code_list=name) for name in sorted(listed)}
        return coded | {
            name: Dimension(name, tuple(str(n + 1) for n in range(count)))
            for name, count in _PERIODS.items()
        }

    def _member(self, dimension: Dimension, text: str, part: str = "value") -> str:
        if not text:
            raise StatementError(part, f"The {dimension.name} is blank. Give one, or leave it out.")
        if dimension.code_list is not None:
            code = self.codes.find(dimension.code_list, text)
            if code is None and not self.add_codes:
                unknown = self.codes.unknown(dimension.code_list, text)
                raise StatementError(part, f"{unknown} To accept a new one, use --add-codes.")
            if code is None:
                self.codes.add(dimension.code_list, [text])
                self.new_codes.append((dimension.code_list, text))
            return code or text
        by_key = {spelling_key(choice): choice for choice in dimension.choices}
        if by_key and spelling_key(text) not in by_key:
            hint = did_you_mean(text, dimension.choices) or " See `discards assumptions --known`."
            raise StatementError(part, f'"{text}" is not a possible {dimension.name}.{hint}')
        return by_key.get(spelling_key(text), text)

    def _require_usable_years(self, entry: Assumed) -> None:
        if (entry.first_year or entry.last_year) and entry.name in self.catalog.of_studies:
            raise StatementError(
                "years", f"{entry.name} is for a study that spans years. Leave out the years."
            )


def parse_years(years: int | str | None) -> tuple[int | None, int | None]:
    text = "" if years is None else str(years).replace("–", "-").replace(" ", "")
    if not text:
        return None, None
    found = re.fullmatch(r"([0-9]{4})?(-)?([0-9]{4})?", text)
    if found and (found[1] or found[3]) and (found[2] or not found[3]):
        first = int(found[1]) if found[1] else None
        last = (int(found[3]) if found[3] else None) if found[2] else first
        limits = [year for year in (YEAR.minimum, first, last, YEAR.maximum) if year is not None]
        if limits == sorted(limits):
            return first, last
    raise StatementError(
        "years", f'"{years}" is not a run of years. Write 2022, 2022-2024 or 2022-.'
    )


def parse_where(pairs: list[str]) -> dict[str, str]:
    """``["hook=barbed"]`` as a mapping."""
    where: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value) or name.lower() in where:
            raise StatementError(
                "where", f'"{pair}" must be DIMENSION=VALUE, with each dimension given once.'
            )
        where[name.lower()] = value
    return where


def range_text(declared: Assumption) -> str:
    """The values an assumption can take, in words."""
    if declared.type == "code":
        return f"any {declared.code_list} code"
    if declared.type == "text":
        return ", ".join(declared.choices) or "text"
    low, high = (n if n is None else number_text(n) for n in (declared.minimum, declared.maximum))
    words = ("above", "below") if declared.exclusive else ("at least", "at most")
    limits = [f"{word} {limit}" for word, limit in zip(words, (low, high), strict=True) if limit]
    return " and ".join(limits) or "any number"


def _number(declared: Assumption, given: float | str) -> float:
    if isinstance(given, str) and not re.fullmatch(
        r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*", given
    ):
        raise StatementError(
            "value",
            f'{declared.name} must be a plain number, not "{given}". Use a decimal point and '
            "no separators or signs: 0.06 for 6%.",
        )
    value = float(given) + 0.0
    low = -math.inf if declared.minimum is None else declared.minimum
    high = math.inf if declared.maximum is None else declared.maximum
    on_limit = value in (low, high) and (declared.exclusive or math.isinf(value))
    if on_limit or not low <= value <= high:
        hint = ""
        if declared.unit == "proportion" and 1 < value <= 100:
            hint = f" If you mean {value:g}%, write {value / 100:g}."
        raise StatementError(
            "value", f"{declared.name} must be {range_text(declared)}, not {value:g}.{hint}"
        )
    if declared.type == "integer" and not value.is_integer():
        raise StatementError("value", f"{declared.name} must be a whole number, not {value:g}.")
    return value


def _scenario(name: str, declared: Assumption) -> str:
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise StatementError(
            "scenario", f'"{name}" cannot name a scenario. Use letters, digits and hyphens.'
        )
    name = BASE if name.lower() == BASE else name
    if name != BASE and declared.name == PREFERRED_METHOD.name:
        raise StatementError("scenario", "preferred_method is for the base only. Leave that out.")
    return name


def _part(dimension: str) -> str:
    return dimension if dimension in SCOPE_COLUMNS else "where"
