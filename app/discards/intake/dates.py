"""Reading a date, and deciding the order of day and month in a file."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal

from discards.intake.problems import Unreadable, quoted

DateOrder = Literal["mdy", "dmy", "ymd"]
ORDERS: tuple[DateOrder, ...] = ("mdy", "dmy", "ymd")

# Not calendar.month_name, which follows the locale.
MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_TIME = re.compile(
    r"[ t:]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$", re.ASCII
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def read_month(text: str) -> int | None:
    word = text.lower().rstrip(".")
    for number, name in enumerate(MONTHS, 1):
        if (len(word) >= 3 and name.startswith(word)) or re.fullmatch(rf"0?{number}(\.0+)?", word):
            return number
    return None


def read_date(text: str, order: DateOrder) -> date | None:
    """``order`` matters only where the text itself leaves it open."""
    text = _TIME.sub("", text.lower())
    if serial := re.fullmatch(r"([1-6][0-9]{4})([.,][0-9]+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(int(serial[1]))
    if found := re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{2})", text) or re.fullmatch(
        r"([0-9]{4})[-/. ]([0-9]{1,2}|[a-z]+)[-/. ]([0-9]{1,2})", text
    ):
        return _date(*found.groups())
    if found := re.fullmatch(r"([0-9]{1,2})[-/. ]*([a-z]+)[-/., ]*([0-9]{2}|[0-9]{4})", text):
        first, month, last = found.groups()
        return _date(last, month, first)
    if found := re.fullmatch(r"([a-z]+)[-/. ]+([0-9]{1,2})[-/, ]+([0-9]{2}|[0-9]{4})", text):
        return _date(found[3], found[1], found[2])
    if found := re.fullmatch(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{2}|[0-9]{4})", text):
        parts = dict(zip(order, found.group(1, 3, 4), strict=True))
        return _date(parts["y"], parts["m"], parts["d"])
    return None


def settle_order(texts: Sequence[str]) -> DateOrder:
    """The order that reads the most dates, unless another reads as many and differently."""
    readings = {order: [read_date(text, order) for text in texts] for order in ORDERS}
    best, *others = sorted(ORDERS, key=lambda order: readings[order].count(None))
    for other in others:
        if readings[other].count(None) > readings[best].count(None):
            break
        for text, one, two in zip(texts, readings[best], readings[other], strict=True):
            if one and two and one != two:
                raise Unreadable(
                    "ambiguous-date",
                    f"the dates can be read two ways: {quoted(text)} is {one} with --date-order "
                    f"{best} and {two} with --date-order {other}. Give one of them.",
                )
    return best


def _date(year: str, month: str, day: str) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= date.today().year + 1 else 1900
    try:
        found = date(number, read_month(month) or 0, int(day))
    except ValueError:
        return None
    return found if 1850 <= number <= 2200 else None
