"""Observers' hauls, what was in them, and the trips of the whole fleet."""

from dataclasses import replace

from discards.store.kind import (
    AREA,
    DATE,
    DIMENSIONS,
    MOST_AMOUNT,
    NAMES_A_TRIP,
    SECTOR,
    SPECIES,
    YEAR,
    Column,
    CrossCheck,
    Kind,
    Rule,
    agree_on,
    far_from_other_trips,
    repeated_rows,
)

_TRIP = Column("trip", "text", "Trip, unique within its vessel and year.", confidential=True)
_VESSEL = Column("vessel", "text", "Vessel, spelled alike in every file.", confidential=True)
_HAUL = Column("haul", "text", "Haul, set or tow within its trip. Blank for a whole trip.")
_DIMENSIONS = replace(DIMENSIONS, since=None)


def _amount(name: str, description: str) -> Column:
    return Column(name, "number", description, minimum=0, maximum=MOST_AMOUNT)


_EFFORT = _amount("effort", "Effort in any one unit, the same for hauls and for the fleet.")
_KEPT_ALL = _amount("kept_all_kg", "Kept weight of all species, in kilograms.")


_NO_EFFORT = Rule(
    "no-effort",
    "effort",
    "effort = 0",
    "the effort is 0, which counts as none. Leave it blank if it was not recorded.",
    "warning",
)


def _nothing_kept(trips: str) -> CrossCheck:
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
        replace(_TRIP, required=True),
        _VESSEL,
        _HAUL,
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
        _EFFORT,
        _KEPT_ALL,
        _DIMENSIONS,
    ),
    slice=("year",),
    key=("year", "vessel", "trip", "haul"),
    keyed_by_dimensions=False,
    rules=(replace(_NO_EFFORT, when="effort = 0 AND sampled"),),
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
        _nothing_kept("1"),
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

_SAME_CATCH = agree_on(
    "standing", "year, vessel, trip, haul, species, fate, category, weight_kg, count"
)

CATCHES = Kind(
    name="catches",
    view="catches",
    description="What the sampled hauls held. A haul with no row for a species had none of it.",
    columns=(
        YEAR,
        DATE,
        replace(_TRIP, required=True),
        Column("vessel", "text", "Vessel. Needed only where two vessels share a trip's name."),
        _HAUL,
        replace(SPECIES, since=None),
        Column(
            "fate",
            "text",
            "Whether it was discarded or kept.",
            required=True,
            default="discarded",
            choices=("discarded", "kept"),
        ),
        Column("category", "code", "Condition, sex or reason, where mortality differs by it."),
        _amount("weight_kg", "Weight, in kilograms."),
        _amount("count", "Number of animals."),
    ),
    slice=("year",),
    sliced_by_species=False,
    wide=("weight_kg", "count"),
    any_of=(("weight_kg", "count"),),
    rules=(
        Rule(
            "no-amount",
            "weight_kg",
            'weight_kg IS NULL AND "count" IS NULL',
            "there is neither a weight nor a count, so this species is unknown in the haul's "
            "stratum. Fill one in, or mark the haul as not sampled.",
            "warning",
        ),
        Rule(
            "amounts-disagree",
            "weight_kg",
            '(weight_kg = 0) <> ("count" = 0)',
            "{count} animals weigh {weight_kg} kg, and the 0 counts as none. Leave it blank if it "
            "was not recorded.",
            "warning",
        ),
    ),
    cross_checks=(
        CrossCheck(
            "appended-again",
            "trip",
            f"SELECT * FROM incoming SEMI JOIN standing ON {_SAME_CATCH}",
            "this catch of trip {trip} is already stored, and both count. If the file repeats "
            "earlier trips, withdraw the load and use --replace.",
            "warning",
        ),
        CrossCheck(
            "haul-not-loaded",
            "haul",
            """
            WITH known AS (SELECT year, trip, haul FROM hauls WHERE fishery = $fishery)
            SELECT incoming.*, concat_ws(', haul ', trip, haul) AS named FROM incoming
            ANTI JOIN known USING (year, trip, haul)
            ANTI JOIN (SELECT * FROM known WHERE haul IS NULL) AS whole USING (year, trip)
            WHERE year IN (SELECT year FROM known)
              AND (haul IS NOT NULL OR (year, trip) NOT IN (SELECT (year, trip) FROM known))
            """,
            "trip {named} is not among the hauls loaded, and its catch cannot count until it is. "
            "Load that haul, or spell it alike in both files.",
            "warning",
        ),
    ),
    bulk=True,
)


FLEET_TRIPS = Kind(
    name="fleet-trips",
    view="fleet_trips",
    description="All the fleet's trips, observed ones too: a row for each trip, part or tally.",
    columns=(
        YEAR,
        DATE,
        _TRIP,
        _VESSEL,
        AREA,
        SECTOR,
        replace(
            _amount("trips", "Trips that the row stands for. A named trip counts once a stratum."),
            required=True,
            default=1,
        ),
        _EFFORT,
        _KEPT_ALL,
        Column(
            "is_tally",
            "boolean",
            "True for a row that names neither a trip nor a vessel and date.",
            derive=f"NOT {NAMES_A_TRIP}",
            in_file=False,
        ),
        _DIMENSIONS,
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
            _NO_EFFORT,
            when="effort = 0 AND trips > 0",
            message=f"{_NO_EFFORT.message} If there was no fishing, give trips 0.",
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
        _nothing_kept("trips"),
        *(far_from_other_trips(name, "trips = 1") for name in ("effort", "kept_all_kg")),
    ),
    bulk=True,
)

KINDS = (HAULS, CATCHES, FLEET_TRIPS)
