"""What the dates of tallies can tell."""

from collections.abc import Collection


def are_by_month(months: Collection[int]) -> bool:
    """Tallies may be dated by their quarter or year, unless they fall in two months running."""
    return any(month % 12 + 1 in months for month in months)
