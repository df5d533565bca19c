"""Columns that several crab kinds have."""

from discards.store.kind import MOST_AMOUNT, Column

TRIP = Column("trip", "text", "Trip, unique within its vessel and sector.", confidential=True)
VESSEL = Column("vessel", "text", "Vessel, spelled alike in every file.", confidential=True)
POT = Column("pot", "text", "Sampled pot, unique within its trip and date.")


def count_column(name: str, description: str) -> Column:
    return Column(name, "integer", description, minimum=0, maximum=MOST_AMOUNT)


def pounds_column(name: str, description: str) -> Column:
    return Column(name, "number", description, minimum=0, maximum=MOST_AMOUNT)


def tally_column(description: str, when: str) -> Column:
    return Column("is_tally", "boolean", description, derive=when, in_file=False)
