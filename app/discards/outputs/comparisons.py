"""A diff, for the terminal."""

from collections.abc import Sequence
from typing import Any

from discards.outputs.names import shown_unit
from discards.outputs.one_screen import by_turns
from discards.outputs.terminal import cell_text, further_text
from discards.store.database import Row
from discards.store.result_table import Table
from discards.wording import number_text

_MANY = 40
_LARGEST = 15
_NAMING = ("species", "area", "sector", "category", "where", "method", "quantity")


def as_changes(diff: Table, hide: Sequence[str], brief: bool) -> str:
    """A diff, by pair of versions: the inputs that differ, then each change and its shares.

    With ``brief``, a pair with very many changes keeps the largest of each quantity.
    """
    pairs: dict[str, dict[tuple[Any, ...], list[Row]]] = {}
    for row in diff.records():
        run = " ".join(str(row[name]) for name in ("fishery", "estimator", "year") if row[name])
        changes = pairs.setdefault(f"{run}: {row['old']} to {row['new']}", {})
        changes.setdefault((row["old_id"], row["new_id"]), []).append(row)
    lines: list[str] = []
    for heading, changes in pairs.items():
        inputs = [f"  differs: {row['cause']}" for row in changes.pop((None, None), [])]
        if brief and len(inputs) > _MANY:
            inputs[_LARGEST:] = [f"  and {len(inputs) - _LARGEST:,} more inputs"]
        lines += ["", heading, *inputs]
        shown = list(changes.values())
        if brief and len(shown) > _MANY:
            shown.sort(key=lambda rows: -_size(rows[0]))
            shown = by_turns(shown, lambda rows: rows[0]["quantity"])[:_LARGEST]
            shown.sort(key=lambda rows: rows[0]["quantity"])
        for rows in shown:
            row = rows[0] | {"where": further_text(rows[0])}
            named = [row[name] for name in _NAMING if name not in hide]
            lines.append(f"  {' '.join(filter(None, named))}: {_movement(row)}")
            lines += [f"    {_signed(r['share']):>14}  {r['cause']}" for r in rows if r["cause"]]
        if more := len(changes) - len(shown):
            lines.append(
                f"  and {more:,} smaller changes: narrow them as for `show`, or give --all"
            )
    return "".join(f"{cell_text(line)}\n" for line in lines[1:])


def _size(row: Row) -> float:
    return float(abs((row["new_value"] or 0) - (row["old_value"] or 0)))


def _movement(row: Row) -> str:
    old, new = (cell_text(row[f"{side}_value"]) or "none" for side in ("old", "new"))
    unit = f" {shown_unit(row['unit'])}".rstrip()
    if row["change"] is None:
        return f"{old} to {new}{unit}"
    if row["cause"]:
        return f"{old} to {new}, {_signed(row['change'])}{unit}"
    old_se, new_se = (cell_text(row[f"{side}_se"]) or "none" for side in ("old", "new"))
    moved = "its limits moved" if old_se == new_se else f"SE {old_se} to {new_se}"
    return f"still {new}{unit}; {moved}"


def _signed(value: float) -> str:
    return f"{'+' * (value > 0)}{number_text(value)}"
