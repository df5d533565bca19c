"""The assessment table as the catch and discard blocks of a Stock Synthesis 3.30 data file."""

import math
from collections.abc import Callable, Sequence

from discards.errors import DiscardsError
from discards.outputs.names import listed
from discards.outputs.terminal import printable
from discards.store.database import Row
from discards.store.fisheries import POUNDS_IN
from discards.store.result_table import Table
from discards.wording import counted

_DISCARD_UNITS = {"discard_weight": 1, "discard_fraction": 2, "released": 3}
_NORMAL_WITH_SE = -1
_SEASON, _MONTH = 1, 7
_NEARLY_EXACT = 0.01
"""A catch must have an error, and this is the one by which a model takes it as known."""
_END = "-9999 0 0 0 0"


def blocks(table_of: Callable[[str | None], Table], quantity: str | None) -> tuple[str, Table]:
    """The text, and the rows in it. ``table_of`` gives the assessment table of a quantity."""
    dead = table_of(None if quantity in _DISCARD_UNITS else quantity)
    catch = dead.records()
    _require_one_stock(catch)
    if quantity not in _DISCARD_UNITS:
        quantity = "discard_weight" if catch[0]["quantity"] == "dead_weight" else "released"
        if not any(map(_is_usable, table_of(quantity).records())):
            quantity = "released"
    discarded = table_of(quantity)
    discards = discarded.records()
    fleets = {name: at for at, name in enumerate(sorted({row["fleet"] for row in catch}), 1)}
    by_weight = catch[0]["quantity"] == "dead_weight"
    stock = [*filter(None, {row["species"] for row in catch}), catch[0]["fishery"]]
    lines = [
        _comment(f"Stock Synthesis 3.30 blocks for {', '.join(stock)}."),
        _comment("Give a fleet its catch block or its discard block: both would count twice."),
        _comment(f"Catch units: {'1, tonnes' if by_weight else '2, thousands'}. Fleets:"),
        *(_comment(f"{at} = {name}") for name, at in fleets.items()),
        "#",
        _comment(f"Catch block: {catch[0]['quantity']}, with the standard error of its logarithm."),
        "#_year season fleet catch catch_se",
        *(_catch_line(row, fleets[row["fleet"]]) for row in catch),
        _END,
        "#",
        _comment(f"Discard block: {quantity}, live and dead. Set discard mortality in the model."),
        *_discard_block(discards, fleets, _DISCARD_UNITS[str(quantity)]),
    ]
    # The blocks hold different quantities, so a year can be whole in one and not in the other.
    messages = [m if m in discarded.messages else _in_block("catch", m) for m in dead.messages]
    messages += [_in_block("discard", m) for m in discarded.messages if m not in dead.messages]
    if lacking := sum(not _is_usable(row) for row in catch):
        messages.append(
            f"The catch block has a comment in place of {counted(lacking, 'figure')}. Stock "
            "Synthesis reads a missing catch as zero, so supply each before you run it."
        )
    return "\n".join([*lines, ""]), Table(dead.columns, dead.rows + discarded.rows, messages)


def with_notes(text: str, notes: Sequence[str]) -> str:
    """The file is read long after the terminal that warned of it has gone."""
    return "\n".join([*map(_comment, notes), "#", text])


def _in_block(block: str, message: str) -> str:
    text = message.removeprefix("Warning: ")
    return f"{message.removesuffix(text)}In the {block} block, {text}"


def _require_one_stock(rows: Sequence[Row]) -> None:
    for name in ("fishery", "species"):
        if len(found := {row[name] for row in rows} - {None}) > 1:
            raise DiscardsError(
                f"A Stock Synthesis model is of one stock, and these rows are of "
                f"{listed(sorted(found), 6)}. Choose one with --{name}."
            )


def _catch_line(row: Row, fleet: int) -> str:
    if not _is_usable(row):
        return _left_out(row, fleet)
    if row["cv"]:
        error, remark = math.sqrt(math.log1p(row["cv"] ** 2)), ""
    else:
        error, remark = _NEARLY_EXACT, "no CV, so taken as known"
    return _line(row, [_SEASON, fleet, _scaled(row, "value"), error], remark)


def _discard_block(rows: Sequence[Row], fleets: dict[str, int], units: int) -> list[str]:
    observed = sorted({fleets[row["fleet"]] for row in rows if _is_usable(row)})
    lines = [f"{len(observed)} #_fleets_with_discard"]
    if observed:
        lines += [
            "#_fleet units error_type",
            *(f"{at} {units} {_NORMAL_WITH_SE}" for at in observed),
        ]
        lines.append("#_year month fleet discard se")
    for row in rows:
        fleet = fleets[row["fleet"]]
        if not _is_usable(row):
            lines.append(_left_out(row, fleet))
        elif row["se"]:
            lines.append(_line(row, [_MONTH, fleet, _scaled(row, "value"), _scaled(row, "se")], ""))
        else:
            remark = "no standard error, so the negative fleet keeps it out of the likelihood"
            lines.append(_line(row, [_MONTH, -fleet, _scaled(row, "value"), 1], remark))
    return lines + [_END] * bool(observed)


def _is_usable(row: Row) -> bool:
    return row["value"] is not None and row["value"] >= 0


def _scaled(row: Row, column: str) -> float:
    """In tonnes or thousands."""
    if row["unit"] in POUNDS_IN:
        return float(row[column] * POUNDS_IN[row["unit"]] / POUNDS_IN["t"])
    return float(row[column] / (1 if row["quantity"] == "discard_fraction" else 1000))


def _line(row: Row, numbers: Sequence[float], remark: str) -> str:
    about = "; ".join(filter(None, [row["fleet"], remark, row["flags"]]))
    return " ".join([*(f"{number:.9g}" for number in [row["year"], *numbers]), _comment(about)])


def _left_out(row: Row, fleet: int) -> str:
    return _comment(f"{row['year']}, fleet {fleet}: {row['left_out'] or 'below zero'}")


def _comment(text: str) -> str:
    """On one line, since what followed a break would be read as data."""
    return f"# {' '.join(printable(text).split())}"
