"""What the sampled hauls held."""

from dataclasses import replace

from discards.store.kind import (
    DATE,
    SPECIES,
    YEAR,
    Column,
    CrossCheck,
    Kind,
    Rule,
    agree_on,
)
from discards.store.kinds.fleet.columns import (
    HAUL,
    TRIP,
    amount,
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
        replace(TRIP, required=True),
        Column("vessel", "text", "Vessel. Needed only where two vessels share a trip's name."),
        HAUL,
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
        amount("weight_kg", "Weight, in kilograms."),
        amount("count", "Number of animals."),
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
