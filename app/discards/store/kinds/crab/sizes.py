"""Measured crab, and the size classes that weigh them."""

from dataclasses import replace

from discards.store.kind import (
    AREA,
    DATE,
    DIMENSIONS,
    SECTOR,
    SPECIES,
    YEAR,
    Column,
    CrossCheck,
    Kind,
    Rule,
)
from discards.store.kinds.crab.columns import (
    POT,
    TRIP,
    VESSEL,
    pounds_column,
    tally_column,
)
from discards.store.kinds.crab.plausibility import (
    HEAVIEST_LB,
    IS_CRAB,
)

CRAB_SIZES = Kind(
    name="crab-sizes",
    view="crab_sizes",
    description="Crab measured by observers or a trawl survey: a row for each crab or size class.",
    columns=(
        YEAR,
        DATE,
        Column(
            "source",
            "text",
            "Who measured the crab.",
            required=True,
            default="observer",
            choices=("observer", "trawl"),
        ),
        AREA,
        SECTOR,
        TRIP,
        VESSEL,
        POT,
        Column(
            "species",
            "text",
            "Species code, where the file gives one.",
            dimension="species",
        ),
        Column(
            "sex",
            "text",
            "Sex; blank if unknown. Estimates use males only.",
            default="male",
            choices=("male", "female"),
        ),
        Column(
            "fate",
            "text",
            "What became of a crab that an observer measured; blank if not recorded.",
            choices=("discarded", "retained", "unsorted"),
        ),
        Column(
            "size_mm",
            "number",
            "Carapace size in millimetres, or the lower bound of a class; blank if unmeasured.",
            minimum=0,
            maximum=400,
        ),
        Column(
            "count",
            "integer",
            "Crab that the row stands for; blank where it gives a proportion.",
            default=1,
            minimum=0,
            derive='CASE WHEN proportion IS NULL THEN "count" END',
        ),
        Column(
            "proportion",
            "number",
            "The class's share of its sample, where a publication gives no counts.",
            minimum=0,
            maximum=1,
        ),
        tally_column(
            "True for a row that is not one crab.", 'proportion IS NOT NULL OR "count" <> 1'
        ),
        DIMENSIONS,
    ),
    slice=("year", "source"),
    key=("year", "source", "area", "sector", "sex", "fate", "size_mm"),
    key_when="proportion IS NOT NULL",
    rules=(
        Rule(
            "no-count",
            "count",
            '"count" IS NULL AND proportion IS NULL',
            "the row has neither a count nor a proportion. Give one.",
        ),
    ),
    cross_checks=(
        CrossCheck(
            "second-species",
            "species",
            """
            WITH ours AS (
                SELECT lower(dimensions->>'name') AS name FROM rate_assumptions
                WHERE fishery = $fishery AND rate_assumptions.name = 'same_species'
                UNION SELECT lower(species) FROM fisheries WHERE code = $fishery
            )
            SELECT * FROM incoming, (
                SELECT coalesce(
                    (SELECT min(species) FROM standing WHERE lower(species) NOT IN (FROM ours)),
                    mode(species)
                ) AS usual FROM incoming WHERE lower(species) NOT IN (FROM ours)
            ) WHERE lower(species) <> lower(usual) AND lower(species) NOT IN (FROM ours)
              AND (SELECT is_mixed IS NOT TRUE FROM fisheries WHERE code = $fishery)
            """,
            "species {species} would be pooled with {usual}. Load one species only, or say which "
            "is this fishery's with `discards assume same_species`.",
            only_if="species IS NOT NULL",
        ),
    ),
    any_of=(("size_mm",),),
    bulk=True,
    adds_when="sex = 'male' AND size_mm IS NOT NULL AND coalesce(\"count\", proportion) > 0",
    public_when="source = 'trawl'",
)

SIZE_CLASSES = Kind(
    name="size-classes",
    view="size_classes",
    description="Crab size classes, with their weight and how the fishery catches and keeps them.",
    columns=(
        replace(YEAR, required=False, description="Fishing year; blank for all other years."),
        Column(
            "size_mm",
            "number",
            "Lower bound of the class in millimetres. The last class has no upper bound.",
            required=True,
            minimum=0,
            maximum=400,
        ),
        pounds_column("weight_lb", "Mean weight of one crab, in pounds."),
        Column("selectivity", "number", "Relative chance of being caught.", minimum=0, maximum=1),
        Column("retention", "number", "Chance of being kept, once caught.", minimum=0, maximum=1),
        SPECIES,
    ),
    slice=("year",),
    key=("year", "size_mm"),
    cross_checks=(
        CrossCheck(
            "implausible-weight",
            "weight_lb",
            f"SELECT * FROM incoming WHERE weight_lb > {HEAVIEST_LB} AND {IS_CRAB}",
            "{weight_lb} lb is too heavy for one crab. Check the weight and its unit.",
            "warning",
            only_if=f"weight_lb > {HEAVIEST_LB}",
        ),
    ),
)
