"""Sport fisheries: releases from surveys, with rates and weights from samples at the dock."""

ESTIMATORS = (
    "harvest_weight",
    "hook_rate",
    "release_mortality",
    "released_share",
    "retention_curve",
    "survey_expansion",
)
