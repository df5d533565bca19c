"""Further dimensions, such as gear or depth: read as codes, and stored together as JSON."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from discards.errors import DiscardsError
from discards.intake.dates import MONTHS
from discards.intake.layout import Origin
from discards.store.kind import Column, Kind

_PREFIX = "dimension_"
_RESERVED = {
    *("fishery", "year", "date", "day", "species", "area", "sector", "category", "dimensions"),
    *("estimator", "method", "quantity", "scenario", "sheet", "line"),
}

PERIODS = {
    "month": {
        spelling: str(n)
        for n, name in enumerate(MONTHS, 1)
        for spelling in (str(n), f"{n:02}", name, name[:3])
    }
    | {"sept": "9"},
    "quarter": {
        spelling: str(n)
        for n in range(1, 5)
        for spelling in (str(n), f"0{n}", f"q{n}", f"{n}q", f"qtr{n}", f"quarter{n}")
    },
}
"""The dimensions that every fishery has, with the spellings of their values."""


def dimension_name(text: str) -> str:
    """``Mesh size`` is the dimension ``mesh_size``."""
    return re.sub(r"[\W_]+", "_", text.lower()).strip("_")


def further_dimensions(kind: Kind, given: Iterable[str]) -> tuple[str, ...]:
    """The names, less those that the kind keeps in a column of its own."""
    names = []
    own = {column.name: column for column in kind.stored_columns}
    for text in given:
        name = dimension_name(text)
        if name in own and own[name].in_file and own[name].type != "number":
            continue
        if not kind.has_dimensions:
            raise DiscardsError(f"{kind.name} has no further dimensions. Leave out {text}.")
        if name in _RESERVED or name in (c.name for c in kind.columns) or not name[:1].isalpha():
            raise DiscardsError(
                f'"{text}" cannot name a further dimension of {kind.name}. Give the column '
                "another name that starts with a letter, in the file or in a layout."
            )
        names.append(name)
    return tuple(dict.fromkeys(names))


def with_dimensions(kind: Kind, names: Iterable[str]) -> Kind:
    """The kind, with an input column for each dimension."""
    if not kind.has_dimensions:
        return kind
    own = {column.name for column in kind.columns}
    added = [
        Column(
            column_for(name),
            "text" if name in PERIODS else "code",
            "A further dimension.",
            dimension=name,
            stored=False,
        )
        for name in dict.fromkeys([*names, *PERIODS])
        if name not in own
    ]
    return replace(kind, columns=(*kind.columns, *added))


def column_for(name: str) -> str:
    return _PREFIX + name


def dimensions_among(columns: Iterable[str]) -> list[str]:
    return [name.removeprefix(_PREFIX) for name in columns if name.startswith(_PREFIX)]


def as_period(name: str, origin: Origin) -> Origin:
    """An origin that gives a month or a quarter as its number, and nothing else."""
    numbers = PERIODS[name]
    own = {old: numbers.get(new.lower(), new) for old, new in origin.codes.items()}
    return replace(origin, codes=numbers | own, strict=True)


def as_json(names: Collection[str]) -> str:
    """SQL for ``dimensions``, spelled as ``json.dumps`` does with sorted keys."""
    values = {name: f'"{column_for(name)}"' for name in names}
    if "month" in values:
        of_month = f"((try_cast({values['month']} AS INTEGER) + 2) // 3)::VARCHAR"
        values["quarter"] = f"coalesce({values.get('quarter', 'NULL')}, {of_month})"
    if not values:
        return "NULL::VARCHAR"
    pairs = [f"""'"{name}": ' || to_json({values[name]})::VARCHAR""" for name in sorted(values)]
    return f"'{{' || nullif(concat_ws(', ', {', '.join(pairs)}), '') || '}}'"
