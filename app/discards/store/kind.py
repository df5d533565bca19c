"""How a kind of input is declared.

One declaration feeds the table, the view, the checks at load, the blank template and the
data dictionary.
"""

from dataclasses import dataclass, replace
from typing import Literal

ColumnType = Literal["text", "code", "integer", "number", "date", "boolean"]
Severity = Literal["error", "warning"]

MOST_AMOUNT = 1e12
"""No count, weight or effort in one row is larger."""
_FEWEST_TRIPS = 20
NAMES_A_TRIP = "(trip IS NOT NULL OR (vessel IS NOT NULL AND date IS NOT NULL))"
"""SQL that is true of a row of one trip or landing, and false of a tally."""


@dataclass(frozen=True)
class Column:
    """One column of a kind.

    A ``code`` is text from the fishery's own list (areas, ports, sectors); an unknown one is
    refused without ``--add-codes``. ``choices`` are a list that is the same in every fishery.
    """

    name: str
    type: ColumnType
    description: str
    required: bool = False
    """A row without a value, once ``derive`` has run, is an error."""
    default: float | str | bool | None = None
    """The value when the whole column is absent. A blank cell stays unknown."""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    dimension: str | None = None
    """The list a code belongs to, where that is not the column's own name."""
    defines: bool = False
    """Loading this column adds its codes, as the areas file does for areas."""
    derive: str | None = None
    """SQL over the row's typed input columns that gives the stored value."""
    in_file: bool = True
    """False for a column that is only ever derived."""
    stored: bool = True
    """False for a column that only feeds ``derive`` or a rule, such as ``length_mm``."""
    confidential: bool = False
    since: str | None = None
    """The schema revision that added it to an older kind. It may be blank, and goes last."""

    @property
    def code_list(self) -> str:
        return self.dimension or self.name

    @property
    def stored_name(self) -> str:
        return f"{self.name}_id" if self.type == "code" else self.name


@dataclass(frozen=True)
class Rule:
    """A check on single rows: ``when`` is SQL that is true of a faulty one.

    It sees every typed column, after ``derive``. ``message`` says what is wrong and the remedy,
    and may name columns in braces for their values.
    """

    code: str
    column: str
    when: str
    message: str
    severity: Severity = "error"


@dataclass(frozen=True)
class CrossCheck:
    """A check across rows: ``query`` selects the faulty rows of ``incoming``, with all columns.

    ``incoming`` holds the typed rows of the load. ``standing`` holds the fishery's stored rows of
    this kind that will still be in force after it. Other kinds are reached through their views,
    with ``fishery = $fishery``. Further columns that the query selects can be named in ``message``.
    """

    code: str
    column: str
    query: str
    message: str
    severity: Severity = "error"
    only_if: str = "true"
    """SQL on one row. Unless a row of the load meets it, ``query`` finds none, and is not run."""
    least_rows: int = 1
    """Nor is it run on fewer rows than this, incoming and standing together."""


def agree_on(other: str, columns: str) -> str:
    """SQL that joins ``incoming`` to another table. Blanks agree with blanks."""
    names = columns.split(", ")
    return " AND ".join(f"incoming.{name} IS NOT DISTINCT FROM {other}.{name}" for name in names)


def repeated_rows(
    code: str, column: str, columns: str, when: str, message: str, only_if: str | None = None
) -> CrossCheck:
    """A warning for rows that agree on ``columns`` but could be two real records."""
    return CrossCheck(
        code,
        column,
        f"""
        WITH repeated AS (
            SELECT {columns} FROM (
                SELECT {columns} FROM incoming WHERE {when}
                UNION ALL SELECT {columns} FROM standing WHERE {when}
            ) GROUP BY ALL HAVING count(*) > 1
        )
        SELECT * FROM incoming SEMI JOIN repeated
        ON {agree_on("repeated", columns)}
        WHERE {when}
        """,
        message,
        "warning",
        only_if or when,
        least_rows=2,
    )


def far_from_other_trips(column: str, is_one_trip: str) -> CrossCheck:
    """A warning for an amount five times its year's and sector's fourth largest.

    Where trips differ widely that is common, so on a log scale it must also be far out: three
    times the span of the quartiles above the upper one.
    """
    own = f"SELECT year, sector, {column} AS amount FROM {{}} WHERE {is_one_trip} AND {column} > 0"
    return CrossCheck(
        "far-from-other-trips",
        column,
        f"""
        WITH usual AS (
            SELECT year, sector, max(amount, 4)[4] AS fourth,
                   quantile_disc(amount::DOUBLE, [0.25, 0.5, 0.75]) AS quartiles
            FROM ({own.format("incoming")} UNION ALL {own.format("standing")})
            GROUP BY ALL HAVING count(*) >= {_FEWEST_TRIPS}
        )
        SELECT incoming.*, quartiles[2] AS typical FROM incoming
        JOIN usual ON {agree_on("usual", "year, sector")}
        WHERE {is_one_trip} AND {column} > 5 * fourth
          AND {column} > quartiles[3] * pow(quartiles[3] / quartiles[1], 3)
        """,
        f"{{{column}}} is far above that of the other trips, which is typically {{typical}}. "
        "Check it and its unit.",
        "warning",
        only_if=f"{is_one_trip} AND {column} > 0",
        least_rows=_FEWEST_TRIPS,
    )


@dataclass(frozen=True)
class Kind:
    """A kind of input, such as ``interviews``."""

    name: str
    view: str
    description: str
    columns: tuple[Column, ...]
    """A later release adds columns at the end only, so that stored digests still hold."""
    slice: tuple[str, ...]
    """The columns whose values name the unit that a corrected file replaces."""
    key: tuple[str, ...] = ()
    """No two rows in force may agree on all of these. Blanks agree with blanks."""
    key_when: str = "true"
    """SQL that limits ``key`` to some rows, such as those that name a pot."""
    rules: tuple[Rule, ...] = ()
    cross_checks: tuple[CrossCheck, ...] = ()
    any_of: tuple[tuple[str, ...], ...] = ()
    """Groups of columns; a file must have at least one column of each group."""
    bulk: bool = False
    """Millions of rows: the table has no index, and its links are left to ``verify``."""
    readable: bool = True
    """False keeps the rows from every estimator."""
    adds_when: str = "true"
    """SQL true of a row that adds to a figure. Only such rows' vessels make up the three."""
    public_when: str = "false"
    """SQL true of a row that is no vessel's business record, such as a research survey's."""
    states_wholes: bool = False
    """True where a blank label means "all", and the estimators allow for that."""
    sliced_by_species: bool = True
    """False where a file lists every species, so that a corrected one may have lost some."""
    keyed_by_dimensions: bool = True
    """False where ``key`` names one thing, such as a haul, whatever its gear or depth."""
    zero_for_other_species: tuple[str, ...] = ()
    """Where each row is also a sample: the counts that are 0 on a row of another species."""
    wide: tuple[str, ...] = ()
    """The weight and the count that a file can give in a column for each species."""

    @property
    def table(self) -> str:
        return f"stored_{self.view}"

    @property
    def stored_columns(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.stored)

    @property
    def has_species(self) -> bool:
        """Whether, in a mixed fishery, each row is about one of its species."""
        return any(c.name == "species" and (c.type == "code" or c.dimension) for c in self.columns)

    @property
    def has_dimensions(self) -> bool:
        return any(column.name == "dimensions" for column in self.columns)

    def in_fishery(self, is_mixed: bool) -> "Kind":
        """With the slice and the key that its rows have there.

        Further dimensions never name a slice: a file loaded again to keep one more of its
        columns must meet its earlier rows.
        """
        species = ("species",) * (is_mixed and self.has_species)
        further = ("dimensions",) * (self.has_dimensions and self.keyed_by_dimensions)
        return replace(
            self,
            slice=tuple(dict.fromkeys(self.slice + species * self.sliced_by_species)),
            key=self.key and (*(n for n in species + further if n not in self.key), *self.key),
        )

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


YEAR = Column(
    "year",
    "integer",
    "Fishing year. A date may stand for it; the fishery's season then sets the year.",
    required=True,
    minimum=1850,
    maximum=2200,
)
DATE = Column("date", "date", "Calendar date, where the file gives one.")
AREA = Column("area", "code", "Area code.")
SECTOR = Column("sector", "code", "Sector, fleet or gear.")
SPECIES = Column(
    "species",
    "code",
    "Species code, in a mixed fishery. Elsewhere it is the fishery's, and stored blank.",
    since="0002",
)
DIMENSIONS = Column(
    "dimensions",
    "text",
    "Further dimensions by name, as JSON: dimensions->>'gear'. `load --dimension` names them.",
    in_file=False,
    since="0002",
)
