"""Encounters with hook-and-line and net gear, and the studies behind their mortality rates."""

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
    repeated_rows,
)

_AREA = replace(AREA, required=True)
_GEAR = replace(SECTOR, required=True, description="Gear, such as troll, sport, seine or gillnet.")
_HOOK = Column("hook", "code", "Hook type, such as barbed or barbless. Blank if not told apart.")
_SIZE = Column("size_class", "code", "Size class, such as legal. Blank if not told apart.")
_STUDY = Column("study", "code", "The study, by its citation.", required=True, defines=True)


def _count(name: str, description: str) -> Column:
    return Column(name, "integer", description, minimum=0)


def _sample(name: str, description: str, *, required: bool = False) -> Column:
    return Column(name, "integer", description, required=required, minimum=1)


def _reported(name: str, description: str) -> Column:
    return Column(name, "number", description, minimum=0, maximum=1)


def _not_more(part: str, whole: str) -> Rule:
    return Rule(
        f"{part}-over-{whole}",
        part,
        f"{part} > {whole}",
        f"{{{part}}} {part} is more than {whole}, which is {{{whole}}}. Correct one of them.",
    )


def _death_rules(sample: str) -> tuple[Rule, ...]:
    return (
        _not_more("died", sample),
        Rule(
            "no-mortality",
            "died",
            f"reported_mortality IS NULL AND (died IS NULL OR {sample} IS NULL)",
            f"the row gives no mortality. Give {sample} and died, or reported_mortality.",
        ),
        Rule(
            "reported-against-counts",
            "reported_mortality",
            f"abs(reported_mortality - died / {sample}) > 0.0051",
            f"{{reported_mortality}} is not {{died}} of {{{sample}}}. It will stand as the "
            "study's rate; leave it blank to use the counts.",
            "warning",
        ),
    )


_LABELS = "year, date, area, sector, hook, size_class, mark, species, dimensions"
_FISH = "coalesce(retained, 0) + coalesce(released, 0)"
# Where a day has a row for each boat, small counts are often alike.
_IS_BY_BOAT = f"""EXISTS (
    SELECT 1 FROM incoming GROUP BY {_LABELS} HAVING count(DISTINCT (retained, released)) > 1)"""

ENCOUNTERS = Kind(
    name="encounters",
    view="encounters",
    description="Fish brought to the boat, kept or released. Each row is a tally or an estimate.",
    columns=(
        YEAR,
        DATE,
        _AREA,
        _GEAR,
        _HOOK,
        _SIZE,
        Column(
            "mark",
            "text",
            "Whether the fish bore a hatchery mark. Blank if not told apart.",
            choices=("marked", "unmarked", "unknown"),
        ),
        Column("retained", "number", "Fish kept; may be fractional.", minimum=0),
        Column("released", "number", "Fish released, dead or alive; may be fractional.", minimum=0),
        SPECIES,
        DIMENSIONS,
    ),
    slice=("year", "area", "sector"),
    cross_checks=(
        repeated_rows(
            "repeated-line",
            "released",
            f"{_LABELS}, retained, released",
            f"({_FISH} >= 20 OR ({_FISH} > 0 AND NOT {_IS_BY_BOAT}))",
            "these fish are on another line too, and both lines count. Remove one if it is a "
            "repeat.",
            only_if=f"{_FISH} > 0",
        ),
    ),
    any_of=(("released",),),
)

HOLDING_STUDIES = Kind(
    name="holding-studies",
    view="holding_studies",
    description="Deaths among fish held or tracked after capture. One row is one check.",
    columns=(
        _STUDY,
        _GEAR,
        _HOOK,
        _SIZE,
        Column(
            "mature",
            "boolean",
            "True for fish known to be close to spawning.",
            derive="coalesce(mature, false)",
        ),
        Column("days", "number", "Days held at the check, as the study counts them.", minimum=0),
        Column(
            "hours",
            "number",
            "Hours from capture to the check; 24 times the days if not given.",
            required=True,
            minimum=0,
            derive="coalesce(hours, 24 * days)",
        ),
        _sample("held", "Fish, dead or alive, in the groups that were followed this long."),
        _count("died", "Deaths since the previous check, or since capture at the first."),
        _reported("reported_mortality", "The study's figure for died over held; used if given."),
        SPECIES,
    ),
    slice=("study",),
    key=("study", "sector", "hook", "size_class", "mature", "hours"),
    rules=_death_rules("held"),
    cross_checks=(
        CrossCheck(
            "deaths-add-past-all",
            "died",
            """
            SELECT * FROM incoming
            QUALIFY sum(coalesce(reported_mortality, died / held)) OVER (
                PARTITION BY species, study, sector, hook, size_class, mature ORDER BY hours
            ) > 1.000001
            """,
            "by this check the deaths add to more than all the fish. Give each check's own "
            "deaths, not the running total.",
        ),
    ),
    any_of=(("days", "hours"),),
    states_wholes=True,
)

LANDING_STUDIES = Kind(
    name="landing-studies",
    view="landing_studies",
    description="Immediate deaths: fish dead when landed from a hook or a seine.",
    columns=(
        _STUDY,
        _GEAR,
        _HOOK,
        _SIZE,
        _sample("landed", "Fish brought aboard."),
        _count("died", "Those dead at landing."),
        _reported("reported_mortality", "The study's figure for died over landed."),
        SPECIES,
    ),
    slice=("study",),
    key=("study", "sector", "hook", "size_class"),
    rules=_death_rules("landed"),
    states_wholes=True,
)

RECOVERY_STUDIES = Kind(
    name="recovery-studies",
    view="recovery_studies",
    description="Tags released and recovered by injury, which measure delayed mortality.",
    columns=(
        _STUDY,
        _GEAR,
        _HOOK,
        _SIZE,
        Column("injury", "code", "Injury or condition at release. Blank for all together."),
        _sample("released", "Tagged fish released alive."),
        _count("recovered", "Those recovered."),
        _reported(
            "reported_mortality",
            "The study's delayed mortality, taking none for the least injured. For a row of all "
            "injuries together, where the counts by injury are not to be had.",
        ),
        SPECIES,
    ),
    slice=("study",),
    key=("study", "sector", "hook", "size_class", "injury"),
    rules=(
        _not_more("recovered", "released"),
        Rule(
            "injury-without-counts",
            "recovered",
            "injury IS NOT NULL AND (released IS NULL OR recovered IS NULL)",
            "a row for one injury needs both released and recovered. Fill them in.",
        ),
    ),
    states_wholes=True,
)

WOUND_STUDIES = Kind(
    name="wound-studies",
    view="wound_studies",
    description="Fish by where they were hooked, and their deaths if they were held.",
    columns=(
        _STUDY,
        _GEAR,
        _SIZE,
        Column("injury", "code", "Wound location, such as mouth, gill or gut.", required=True),
        _sample("landed", "Fish with this wound.", required=True),
        _count("died", "Those that died. Blank if the fish were not held."),
        SPECIES,
    ),
    slice=("study",),
    key=("study", "sector", "size_class", "injury"),
    rules=(_not_more("died", "landed"),),
    states_wholes=True,
)

DROPOFF_STUDIES = Kind(
    name="dropoff-studies",
    view="dropoff_studies",
    description="Hooked fish that escaped or were taken by predators before reaching the boat.",
    columns=(
        _STUDY,
        _AREA,
        _GEAR,
        _sample("landed", "Fish brought to the boat, kept or released."),
        _count("escaped", "Fish hooked and lost. Blank if not recorded."),
        _count("predated", "Fish taken or lethally maimed by predators. Blank if not recorded."),
        Column(
            "reported_escape_rate",
            "number",
            "The study's figure for escaped over landed, which can pass 1; used if given.",
            minimum=0,
        ),
        _reported(
            "reported_predation_rate", "The study's figure for predated over landed; used if given."
        ),
        SPECIES,
    ),
    slice=("study",),
    key=("study", "area", "sector"),
    rules=(
        Rule(
            "losses-without-landed",
            "landed",
            "landed IS NULL AND (escaped IS NOT NULL OR predated IS NOT NULL)",
            "losses are counted, but not the fish brought to the boat. Fill in landed.",
        ),
        Rule(
            "no-losses",
            "escaped",
            "coalesce(escaped, predated, reported_escape_rate, reported_predation_rate) IS NULL",
            "the row gives no losses. Give escaped or predated, or a reported rate.",
        ),
    ),
    states_wholes=True,
)

KINDS = (
    ENCOUNTERS,
    HOLDING_STUDIES,
    LANDING_STUDIES,
    RECOVERY_STUDIES,
    WOUND_STUDIES,
    DROPOFF_STUDIES,
)
