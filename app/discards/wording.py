"""How names, counts, years and numbers are matched and written in messages."""

import json
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache


def spelling_key(text: str) -> str:
    """What is left of a code or header when letter case and spacing are ignored."""
    return "".join(text.lower().replace("_", " ").split())


def did_you_mean(given: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that names the nearest match or lists a short choice."""
    from difflib import get_close_matches

    by_key = {spelling_key(name): name for name in known}
    if close := get_close_matches(spelling_key(given), by_key, n=1):
        return f' Did you mean "{by_key[close[0]]}"?'
    if 0 < len(by_key) <= 20:
        return f" Known: {', '.join(sorted(by_key.values()))}."
    return ""


def quoted(word: object) -> str:
    """A word of a suggested command, written so that sh and cmd.exe both pass it on whole.

    Double quotes are all that the two share. They do not agree on "$" and "`", which are
    escaped as sh needs.
    """
    text = str(word)
    if re.fullmatch(r"[\w@+=:,./-]+", text):
        return text
    return '"' + re.sub(r'(["$`]|\\(?=["$`\\]|$))', r"\\\1", text) + '"'


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """``1 row``, ``2,664 rows``."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def first_few(
    items: Sequence[str],
    most: int = 5,
    gap: str = ", ",
    *,
    last: str = " ",
    noun: str | None = None,
) -> str:
    """``a, b and 3 more``, or with a noun ``a, b and 3 others``. ``last`` goes before "and"."""
    more = len(items) - most
    rest = counted(more, noun) if noun else f"{more:,} more"
    return gap.join(items[:most]) + f"{last}and {rest}" * (more > 0)


def spans(numbers: Iterable[int], most: int = 12) -> str:
    """``2-7, 12``: runs of consecutive lines or years, the first ``most`` of them."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    parts = [str(low) if low == high else f"{low}-{high}" for low, high in runs[:most]]
    if len(runs) > most:
        parts.append(f"and others up to {runs[-1][1]}")
    return ", ".join(parts)


def year_range(first: int | None, last: int | None) -> str:
    """Years as ``--years`` takes them."""
    if first is None and last is None:
        return "all years"
    return str(first) if first == last else f"{first or ''}-{last or ''}"


@lru_cache(4096)
def dimensions_text(stored: str | None, category: str | None = None) -> str:
    """``depth=deep gear=trawl``, from their JSON. Values that the category lists are left out."""
    named = (category or "").split(", ")
    further = json.loads(stored or "{}")
    return " ".join(f"{name}={value}" for name, value in further.items() if value not in named)


def number_text(value: float, digits: int = 6) -> str:
    """At least ``digits`` significant figures, and hundredths of a large number."""
    if 1000 <= abs(value) < 1e15:
        decimals = max(2, digits - len(str(int(abs(value)))))
        whole, fraction = f"{value:,.{decimals}f}".split(".")
        fraction = fraction.rstrip("0")
        return f"{whole}.{fraction:0<2}" if fraction else whole
    return f"{value:.{digits}g}"
