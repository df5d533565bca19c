"""Observers' hauls."""

from dataclasses import replace

from discards.store.kind import (
    AREA,
    DATE,
    MOST_AMOUNT,
    SECTOR,
    YEAR,
    Column,
    CrossCheck,
    Kind,
)
from discards.store.kinds.fleet.columns import (
    EFFORT,
    FURTHER_DIMENSIONS,
    HAUL,
    KEPT_ALL,
    NO_EFFORT,
    TRIP,
    VESSEL,
    nothing_kept,
)


def _of_trips(code: str, column: str, when: str, message: str, only_if: str) -> CrossCheck:
    """Refuses the rows of each trip whose hauls, stored and new, cannot all be true."""
    return CrossCheck(
        code,
        column,
        f"""
        WITH trips AS (
            SELECT year, vessel, trip, count(*) AS listed, count(haul) AS named,
                   min(trip_hauls) AS fewest, max(trip_hauls) AS most,
                   count(*) OVER (PARTITION BY year, trip) AS vessels
            FROM (
                SELECT year, vessel, trip, haul, trip_hauls FROM incoming
                UNION ALL SELECT year, vessel, trip, haul, trip_hauls FROM standing
            ) GROUP BY year, vessel, trip
        )
        SELECT incoming.*, listed, fewest, most FROM incoming JOIN trips
        ON trips.year = incoming.year AND trips.trip = incoming.trip
           AND trips.vessel IS NOT DISTINCT FROM incoming.vessel
        WHERE {when}
        """,
        message,
        only_if=only_if,
    )


HAULS = Kind(
    name="hauls",
    view="hauls",
    description="Every haul of the observed trips, with or without a catch.",
    columns=(
        YEAR,
        DATE,
        replace(TRIP, required=True),
        VESSEL,
        HAUL,
        AREA,
        SECTOR,
        Column(
            "sampled",
            "boolean",
            "Whether its discards were recorded. Those of an unsampled haul are unknown.",
            required=True,
            default=True,
        ),
        Column(
            "trip_hauls",
            "integer",
            "Hauls made on the whole trip. Blank: those that are listed.",
            minimum=1,
            maximum=MOST_AMOUNT,
        ),
        EFFORT,
        KEPT_ALL,
        FURTHER_DIMENSIONS,
    ),
    slice=("year",),
    key=("year", "vessel", "trip", "haul"),
    keyed_by_dimensions=False,
    rules=(replace(NO_EFFORT, when="effort = 0 AND sampled"),),
    cross_checks=(
        CrossCheck(
            "trip-in-two-years",
            "trip_hauls",
            """
            WITH parts AS (
                SELECT year, vessel, trip, min(date) AS first, max(date) AS last
                FROM (SELECT year, vessel, trip, date FROM incoming
                      UNION ALL SELECT year, vessel, trip, date FROM standing)
                GROUP BY ALL
            )
            SELECT * FROM incoming SEMI JOIN parts
            ON parts.trip = incoming.trip AND parts.vessel IS NOT DISTINCT FROM incoming.vessel
               AND parts.year <> incoming.year AND incoming.date BETWEEN first - 60 AND last + 60
            WHERE trip_hauls IS NOT NULL
            """,
            "trip {trip} runs into another fishing year, and each part would be raised to the "
            "whole trip. List its unsampled hauls and leave trip_hauls blank, or give every haul "
            "one year and no date.",
            only_if="trip_hauls IS NOT NULL",
        ),
        CrossCheck(
            "trip-figure-on-each-row",
            "kept_all_kg",
            """
            WITH trips AS (
                SELECT min(kept_all_kg) AS least, max(kept_all_kg) AS most FROM incoming
                WHERE kept_all_kg > 0 GROUP BY year, vessel, trip HAVING count(*) > 1
            )
            SELECT * FROM incoming
            WHERE (SELECT bool_and(least = most) AND count(DISTINCT least) > 1 FROM trips)
            """,
            "every haul of each trip has the same kept weight, and all are added up. If it is the "
            "trip's, divide it among the hauls.",
            "warning",
            only_if="kept_all_kg > 0",
        ),
        nothing_kept("1"),
        _of_trips(
            "trip-and-hauls",
            "haul",
            "haul IS NULL AND named > 0",
            "trip {trip} has numbered hauls, and this row with no haul would be the whole trip "
            "again. Number it or remove it.",
            only_if="haul IS NULL",
        ),
        _of_trips(
            "trip-hauls-differ",
            "trip_hauls",
            "trip_hauls > fewest",
            "trip {trip} has {most} hauls here and {fewest} on another line. Give one number.",
            only_if="trip_hauls IS NOT NULL",
        ),
        _of_trips(
            "more-hauls-than-made",
            "trip_hauls",
            "trip_hauls < listed",
            "trip {trip} made {trip_hauls} hauls, and {listed} are listed. Correct one of them.",
            only_if="trip_hauls IS NOT NULL",
        ),
        _of_trips(
            "trip-without-vessel",
            "vessel",
            "incoming.vessel IS NULL AND vessels > 1",
            "other lines name the vessel of trip {trip}, and this one does not. Fill it in.",
            only_if="vessel IS NULL",
        ),
    ),
    bulk=True,
)
