"""The records of a weighted sport survey, such as MRIP's public catch files."""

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
)
from discards.store.kinds.sport.survey_estimates import (
    MOST_FISH,
    WAVE,
    by_calendar_year,
    fish_column,
)

SURVEY_SAMPLES = Kind(
    name="survey-samples",
    view="survey_samples",
    description="Interview records of a stratified survey, each with its sampling weight.",
    columns=(
        YEAR,
        DATE,
        Column("stratum", "text", "The design's stratum, for the variance.", required=True),
        Column(
            "psu",
            "text",
            "Primary sampling unit, such as a site on a day. List those with no catch too.",
            required=True,
        ),
        Column(
            "weight",
            "number",
            "Sampling weight: how many like it the record stands for.",
            required=True,
            minimum=0,
            maximum=MOST_FISH,
        ),
        replace(SPECIES, since=None),
        AREA,
        SECTOR,
        replace(WAVE, description="Two-month period, from 1 for January and February to 6."),
        fish_column("released", "Fish released alive."),
        fish_column("harvest", "Fish kept, or otherwise killed."),
        replace(DIMENSIONS, since=None),
    ),
    slice=("year", "wave"),
    any_of=(("released", "harvest"),),
    cross_checks=(
        CrossCheck(
            "with-and-without-wave",
            "wave",
            """
            SELECT * FROM incoming WHERE year IN (
                SELECT year FROM (
                    SELECT year, wave FROM incoming UNION SELECT year, wave FROM standing
                ) GROUP BY year HAVING count(wave) BETWEEN 1 AND count(*) - 1
            ) QUALIFY row_number() OVER (PARTITION BY year ORDER BY wave NULLS FIRST, line) = 1
            """,
            "{year} would have records with a wave and records without, which may be the same "
            "fish. Give every record its wave, and first withdraw any load that differs.",
        ),
        by_calendar_year(
            "date IS NULL AND 2 * wave - 1 < first_month "
            "QUALIFY row_number() OVER (PARTITION BY year, wave ORDER BY line) = 1",
            "date IS NULL AND wave IS NOT NULL",
        ),
    ),
    bulk=True,
    sliced_by_species=False,
    zero_for_other_species=("released", "harvest"),
)
