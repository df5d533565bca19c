"""Tagged fish, their recaptures, the condition of released fish, and observed fates."""

from dataclasses import replace

from discards.store.kind import DATE, SPECIES, YEAR, Column, CrossCheck, Kind, Rule, repeated_rows

_PROGRAM = Column("program", "code", "The tagging or sampling program.", required=True)
_CONDITION = Column("condition", "code", "Condition at release.", required=True)
_COUNT = Column("count", "integer", "Fish in this row.", required=True, default=1, minimum=0)
_POOLED_YEAR = replace(YEAR, required=False, description="Year; blank for a tally across years.")

# Rudershausen et al. (2019): one bad sign is enough, and good needs all three to be recorded.
_CLASSIFIED = """CASE
    WHEN hook_location NOT IN ('jaw', 'other') OR bleeding OR swimming <> 'vigorous' THEN 'poor'
    WHEN hook_location = 'jaw' AND NOT bleeding AND swimming = 'vigorous' THEN 'good'
END"""

_RELEASE_COLUMNS = "species, program, year, date, tag, condition, recaptured, recapture_date"
_RELEASES_OF_THE_TAG = """
    FROM tag_releases AS r
    WHERE r.fishery = $fishery AND r.tag = i.tag AND r.program = coalesce(i.program, r.program)
      AND (i.species IS NULL OR r.species = i.species)
"""


def _repeated_tally(count: str, columns: str) -> CrossCheck:
    """Two tanks or two days can well give the same small count."""
    message = (
        f"these {{{count}}} fish are on another line too, and both lines count. Remove one if it "
        "is a repeat."
    )
    same = f'species, year, condition, {columns}, "{count}"'
    return repeated_rows("repeated-line", count, same, f'"{count}" >= 20', message)


def _tags_of_one_day(having: str, *same: str) -> str:
    """Incoming releases whose rows for one tag and day, stored ones included, meet a test."""
    columns = ("species", "program", "year", "date", "tag", *same)
    joined = " AND ".join(f"i.{name} IS NOT DISTINCT FROM same.{name}" for name in columns)
    return f"""
        SELECT i.* FROM incoming AS i SEMI JOIN (
            SELECT {", ".join(columns)} FROM (
                SELECT {_RELEASE_COLUMNS} FROM incoming
                UNION ALL SELECT {_RELEASE_COLUMNS} FROM standing
            ) WHERE tag IS NOT NULL GROUP BY ALL HAVING {having}
        ) AS same ON {joined}
    """


TAG_RELEASES = Kind(
    name="tag-releases",
    view="tag_releases",
    description="Tagged fish, singly or as tallies. Rows that agree on program, year, date, tag "
    "and condition are one release.",
    columns=(
        replace(_POOLED_YEAR, description="Year of release; blank for a tally across years."),
        replace(DATE, description="Date of release."),
        _PROGRAM,
        Column("tag", "text", "Tag number; blank for a tally."),
        Column(
            "condition",
            "code",
            "Condition at release. If blank, good or poor by hook_location, bleeding and swimming.",
            derive=f"coalesce(condition, {_CLASSIFIED})",
        ),
        Column(
            "released",
            "integer",
            "Fish tagged and released.",
            required=True,
            default=1,
            minimum=0,
            derive="coalesce(released, CASE WHEN tag IS NOT NULL THEN 1 END)",
        ),
        Column(
            "recaptured",
            "integer",
            "How many of them were recaptured, once or more. Later reports are in tag_recaptures.",
            minimum=0,
            derive="coalesce(recaptured, CASE WHEN recapture_date IS NOT NULL THEN 1 END)",
        ),
        Column("recapture_date", "date", "Date of a recapture reported with the release."),
        Column(
            "hook_location",
            "text",
            "Where the fish was hooked.",
            choices=("jaw", "eye", "roof of mouth", "gills", "stomach", "esophagus", "other"),
        ),
        Column("bleeding", "boolean", "Whether it was bleeding."),
        Column("swimming", "text", "How it swam away.", choices=("vigorous", "slow", "none")),
        Column(
            "is_tally",
            "boolean",
            "True for a row that does not stand for one fish.",
            derive="coalesce(released, 1) <> 1",
            in_file=False,
        ),
        SPECIES,
    ),
    slice=("program", "year"),
    any_of=(("condition", "hook_location", "bleeding", "swimming"), ("tag", "recaptured")),
    rules=(
        Rule(
            "tag-on-tally",
            "released",
            "tag IS NOT NULL AND released <> 1",
            "tag {tag} names one fish, but released is {released}. Leave a tally's tag blank.",
        ),
        Rule(
            "tag-without-year",
            "year",
            "tag IS NOT NULL AND year IS NULL",
            "tag {tag} has no year or date of release. Give one; only a tally may span years.",
        ),
        Rule(
            "more-recaptured-than-released",
            "recaptured",
            "recaptured > released",
            "{recaptured} recaptured of {released} released. Count each fish once, however often "
            "it was recaptured.",
        ),
        Rule(
            "recapture-date-without-recapture",
            "recaptured",
            "recaptured = 0 AND recapture_date IS NOT NULL",
            "recaptured is 0, but there is a recapture date, {recapture_date}. Correct one.",
        ),
        Rule(
            "recapture-before-release",
            "recapture_date",
            "tag IS NOT NULL AND recapture_date < coalesce(date, make_date(year, 1, 1))",
            "tag {tag} was recaptured on {recapture_date}, before its release. It counts as "
            "recaptured; check both dates.",
            "warning",
        ),
        Rule(
            "recaptures-not-recorded",
            "recaptured",
            "tag IS NULL AND recaptured IS NULL",
            "with neither a tag nor a number recaptured, the row is left out of return rates. "
            "Write 0 if none came back.",
            "warning",
        ),
        Rule(
            "condition-unknown",
            "condition",
            "condition IS NULL",
            "no condition is given, and hook_location, bleeding and swimming do not settle it. "
            "The row is left out of return rates until it has one.",
            "warning",
        ),
        Rule(
            "good-with-bad-sign",
            "condition",
            f"lower(condition) = 'good' AND {_CLASSIFIED} = 'poor'",
            "the condition is good, but hook_location, bleeding or swimming would make it poor. "
            "It counts as good; leave it blank to have it classified.",
            "warning",
        ),
    ),
    cross_checks=(
        CrossCheck(
            "release-repeated",
            "tag",
            _tags_of_one_day(
                "count(*) > 1 AND (date IS NULL OR min(coalesce(recaptured, 0)) = 0)", "condition"
            ),
            "tag {tag} has several rows with the same date and condition. They count as one "
            "release; if they are more, give each its own date or tag.",
            "warning",
            only_if="tag IS NOT NULL",
        ),
        CrossCheck(
            "release-in-two-conditions",
            "condition",
            _tags_of_one_day("count(DISTINCT condition) > 1 AND date IS NOT NULL"),
            "tag {tag} was released in more than one condition on {date}. Each counts as a "
            "release; check the tag and the date.",
            "warning",
            only_if="tag IS NOT NULL AND date IS NOT NULL",
        ),
        _repeated_tally("released", "program, date, recaptured, hook_location, bleeding, swimming"),
    ),
)

TAG_RECAPTURES = Kind(
    name="tag-recaptures",
    view="tag_recaptures",
    description="Recaptures reported apart from their releases, and matched to them by tag.",
    columns=(
        replace(YEAR, description="Year of recapture. A date may stand for it."),
        replace(DATE, description="Date of recapture."),
        Column("program", "code", "The program that tagged it; needed if two used the number."),
        Column("tag", "text", "Tag number, as in tag_releases.", required=True),
        SPECIES,
    ),
    slice=("program", "year"),
    cross_checks=(
        CrossCheck(
            "unknown-tag",
            "tag",
            f"SELECT * FROM incoming AS i WHERE NOT EXISTS ({_RELEASES_OF_THE_TAG})",
            "tag {tag} has no release. Correct the tag or its program, or load its tag-releases "
            "first.",
        ),
        CrossCheck(
            "tag-of-two-programs",
            "tag",
            f"""
            SELECT * FROM incoming AS i
            WHERE (SELECT count(DISTINCT r.program) {_RELEASES_OF_THE_TAG}) > 1
            """,
            "tag {tag} was released by more than one program. Say which in a program column.",
        ),
        CrossCheck(
            "recapture-before-release",
            "date",
            f"""
            SELECT * FROM incoming AS i
            WHERE (
                SELECT bool_and(coalesce(i.date < r.date, i.year < r.year)) {_RELEASES_OF_THE_TAG}
            )
            """,
            "tag {tag} was recaptured before its first release. It counts for that release; "
            "check both dates.",
            "warning",
        ),
        CrossCheck(
            "recapture-of-either-release",
            "date",
            f"""
            SELECT * FROM incoming AS i
            WHERE (
                SELECT count(DISTINCT (r.year, r.date, r.condition)) FILTER (r.year <= i.year) > 1
                   AND bool_or(r.year = i.year AND (r.date IS NULL OR i.date IS NULL))
                {_RELEASES_OF_THE_TAG}
            )
            """,
            "tag {tag} was released again in {year}, and without dates the recapture could "
            "follow either release. It counts for the earlier; give dates to settle it.",
            "warning",
        ),
    ),
)

CONDITION_COUNTS = Kind(
    name="condition-counts",
    view="condition_counts",
    description="Released fish by condition, on trips where every fish was classified.",
    columns=(
        _POOLED_YEAR,
        DATE,
        _PROGRAM,
        Column("trip", "text", "The trip; blank for a tally of trips."),
        _CONDITION,
        _COUNT,
        Column(
            "is_tally",
            "boolean",
            "True for a row that names no trip.",
            derive="trip IS NULL",
            in_file=False,
        ),
        SPECIES,
    ),
    slice=("program", "year"),
    cross_checks=(_repeated_tally("count", "program, date, trip"),),
)

FATES = Kind(
    name="fates",
    view="fates",
    description="Fish followed after capture in tanks, in pens or by satellite tag.",
    columns=(
        Column("study", "code", "The study.", required=True),
        replace(_POOLED_YEAR, description="Year of the trial, where the file gives one."),
        _CONDITION,
        Column(
            "outcome",
            "text",
            "How observation ended: the fish died, was alive, or shed its tag.",
            required=True,
            choices=("died", "alive", "shed"),
        ),
        Column(
            "hours",
            "number",
            "Hours from release to the outcome.",
            minimum=0,
            derive="coalesce(hours, CASE WHEN hours_from = hours_to THEN hours_to END)",
        ),
        Column("hours_from", "number", "The outcome came after this many hours.", minimum=0),
        Column("hours_to", "number", "The outcome had come by this many hours.", minimum=0),
        _COUNT,
        Column(
            "is_tally",
            "boolean",
            "True for a row that does not stand for one fish.",
            derive='"count" <> 1',
            in_file=False,
        ),
        SPECIES,
    ),
    slice=("study",),
    cross_checks=(_repeated_tally("count", "study, outcome, hours, hours_from, hours_to"),),
    rules=(
        Rule(
            "bounds-reversed",
            "hours_to",
            "hours_to < hours_from",
            "hours_to, {hours_to}, is before hours_from, {hours_from}. Correct one.",
        ),
        Rule(
            "hours-outside-bounds",
            "hours",
            "hours < hours_from OR hours > hours_to",
            "{hours} hours lies outside hours_from and hours_to. Give the time or its bounds.",
        ),
    ),
)

KINDS = (TAG_RELEASES, TAG_RECAPTURES, CONDITION_COUNTS, FATES)
