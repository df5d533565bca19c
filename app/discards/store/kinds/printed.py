"""Results as a publication prints them, kept for comparison."""

from dataclasses import replace

from discards.store.kind import AREA, SECTOR, YEAR, Column, Kind

PRINTED_RESULTS = Kind(
    name="printed-results",
    view="printed_results",
    description="Results as printed in a publication, for comparison. No estimator can read them.",
    columns=(
        Column("citation", "text", "The publication and table.", required=True),
        Column("estimator", "text", "The estimator that computes this result.", required=True),
        Column("method", "text", "Its method, where it has several."),
        Column("scenario", "text", "The scenario to compare with.", required=True, default="base"),
        replace(YEAR, required=False, description="Fishing year; blank for a study."),
        AREA,
        SECTOR,
        Column("category", "text", "The estimate's category, where it has one."),
        Column("quantity", "text", "The quantity printed.", required=True),
        Column(
            "statistic",
            "text",
            "Which figure of the estimate was printed.",
            required=True,
            default="value",
            choices=("value", "se", "lower", "upper"),
        ),
        Column("value", "number", "The printed figure, in the estimate's unit.", required=True),
        Column(
            "tolerance",
            "number",
            "The largest difference that the printed rounding accounts for.",
            required=True,
            minimum=0,
        ),
        Column("reason", "text", "Why the computed figure differs by more than that."),
    ),
    slice=("citation",),
    key=(
        "citation",
        "estimator",
        "method",
        "scenario",
        "year",
        "area",
        "sector",
        "category",
        "quantity",
        "statistic",
    ),
    readable=False,
)

KINDS = (PRINTED_RESULTS,)
