"""A survey's estimates of harvest, catch and releases."""

from dataclasses import replace

from discards.store.kind import (
    AREA,
    DIMENSIONS,
    MOST_AMOUNT,
    SECTOR,
    SPECIES,
    YEAR,
    Column,
    CrossCheck,
    Kind,
    Rule,
)

# Whole, as the tables' constraints spell it.
MOST_FISH = int(MOST_AMOUNT)
SURVEY_COUNTS = ("harvest", "catch", "released")
# A survey estimates catch and harvest apart, so with few releases they can come out either way.
_WITHIN_ERROR = 'harvest - "catch" <= 2 * sqrt(pow(harvest_se, 2) + pow(catch_se, 2))'

WAVE = Column(
    "wave",
    "integer",
    "Two-month period, from 1 for January and February to 6; blank for the whole year.",
    minimum=1,
    maximum=6,
)


def _far_from_other_seasons(count: str) -> CrossCheck:
    # A part of a year is not compared: one wave's catch may be many times last year's.
    is_whole_year = "wave IS NULL AND coalesce(status, '') NOT ILIKE '%wave%'"
    return CrossCheck(
        "far-from-other-seasons",
        count,
        f"""
        SELECT *, try_cast(min("{count}") OVER others AS BIGINT) AS fewest,
               try_cast(max("{count}") OVER others AS BIGINT) AS most
        FROM (SELECT *, true AS is_new FROM incoming UNION ALL BY NAME FROM standing)
        WHERE {is_whole_year}
        WINDOW others AS (
            PARTITION BY area, sector, source, species, dimensions ORDER BY year
            ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE GROUP
        )
        QUALIFY is_new AND count("{count}") OVER others >= 2
            AND ("{count}" > 3 * most + 500 OR "{count}" < fewest / 3 - 500)
        """,
        f"{{{count}}} is far from other seasons' {{fewest}} to {{most}}. Check its digits.",
        "warning",
        only_if=f'"{count}" IS NOT NULL',
        least_rows=3,
    )


def by_calendar_year(rows: str, only_if: str) -> CrossCheck:
    """Waves are numbered from January, and a row counts in the year that it gives."""
    return CrossCheck(
        "calendar-year",
        "year",
        f"""
        SELECT incoming.*, first_month FROM incoming,
            (SELECT season_start_month AS first_month FROM fisheries WHERE code = $fishery)
        WHERE first_month > 1 AND {rows}
        """,
        "the row counts in the fishing year {year}, which starts in month {first_month}. If {year} "
        "is its calendar year, give the waves before that month the year before.",
        "warning",
        only_if=only_if,
    )


def _percent_under_one(count: str) -> Rule:
    return Rule(
        "pse-under-one",
        f"{count}_pse",
        f"{count}_pse > 0 AND {count}_pse < 1",
        f"a percent standard error of {{{count}_pse}} looks like a fraction. Write 12.5 for 12.5%.",
        "warning",
    )


def _error_too_small(count: str) -> Rule:
    return Rule(
        "se-too-small",
        f"{count}_se",
        f'{count}_se > 0 AND {count}_se < "{count}" / 200 AND coalesce({count}_pse, 1) >= 1',
        f"a standard error of {{{count}_se}} fish is under 0.5% of {{{count}}}, and may be a CV or "
        f"a percentage. Give it in fish, or as a percentage under {count}_pse.",
        "warning",
    )


def fish_column(name: str, description: str) -> Column:
    return Column(name, "number", description, minimum=0, maximum=MOST_FISH)


def _standard_error(count: str) -> Column:
    return Column(
        f"{count}_se",
        "number",
        f"Standard error of {count}, in fish.",
        minimum=0,
        maximum=MOST_FISH,
        derive=f'coalesce({count}_se, "{count}" * {count}_pse / 100)',
    )


def _percent_error(count: str) -> Column:
    description = f"Standard error as a percentage of {count}, in place of {count}_se."
    return Column(f"{count}_pse", "number", description, minimum=0, stored=False)


SURVEY_ESTIMATES = Kind(
    name="survey-estimates",
    view="survey_estimates",
    description="A season's fish caught, kept and released, as a survey or logbook gives them.",
    columns=(
        YEAR,
        replace(AREA, description="Area code; blank for the whole fishery."),
        replace(SECTOR, description="Sector; blank for all sectors together."),
        Column(
            "source",
            "text",
            "The survey, in lower case, such as swhs, mrip or logbook; survey where none is named.",
            required=True,
            derive="coalesce(lower(source), 'survey')",
        ),
        fish_column("harvest", "Fish kept."),
        fish_column("catch", "Fish caught, whether kept or released."),
        fish_column("released", "Fish released, where the source gives it."),
        *(_standard_error(count) for count in SURVEY_COUNTS),
        *(_percent_error(count) for count in SURVEY_COUNTS),
        Column("status", "text", "The source's own word on the figure, such as preliminary."),
        SPECIES,
        DIMENSIONS,
        replace(WAVE, since="0002"),
    ),
    slice=("year", "area", "sector", "source", "wave"),
    key=("year", "area", "sector", "source", "wave"),
    any_of=(SURVEY_COUNTS,),
    states_wholes=True,
    rules=(
        Rule(
            "harvest-above-catch",
            "harvest",
            f'harvest > "catch" AND NOT coalesce({_WITHIN_ERROR}, false)',
            "a harvest of {harvest} is above the catch of {catch}. The catch includes the fish "
            "kept: check whether the two are swapped.",
        ),
        Rule(
            "catch-under-harvest",
            "catch",
            f'harvest > "catch" AND {_WITHIN_ERROR}',
            "the catch of {catch} is under the harvest of {harvest}, as sampling error can make "
            "it. By itself the row gives no releases; it still counts in a larger area's.",
            "warning",
        ),
        Rule(
            "released-above-catch",
            "released",
            'released > "catch"',
            "{released} released is above the catch of {catch}. The catch includes the fish "
            "released: correct one of them.",
        ),
        Rule(
            "counts-disagree",
            "released",
            'harvest <= "catch" AND released <= "catch" '
            'AND abs("catch" - harvest - released) > 2 + "catch" / 1000',
            "{released} released is not the catch of {catch} less the harvest of {harvest}. "
            "Estimates use the released figure.",
            "warning",
        ),
        Rule(
            "no-counts",
            "harvest",
            'harvest IS NULL AND "catch" IS NULL AND released IS NULL',
            "the row has no harvest, catch or released. It is stored as unknown, not as zero.",
            "warning",
        ),
        *(_percent_under_one(count) for count in SURVEY_COUNTS),
        *(_error_too_small(count) for count in SURVEY_COUNTS),
    ),
    cross_checks=(
        *(_far_from_other_seasons(count) for count in SURVEY_COUNTS),
        by_calendar_year(
            "coalesce(2 * wave - 1 < first_month, source = 'mrip')",
            "wave IS NOT NULL OR source = 'mrip'",
        ),
    ),
)
