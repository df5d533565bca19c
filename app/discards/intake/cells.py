"""Reading one cell as its column's type."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

from discards.intake.binding import MONTH, Field, captured
from discards.intake.dates import DateOrder, read_date, read_month
from discards.intake.formats.sheet import UNCALCULATED
from discards.intake.numbers import SCALES, Decimal, read_number, without_suffix
from discards.intake.problems import quoted
from discards.intake.vocabulary import Vocabulary
from discards.wording import did_you_mean, spelling_key

BLANKS = ("", "na", "n/a", "n.a.", "#n/a", "n.d.", "n.d", "n/d", "<na>", "null", ".")
"""Ways of writing "not recorded". A dash is not one: it often means zero."""

_BOOLEANS = dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "1,0"), True) | dict.fromkeys(
    ("no", "n", "false", "f", "0", "0.0", "0,0"), False
)
_SPREADSHEET_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)")
_MOST_HINTS = 200
_LEAST_SCALE = 400
"""A thousand pounds, in kilograms, is the least that a header in thousands multiplies by."""

Value = str | int | float | bool | date | None


@dataclass(frozen=True)
class Fault:
    code: str
    message: str


def tidy(text: str | None) -> str:
    """Without the spaces and invisible marks around it, and with one form of accent and space."""
    text = (text or "").replace("\xa0", " ").strip().strip("\ufeff\u200b\x1a").strip()
    return unicodedata.normalize("NFC", text)


def is_blank(text: str) -> bool:
    return spelling_key(text) in BLANKS


def as_identifier(text: str) -> str:
    """A spreadsheet or a data frame writes vessel 5812 as 5812.0."""
    return re.sub(r"^([0-9]+)\.0$", r"\1", text)


def translated(field: Field, text: str, missing: tuple[str, ...]) -> str | Fault | None:
    """A cell once the layout's markers, pattern and codes have been applied."""
    origin, text = field.origin, tidy(text)
    key = spelling_key(text)
    if key not in origin.codes:
        if key in BLANKS or _listed(text, (*missing, *origin.missing)):
            return origin.codes.get("") or None
        if text == UNCALCULATED:
            remedy = "Open the workbook in a spreadsheet program and save it again."
            return Fault("spreadsheet-error", f"the cell's formula has no result. {remedy}")
        if _SPREADSHEET_ERROR.fullmatch(text):
            return Fault("spreadsheet-error", f"the cell holds the error {text}. Correct it.")
        if origin.pattern is not None:
            found = re.search(origin.pattern, text, re.IGNORECASE)
            if found is None:
                return Fault("no-match", f"{quoted(text)} is not like {origin.pattern}.")
            text = captured(found)
    for key in (spelling_key(text), _whole(text)):
        if key in origin.codes:
            return origin.codes[key] or None
    if origin.strict:
        known = ", ".join(filter(None, origin.codes))
        return Fault(
            "untranslated-code",
            f"{quoted(text)} has no meaning in this layout, which knows {known}. Correct the "
            "cell, or add it to a copy of the layout.",
        )
    return text or None


def _whole(text: str) -> str:
    return re.sub(r"^(-?[0-9]+)[.,]0+$", r"\1", spelling_key(text))


def _listed(text: str, values: tuple[str, ...]) -> bool:
    return bool(values) and _whole(text) in map(_whole, values)


def _factor(field: Field, suffix: str) -> float | str:
    """What a cell's suffix multiplies it by, or else what the column holds and the remedy.

    The header or the layout may state the same unit, which is then applied there alone.
    """
    column, scale = field.column, field.origin.multiply / field.origin.divide
    if suffix == "%":
        is_share = column.maximum == 1 or column.name.endswith("_rate")
        if column.name.endswith("_pse") or field.origin.percent_of:
            return 0.01 if scale == 100 else 1
        if is_share or scale == 0.01:
            return 1 if scale == 0.01 else 0.01
        if column.name.endswith("_se"):
            return f"fish. Name a column of percentages {column.name.removesuffix('_se')}_pse."
        return f"{column.name}, but a percentage. Give the amount itself."
    if suffix in SCALES:
        return 1 if scale > _LEAST_SCALE else SCALES[suffix]
    if scale != 1 or column.name.endswith(f"_{suffix.removesuffix('s')}"):
        return 1
    return f"{column.name}. Convert it, or state its unit in the header, as in ({suffix})."


@dataclass
class CellReader:
    vocabulary: Vocabulary
    decimal: Decimal
    date_order: DateOrder
    typed: bool
    _hints: int = 0

    def read(self, field: Field, text: str) -> Value | Fault:
        column = field.column
        if column == MONTH:
            return read_month(text) or Fault("not-a-date", f"{quoted(text)} is not a month.")
        if column.type in ("integer", "number"):
            return self._number(field, text)
        if column.type == "date":
            return read_date(text, self.date_order) or Fault(
                "not-a-date",
                f"{quoted(text)} is not a date (read in the order {self.date_order}). "
                "Write it as 2024-07-31.",
            )
        if column.type == "boolean":
            return _BOOLEANS.get(
                text.lower(), Fault("not-yes-or-no", f"{quoted(text)} must be yes or no.")
            )
        text = as_identifier(text)
        if column.type == "code":
            return self.vocabulary.accept(column, text) or self._unknown(column.code_list, text)
        for choice in column.choices:
            if spelling_key(choice) == spelling_key(text):
                return choice
        if column.choices:
            hint = did_you_mean(text, column.choices)
            return Fault("unknown-choice", f"{quoted(text)} is not a possible {column.name}.{hint}")
        return text

    def _number(self, field: Field, text: str) -> Value | Fault:
        # A layout writes its own numbers with a point.
        own = text == field.origin.value or text in field.origin.codes.values()
        digits, suffix = without_suffix(text)
        value = read_number(digits, "point" if own else self.decimal, self.typed)
        other: Decimal = "comma" if self.decimal == "point" else "point"
        otherwise = read_number(digits, other, self.typed)
        hint = f" If the file has decimal {other}s, give --decimal {other}."
        if value is None:
            remedy = " Write a plain number, or leave it blank if it was not recorded."
            return Fault(
                "not-a-number",
                f"{quoted(text)} is not a number.{remedy if otherwise is None else hint}",
            )
        if suffix is not None:
            factor = _factor(field, suffix)
            if isinstance(factor, str):
                return Fault("not-a-number", f"{quoted(text)} is not a number of {factor}")
            value = float(f"{value * factor:.15g}")
        if abs(value) >= 1e15:
            return Fault("out-of-range", f"{quoted(text)} is too large. Correct it.")
        if field.column.type == "number" or field.origin.multiply != 1:
            return value
        if not value.is_integer():
            remedy = hint if otherwise and otherwise.is_integer() else " Correct it."
            return Fault("not-whole", f"{quoted(text)} is not a whole number.{remedy}")
        return int(value)

    def _unknown(self, dimension: str, text: str) -> Fault:
        # Finding the nearest match is slow, and a wrong column can hold a million texts.
        self._hints += 1
        if self._hints > _MOST_HINTS or len(text) > 100:
            return Fault("unknown-code", f"{quoted(text)} is not a known {dimension}.")
        return Fault("unknown-code", self.vocabulary.codes.unknown(dimension, text))
