"""The fleet's effort and landings."""

from discards.store.kind import (
    AREA,
    DATE,
    DIMENSIONS,
    NAMES_A_TRIP,
    SECTOR,
    SPECIES,
    YEAR,
    Column,
    CrossCheck,
    Kind,
    agree_on,
    far_from_other_trips,
    repeated_rows,
)
from discards.store.kinds.crab.columns import (
    TRIP,
    VESSEL,
    count_column,
    pounds_column,
    tally_column,
)
from discards.store.kinds.crab.plausibility import implausible, plausible_weight

_ODD_WEIGHT_FACTOR = 4
_TICKET_LINE = "year, date, area, sector, vessel, trip, pot_lifts, retained, retained_lb"
_LANDING = "year, date, sector, vessel, trip"


def _far_from_other_seasons(
    above: str, below: str, unit: str, *, factor: float, seasons: int
) -> CrossCheck:
    """With no observers, only other seasons can show that a whole file has the wrong unit."""
    has_both = f"{above} > 0 AND {below} > 0"
    rows = f"SELECT year, species, sector, {above}, {below} FROM {{}} WHERE {has_both}"
    return CrossCheck(
        "far-from-other-seasons",
        above,
        f"""
        WITH rates AS (
            SELECT year, species, sector, sum({above}) / sum({below}) AS rate
            FROM ({rows.format("incoming")} UNION ALL {rows.format("standing")}) GROUP BY ALL
        ), far AS (
            SELECT *, min(rate) OVER others AS lowest, max(rate) OVER others AS highest FROM rates
            WINDOW others AS (PARTITION BY species, sector ROWS BETWEEN UNBOUNDED PRECEDING
                              AND UNBOUNDED FOLLOWING EXCLUDE CURRENT ROW)
            QUALIFY count(*) OVER others >= {seasons}
                AND rate NOT BETWEEN lowest / {factor} AND highest * {factor}
        )
        SELECT incoming.*, round(rate, 2) AS its, round(lowest, 2) AS low, round(highest, 2) AS high
        FROM incoming JOIN far ON {agree_on("far", "year, species, sector")} WHERE {has_both}
        """,
        f"the tickets of {{year}} give {{its}} {unit}, and other seasons' {{low}} to {{high}}. "
        f"Check the units of {above} and {below}.",
        "warning",
        only_if=has_both,
        least_rows=seasons + 1,
    )


FISH_TICKETS = Kind(
    name="fish-tickets",
    view="fish_tickets",
    description="The whole fleet's effort and retained catch: a row for each landing or tally.",
    columns=(
        YEAR,
        DATE,
        AREA,
        SECTOR,
        TRIP,
        VESSEL,
        count_column(
            "pot_lifts", "Pot lifts, or other units of effort, as in the observer records."
        ),
        count_column("retained", "Crab landed."),
        pounds_column("retained_lb", "Weight landed, in pounds."),
        Column(
            "observed",
            "boolean",
            "Whether the vessel carried an observer that year. Blank: found by its vessel.",
        ),
        tally_column(
            "True for a row that names neither a trip nor a vessel and date.",
            f"NOT {NAMES_A_TRIP}",
        ),
        SPECIES,
        DIMENSIONS,
    ),
    slice=("year",),
    key=tuple(_TICKET_LINE.split(", ")),
    key_when=NAMES_A_TRIP,
    cross_checks=(
        plausible_weight("retained_lb", "retained"),
        repeated_rows(
            "repeated-line",
            "pot_lifts",
            f"{_TICKET_LINE}, observed, species, dimensions",
            f"NOT {NAMES_A_TRIP}",
            "this effort and catch are on another line too, and both lines count. Remove one if "
            "it is a repeat.",
        ),
        repeated_rows(
            "repeated-effort",
            "pot_lifts",
            f"{_LANDING}, area, pot_lifts, species, dimensions",
            f"{NAMES_A_TRIP} AND pot_lifts > 0",
            "another line of this landing and area has {pot_lifts} pot lifts too, and both count. "
            "If they are the same lifts, give them on one line and 0 on the others.",
        ),
        CrossCheck(
            "catch-without-effort",
            "pot_lifts",
            f"""
            SELECT * FROM incoming ANTI JOIN (
                SELECT {_LANDING}, species FROM incoming WHERE pot_lifts > 0 AND {NAMES_A_TRIP}
                UNION ALL
                SELECT {_LANDING}, species FROM standing WHERE pot_lifts > 0 AND {NAMES_A_TRIP}
            ) AS fished ON {agree_on("fished", f"{_LANDING}, species")}
            WHERE pot_lifts = 0 AND (retained > 0 OR retained_lb > 0)
            """,
            "crab are landed from 0 pot lifts, which understates the fleet's effort. Give the "
            "lifts, or leave them blank if they are unknown.",
            "warning",
            only_if="pot_lifts = 0",
        ),
        CrossCheck(
            "unusual-weight",
            "retained_lb",
            f"""
            WITH usual AS (
                SELECT species AS its_species, median(retained_lb / retained) AS lb FROM (
                    SELECT species, retained_lb, retained FROM incoming
                    UNION ALL SELECT species, retained_lb, retained FROM standing
                ) WHERE retained > 0 GROUP BY species
            )
            SELECT incoming.*, round(retained_lb / retained, 2) AS each_lb, round(lb, 2) AS usual_lb
            FROM incoming JOIN usual ON species IS NOT DISTINCT FROM its_species
            WHERE retained > 0 AND NOT ({implausible("retained_lb", "retained")})
              AND retained_lb / retained
                  NOT BETWEEN lb / {_ODD_WEIGHT_FACTOR} AND lb * {_ODD_WEIGHT_FACTOR}
            """,
            "{retained_lb} lb is {each_lb} lb a crab, where this fishery's tickets usually give "
            "{usual_lb}. Check the weight, its unit and the count.",
            "warning",
            only_if="retained > 0 AND retained_lb IS NOT NULL",
        ),
        far_from_other_trips("pot_lifts", NAMES_A_TRIP),
        _far_from_other_seasons("retained_lb", "retained", "lb a crab", factor=1.7, seasons=1),
        _far_from_other_seasons("retained", "pot_lifts", "crab a pot lift", factor=2.5, seasons=2),
    ),
    any_of=(("pot_lifts", "retained", "retained_lb"),),
    bulk=True,
    adds_when="retained > 0 OR retained_lb > 0",
)
