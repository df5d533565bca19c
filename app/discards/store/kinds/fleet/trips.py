"""The trips of the whole fleet."""

from dataclasses import replace

from discards.store.kind import (
    AREA,
    DATE,
    NAMES_A_TRIP,
    SECTOR,
    YEAR,
    Column,
    CrossCheck,
    Kind,
    Rule,
    far_from_other_trips,
    repeated_rows,
)
from discards.store.kinds.fleet.columns import (
    EFFORT,
    FURTHER_DIMENSIONS,
    KEPT_ALL,
    NO_EFFORT,
    TRIP,
    VESSEL,
    amount,
    nothing_kept,
)

FLEET_TRIPS = Kind(
    name="fleet-trips",
    view="fleet_trips",
    description="All the fleet's trips, observed ones too: a row for each trip, part or tally.",
    columns=(
        YEAR,
        DATE,
        TRIP,
        VESSEL,
        AREA,
        SECTOR,
        replace(
            amount("trips", "Trips that the row stands for. A named trip counts once a stratum."),
            required=True,
            default=1,
        ),
        EFFORT,
        KEPT_ALL,
        Column(
            "is_tally",
            "boolean",
            "True for a row that names neither a trip nor a vessel and date.",
            derive=f"NOT {NAMES_A_TRIP}",
            in_file=False,
        ),
        FURTHER_DIMENSIONS,
    ),
    slice=("year",),
    key=("year", "date", "area", "sector", "effort", "kept_all_kg", "vessel", "trip"),
    key_when="trip IS NOT NULL",
    rules=(
        Rule(
            "one-trip-as-many",
            "trips",
            "trip IS NOT NULL AND trips > 1",
            "trip {trip} is one trip, and the row stands for {trips}. Leave out one or the other.",
        ),
        replace(
            NO_EFFORT,
            when="effort = 0 AND trips > 0",
            message=f"{NO_EFFORT.message} If there was no fishing, give trips 0.",
        ),
    ),
    cross_checks=(
        CrossCheck(
            "trip-figure-on-each-row",
            "effort",
            """
            SELECT * FROM incoming WHERE trip IS NOT NULL AND effort > 0
            QUALIFY count(*) OVER (
                PARTITION BY year, date, area, sector, dimensions, vessel, trip, effort) > 1
            """,
            "trip {trip} has the effort {effort} on several lines, and all are added up. If it is "
            "the trip's, make one line of them.",
            "warning",
            only_if="trip IS NOT NULL",
        ),
        repeated_rows(
            "repeated-line",
            "trips",
            "year, date, area, sector, vessel, dimensions, trips, effort, kept_all_kg",
            "trip IS NULL AND trips > 1 AND coalesce(effort, kept_all_kg) IS NOT NULL",
            "these {trips} trips are on another line too, and both lines count. Remove one if it "
            "is a repeat.",
        ),
        nothing_kept("trips"),
        *(far_from_other_trips(name, "trips = 1") for name in ("effort", "kept_all_kg")),
    ),
    bulk=True,
)
