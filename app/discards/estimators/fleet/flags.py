"""The flags of the fleet estimator."""

from discards.ledger.runs.flags import GRAVEST, declare

POOLED = declare(
    "pooled",
    "pooled by {left}: {right} trips",
    "A stratum had too few observed trips, so its rate is pooled by {left}, from {right} trips.",
    weight=2,
)
CATCH_WITHOUT_HAUL = declare(
    "catch-without-haul",
    "catch with no haul left out",
    "Some catches match no sampled haul and are left out, so the figure may be too low.",
)
HAULS_WITHOUT_STRATUM = declare(
    "excludes:hauls-without-stratum",
    "hauls with no stratum left out",
    "Observed hauls with a blank stratum are left out.",
)
HAULS_WITHOUT_AMOUNT = declare(
    "excludes:hauls-without-amount",
    "hauls with no effort or kept weight left out",
    "Observed hauls that lack the effort or kept weight to raise by are taken as not sampled.",
)
TRIP_CATCH_SPREAD = declare(
    "trip-catch-spread",
    "a trip's catch spread over its hauls",
    "A catch that names no haul is taken as the whole trip's, and spread evenly over its hauls.",
)
TRIPS_CROSS_STRATA = declare(
    "trips-cross-strata",
    "observed trips cross strata",
    "Observed trips fished several strata, and the fleet's trips are not divided likewise, so "
    "raising by trips may give too little.",
)
FEW_TRIPS = declare(
    "few-trips",
    "few trips",
    "A rate rests on fewer than five observed trips or vessels, so its interval is rough.",
    passes="with-error",
)
NO_VESSEL = declare(
    "vessels-not-named",
    "vessels not named",
    "Vessels are the sampling unit, but some hauls name none: each such trip is its own vessel.",
    passes="with-error",
)
FLEET_TRIPS_DOUBTFUL = declare(
    "fleet-trips-doubtful",
    "the fleet's trips seem too few",
    "Each row of the fleet's is taken as one trip, which is too few for its effort or catch. If "
    "the rows are tallies, give them a column trips.",
)
LOAD_WITHOUT_CATCHES = declare(
    "hauls-without-catches",
    "observed trips have no catches",
    "Some observed trips have no catch at all, unlike the rest. They count as zeros, so the "
    "figure is too low if their catches are yet to be loaded.",
    weight=GRAVEST,
)
LATER_HAULS_EMPTY = declare(
    "hauls-without-catches:later-hauls",
    "only the first hauls have discards",
    "Trips have discards in their first hauls only, far more often than chance would have it. The "
    "others count as zeros, so the figure is too low if they were not sampled or not entered.",
    weight=GRAVEST,
)
BLANK_CATEGORY = declare(
    "blank-category",
    "some discards have no category",
    "Discards with no category get the general mortality rate, though a category has its own. If "
    "some of them are of that category, the figure is wrong.",
    weight=GRAVEST,
)
CATCHES_TOO_HEAVY = declare(
    "catches-too-heavy",
    "catches too heavy to be in kg",
    "The catches are too heavy for their counts or for their hauls' kept weight. If they are not "
    "in kilograms, the figure is far too high.",
    weight=GRAVEST,
)
