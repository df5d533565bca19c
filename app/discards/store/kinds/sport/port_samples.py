"""What is sampled at ports: interviews with anglers, and the lengths of their fish."""

from discards.store.kind import (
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

LONGEST_LIKELY_CM = 300
SHORTEST_LIKELY_CM = 10

PORT = Column("port", "code", "Port where the sample was taken.", required=True)

NO_SECTOR = Rule(
    "no-sector",
    "sector",
    "sector IS NULL",
    "no sector is given. The row is stored, but no sector's estimate can use it.",
    "warning",
)

INTERVIEWS = Kind(
    name="interviews",
    view="hook_interviews",
    description="Dockside interviews: fish kept and released on a trip, or a tally of trips.",
    columns=(
        YEAR,
        DATE,
        PORT,
        SECTOR,
        Column("target", "text", "What the trip fished for, such as bottomfish, salmon or both."),
        Column("released_circle", "integer", "Fish released from circle hooks.", minimum=0),
        Column("released_other", "integer", "Fish released from all other hooks.", minimum=0),
        Column(
            "released",
            "integer",
            "Fish released from any hook; where not given, the sum of the two hook types.",
            minimum=0,
            derive="coalesce(released, released_circle + released_other)",
        ),
        Column("kept", "integer", "Fish kept.", minimum=0),
        Column(
            "trips",
            "integer",
            "Trips the row stands for; blank for a tally of unknown size.",
            default=1,
            minimum=1,
        ),
        Column(
            "is_tally",
            "boolean",
            "True where the row sums several trips, so that it cannot be resampled.",
            required=True,
            derive="trips IS NULL OR trips > 1",
            in_file=False,
        ),
        SPECIES,
        DIMENSIONS,
    ),
    slice=("year", "port"),
    any_of=(("released_circle", "released_other", "released", "kept"),),
    rules=(
        NO_SECTOR,
        Rule(
            "hook-counts-disagree",
            "released",
            "released <> released_circle + released_other",
            "{released} released is not {released_circle} from circle hooks plus "
            "{released_other} from others. The hook rate uses the hook counts.",
            "warning",
        ),
        Rule(
            "one-hook-count",
            "released_other",
            "(released_circle IS NULL) <> (released_other IS NULL)",
            "only one hook type has a count. A blank means not recorded, so the hook rate "
            "leaves this row out. Write 0 where none were released.",
            "warning",
        ),
    ),
    cross_checks=(
        CrossCheck(
            "no-hook-counts",
            "released_circle",
            """
            SELECT * FROM incoming
            WINDOW season AS (PARTITION BY year, port, species)
            QUALIFY count(released_circle + released_other) OVER season = 0
                AND row_number() OVER (season ORDER BY line) = 1
            """,
            "{port} has no releases by hook type in {year}, so it can give no hook rate.",
            "warning",
            only_if="released_circle + released_other IS NULL",
        ),
        CrossCheck(
            "far-from-other-seasons",
            "released",
            """
            WITH seasons AS (
                SELECT year AS season, species AS fish, max(released) AS most FROM (
                    SELECT year, species, released, is_tally FROM incoming
                    UNION ALL SELECT year, species, released, is_tally FROM standing
                ) WHERE NOT is_tally GROUP BY year, species HAVING count(released) >= 30
            ), others AS (
                SELECT year AS loaded, fish, max(most) AS most
                FROM (SELECT DISTINCT year FROM incoming) JOIN seasons ON season <> year
                GROUP BY year, fish
            )
            SELECT incoming.*, most FROM incoming
            JOIN others ON loaded = year AND fish IS NOT DISTINCT FROM species
            WHERE NOT is_tally AND released > 5 * greatest(most, 1)
            """,
            "{released} released on one trip is far above any other season's most, {most}. "
            "Check the count, or give trips if the row is a tally.",
            "warning",
            only_if="NOT is_tally AND released > 5",
            least_rows=31,
        ),
    ),
)


LENGTHS = Kind(
    name="lengths",
    view="fish_lengths",
    description="Lengths of harvested fish sampled at the dock.",
    columns=(
        YEAR,
        DATE,
        PORT,
        SECTOR,
        Column(
            "length_cm",
            "number",
            "Fork length in centimetres; blank for a fish that was not measured.",
            minimum=0,
            maximum=100_000,
            derive="coalesce(length_cm, length_mm / 10)",
        ),
        Column(
            "length_mm",
            "number",
            "Fork length in millimetres, in place of length_cm.",
            minimum=0,
            stored=False,
        ),
        Column("count", "integer", "Fish of this length.", default=1, minimum=0),
        SPECIES,
        DIMENSIONS,
        Column(
            "boat",
            "text",
            "The boat that landed the fish. Its fish are alike, which widens the interval.",
            derive="coalesce(boat, vessel)",
            confidential=True,
            since="0002",
        ),
        Column("vessel", "text", "In place of boat.", stored=False),
        Column(
            "trip",
            "text",
            "Tells a boat's trips apart, where the date does not.",
            confidential=True,
            since="0002",
        ),
    ),
    slice=("year", "port"),
    any_of=(("length_cm", "length_mm"),),
    rules=(
        NO_SECTOR,
        Rule(
            "unmeasured",
            "length_cm",
            "length_cm IS NULL OR length_cm = 0",
            "the fish was not measured. It is stored, and left out of mean weights.",
            "warning",
        ),
        Rule(
            "no-count",
            "count",
            '"count" IS NULL',
            "the number of fish is blank. The row is stored, and left out of mean weights.",
            "warning",
        ),
        Rule(
            "unlikely-length",
            "length_cm",
            f"length_cm > {LONGEST_LIKELY_CM}",
            "{length_cm} cm is very long. If it is in millimetres, name the column length_mm.",
            "warning",
        ),
        Rule(
            "unlikely-length",
            "length_cm",
            f"length_cm > 0 AND length_cm < {SHORTEST_LIKELY_CM}",
            "{length_cm} cm is very short for a harvested fish. Check the unit.",
            "warning",
        ),
        Rule(
            "lengths-disagree",
            "length_mm",
            "abs(length_cm - length_mm / 10) > 1",
            "{length_mm} mm is not {length_cm} cm. Correct one, or leave one blank.",
        ),
    ),
    cross_checks=(
        CrossCheck(
            "far-from-other-seasons",
            "length_cm",
            """
            WITH seasons AS (
                SELECT year, port, species AS fish, round(median(length_cm)) AS middle FROM (
                    SELECT year, port, species, length_cm FROM incoming
                    UNION ALL SELECT year, port, species, length_cm FROM standing
                ) GROUP BY year, port, species HAVING count(length_cm) >= 30
            ), compared AS (
                SELECT this.year, port, this.fish, this.middle, round(median(other.middle)) AS usual
                FROM seasons AS this JOIN seasons AS other USING (port)
                WHERE other.year <> this.year AND other.fish IS NOT DISTINCT FROM this.fish
                GROUP BY ALL
            )
            SELECT * FROM incoming JOIN compared USING (year, port)
            WHERE fish IS NOT DISTINCT FROM species AND (middle > 2 * usual OR middle < usual / 2)
            QUALIFY row_number() OVER (PARTITION BY year, port, species ORDER BY line) = 1
            """,
            "{port}'s median length in {year}, {middle} cm, is far from other seasons' {usual}. "
            "Check the unit.",
            "warning",
            least_rows=60,
        ),
    ),
)
