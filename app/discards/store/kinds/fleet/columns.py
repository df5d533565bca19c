"""The columns and checks that the fleet's kinds share."""

from dataclasses import replace

from discards.store.kind import (
    DIMENSIONS,
    MOST_AMOUNT,
    Column,
    CrossCheck,
    Rule,
    agree_on,
)

TRIP = Column("trip", "text", "Trip, unique within its vessel and year.", confidential=True)
VESSEL = Column("vessel", "text", "Vessel, spelled alike in every file.", confidential=True)
HAUL = Column("haul", "text", "Haul, set or tow within its trip. Blank for a whole trip.")
FURTHER_DIMENSIONS = replace(DIMENSIONS, since=None)


def amount(name: str, description: str) -> Column:
    return Column(name, "number", description, minimum=0, maximum=MOST_AMOUNT)


EFFORT = amount("effort", "Effort in any one unit, the same for hauls and for the fleet.")
KEPT_ALL = amount("kept_all_kg", "Kept weight of all species, in kilograms.")


NO_EFFORT = Rule(
    "no-effort",
    "effort",
    "effort = 0",
    "the effort is 0, which counts as none. Leave it blank if it was not recorded.",
    "warning",
)


def nothing_kept(trips: str) -> CrossCheck:
    """``trips`` is SQL for how many a row stands for. A haul, or the odd trip, may keep nothing."""
    own = f"SELECT year, sector, vessel, trip, kept_all_kg, {trips} AS trips FROM {{}}"
    return CrossCheck(
        "nothing-kept",
        "kept_all_kg",
        f"""
        WITH landings AS (
            SELECT year, sector, vessel, trip, max(kept_all_kg) = 0 AS is_empty,
                   if(trip IS NULL, sum(trips), max(trips)) AS trips
            FROM ({own.format("incoming")} UNION ALL {own.format("standing")})
            WHERE kept_all_kg IS NOT NULL
            GROUP BY year, sector, vessel, trip, trip IS NULL AND kept_all_kg = 0
        ), many AS (
            SELECT *, sum(trips) FILTER (is_empty) OVER fleet AS empty,
                   sum(trips) OVER fleet AS made
            FROM landings WINDOW fleet AS (PARTITION BY year, sector)
            QUALIFY is_empty AND empty >= greatest(3, made / 10)
        )
        SELECT incoming.*, empty, made FROM incoming
        JOIN many ON {agree_on("many", "year, sector, vessel, trip")} WHERE kept_all_kg = 0
        """,
        "{empty} of the sector's {made} trips in {year} have a kept weight of 0, which counts as "
        "none. Leave it blank if it was not recorded.",
        "warning",
        only_if="kept_all_kg = 0",
    )
