"""Estimates for a person at a terminal: rounded, with flags in words."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import Any, get_args

from discards.grouping import grouped, grouped_by
from discards.ledger.assumptions.entries import BASE
from discards.ledger.runs.flags import EXACT
from discards.ledger.runs.records import AnnualColumn, split_flags
from discards.outputs.flags import declaration, in_brief
from discards.outputs.names import name_of, shown_unit
from discards.outputs.one_screen import by_turns
from discards.outputs.precision import between, decimals_for, rough_error, rounded, with_errors
from discards.outputs.terminal import Figure, as_text, cell_text, further_text
from discards.store.database import Row
from discards.store.result_table import Table
from discards.wording import first_few

_MEASURES = get_args(AnnualColumn)
_LIMITS = "95% limits"
_LONGEST_CAUTION = 32


def estimates_text(table: Table, hide: Sequence[str], sections: Sequence[str]) -> str:
    """Counts, weights and rates differ in size, so each precision gets a table of its own."""
    columns = [name for name in table.columns if name not in (*hide, "upper", "species")]
    columns = [_LIMITS if name == "lower" else name for name in columns]
    columns.insert(columns.index("quantity"), "where")
    if "species" not in hide:
        columns.insert(columns.index("area"), "species")
    parts = []
    for section in grouped_by(table.records(), sections).values():
        by_quantity = grouped_by(section, ["quantity", "unit"])
        is_whole = {key: _of(rows) <= 0 for key, rows in by_quantity.items()}
        for at, rows in enumerate(grouped(section, partial(_scale, is_whole)).values()):
            decimals = _of(rows)
            shown = [_rounded(row, decimals) for row in rows]
            text = _drawn(columns, shown, sections)
            # The section's heading is given once.
            parts.append(text.partition("\n")[2] if at else text)
    return "\n".join(parts)


def scenarios_text(table: Table, hide: Sequence[str], *, every_unit: bool) -> str:
    """A column for each scenario. ``every_unit`` rounds no whole unit away."""
    keys = ["fishery", "estimator", "method", "year", "species", "area", "sector", "category"]
    keys = [key for key in [*keys, "where", "quantity"] if key not in hide]
    found: list[Row] = [row | {"where": further_text(row)} for row in table.records()]
    scenarios = list(dict.fromkeys(row["scenario"] for row in found))
    alike = ("fishery", "quantity")
    decimals = {key: _of(rows) for key, rows in grouped_by(found, alike).items()}
    cells: list[tuple[Any, ...]] = []
    for key, rows in grouped_by(found, keys).items():
        places = decimals[rows[0]["fishery"], rows[0]["quantity"]]
        places = max(places, 0) if every_unit else places
        figures = {row["scenario"]: _with_limits(row, places) for row in rows}
        flags = _cautions(", ".join(filter(None, (row["flags"] for row in rows))))
        cells.append((*key[:-1], "; ".join(flags) or None, key[-1], *map(figures.get, scenarios)))
    shown = Table([*keys[:-1], "flags", "quantity", *scenarios], cells)
    return as_text(shown, compact=True, sections=keys[:2], longest=0)


def annual_text(table: Table, hide: Sequence[str]) -> str:
    """Where no method is chosen, a figure is the range that the methods give."""
    columns = ["fishery", "year", "species", "area", "sector", "method", "released"]
    columns += ["dead_count", "count limits", "dead_weight", "weight limits", "unit", "flags"]
    parts = []
    for rows in grouped_by(table.records(), ["fishery"]).values():
        _round_measures(rows)
        for row in rows:
            row["method"] = row["method"] or row["estimator"] or f"{row['methods']} methods"
        parts.append(_drawn([name for name in columns if name not in hide], rows, ["fishery"]))
    return "\n".join(parts)


def years_text(totals: Table, lines: int) -> str:
    """Each fishery's latest yearly totals; where it has many species, the largest."""
    fisheries = grouped_by(totals.records(), ["fishery"]).values()
    most = max(lines // max(len(fisheries), 1) - 6, 1)
    columns = ["fishery", "year", "species", *_MEASURES, "unit", "flags"]
    parts = []
    for every in fisheries:
        rows = every[:most]
        _round_measures(rows)
        for row in rows:
            row["flags"] = _leading_caution(row["flags"])
            if not row["is_complete"]:
                row["flags"] = "year incomplete"
            elif row["strata_without_preferred_method"]:
                row["flags"] = "no preferred method"
        is_one = len({row["species"] for row in every}) == 1
        sections = ["fishery", "species"] if is_one else ["fishery"]
        text = as_text(Table.of(columns, rows), compact=True, sections=sections, longest=99)
        parts.append(text + f"and {len(every) - most:,} more rows\n" * (len(every) > most))
    return "\n".join(parts)


def headlines_text(table: Table, lines: int) -> str:
    """The latest base results of each fishery, a line each, with no column to decode."""
    base = [row for row in table.records() if row["scenario"] == BASE]
    latest = {(row["fishery"], row["estimator"]): row["year"] for row in base}
    recent = [row for row in base if row["year"] == latest[row["fishery"], row["estimator"]]]
    broad_first = sorted(recent, key=lambda row: bool(row["category"]) + bool(row["area"]))
    varied = by_turns(broad_first, lambda row: (row["fishery"], row["quantity"], row["sector"]))
    room = lines + 1 - 2 * len({row["fishery"] for row in recent})
    chosen = by_turns(varied, lambda row: row["fishery"])[:room]
    text = []
    for rows in grouped_by((row for row in recent if row in chosen), ["fishery"]).values():
        decimals = {unit: _of(alike) for (unit,), alike in grouped_by(rows, ["unit"]).items()}
        if len({row["method"] for row in rows} - {None}) == 1:
            rows = [row | {"method": None} for row in rows]
        cells = [_headline(row, decimals[row["unit"]]) for row in rows]
        body = as_text(Table([""] * len(cells[0]), cells)).splitlines()[2:]
        text += [cell_text(f"{rows[0]['fishery']}: {rows[0]['species']}")]
        text += [*(f"  {line}" for line in body), ""]
    return "\n".join(text)


def effects_text(table: Table, hide: Sequence[str]) -> str:
    """The rows of ``sensitivity``, to a precision that shows the changes."""
    rows = table.records()
    decimals = decimals_for((row["value"], abs(row["change"] or 0) / 10) for row in rows)
    for row in rows:
        row |= {name: rounded(row[name], decimals) for name in ("value", "change")}
        row["change_percent"] = rounded(row["change_percent"], 1)
    return _drawn([name for name in table.columns if name not in hide], rows, ())


def total_text(table: Table) -> str:
    rows = [_rounded(row, _of([row])) for row in table.records()]
    return _drawn(["value", "se", _LIMITS, "unit", "flags"], rows, ())


def _headline(row: Row, decimals: int) -> tuple[Any, ...]:
    stratum = [row[name] for name in ("year", "area", "sector", "category")]
    what = " ".join(str(part) for part in stratum if part)
    method = row["method"] and f"{row['method']} method"
    limits = between(row["lower"], row["upper"], decimals)
    return (
        ", ".join(filter(None, [name_of(row["quantity"]), what, method])),
        Figure(f"{rounded(row['value'], decimals)} {shown_unit(row['unit'])}".rstrip()),
        limits and f"({limits})",
        _leading_caution(row["flags"]),
    )


def _with_limits(row: Row, decimals: int) -> Figure:
    limits = between(row["lower"], row["upper"], decimals)
    return Figure(f"{rounded(row['value'], decimals)}{f' ({limits})' if limits else ''}")


def _scale(is_whole: Mapping[tuple[Any, ...], bool], row: Row) -> object:
    """Whole numbers share a table, whatever their units."""
    return is_whole[row["quantity"], row["unit"]] or row["unit"]


def _of(rows: Iterable[Row]) -> int:
    by_quantity = grouped(rows, lambda row: row.get("quantity")).values()
    return decimals_for(
        figure
        for alike in by_quantity
        for figure in with_errors([(row["value"], row.get("se")) for row in alike])
    )


def _rounded(row: Row, decimals: int) -> Row:
    figures = {name: rounded(row.get(name), decimals) for name in ("value", "se")}
    limits = between(row.get("lower"), row.get("upper"), decimals)
    return row | figures | {_LIMITS: limits, "where": further_text(row)}


def _round_measures(rows: Sequence[Row]) -> None:
    for name in _MEASURES:
        sizes = [row[name] or row.get(f"{name}_highest") for row in rows]
        # Yearly totals come without their errors.
        errors = [
            row.get(f"{name}_se", rough_error(size)) for row, size in zip(rows, sizes, strict=True)
        ]
        decimals = decimals_for(with_errors(list(zip(sizes, errors, strict=True))))
        for row in rows:
            low, high, lower, upper = (
                row.get(f"{name}_{end}") for end in ("lowest", "highest", "lower", "upper")
            )
            is_open = row[name] is None
            row[name] = rounded(row[name], decimals) or between(low, high, decimals)
            if is_open and low is not None and high is not None and low < 0 < high:
                row[name] = Figure(f"up to {rounded(high, decimals)}")
            row[f"{name.removeprefix('dead_')} limits"] = between(lower, upper, decimals)
    for row in rows:
        row["unit"] = row["dead_weight"] and row["weight_unit"]


def _drawn(columns: Sequence[str], rows: Iterable[Row], sections: Sequence[str]) -> str:
    worded = [row | {"flags": "; ".join(_cautions(row.get("flags"))) or None} for row in rows]
    table = Table.of(columns, worded)
    return as_text(table, compact=True, sections=sections, longest=_LONGEST_CAUTION)


@cache
def _cautions(flags: str | None) -> list[str]:
    codes = split_flags(flags)
    exact = [code for code in set(codes) if declaration(code) is EXACT]
    if len(exact) < 2:
        return in_brief(codes)
    return [*in_brief(set(codes) - set(exact)), f"{len(exact)} inputs taken as exact"]


def _leading_caution(flags: str | None) -> str | None:
    return first_few(_cautions(flags), 1, last=", ") or None
