"""A layout's ``merge_on``: several rows of a file that make one record."""

from discards.intake.binding import input_columns, target
from discards.intake.conversion import Query
from discards.intake.layout import Layout
from discards.intake.problems import Problems
from discards.store.kind import Kind


def merged(
    problems: Problems, kind: Kind, layout: Layout, number: int, rows: str, query: Query
) -> str:
    """Join the rows that each give some columns of one record. It keeps the first's line."""
    columns = input_columns(kind)
    further = [
        name
        for name, one in columns.items()
        if name == "species" or (not one.stored and one.dimension)
    ]
    names = dict.fromkeys([*(target(columns, name)[0].name for name in layout.merge_on), *further])
    keys = ", ".join(f'"{name}"' for name in names)
    others = [name for name in columns if name not in names]
    problems.database.sql(
        f"CREATE OR REPLACE TEMP TABLE load_parts AS SELECT *, {number} AS _file FROM ({rows})",
        query.parameters,
    )
    sound = f"load_parts WHERE {problems.sound('load_parts')}"
    clashes = " OR ".join(f'count(DISTINCT "{name}") OVER record > 1' for name in others)
    place = "sheet, line, NULL, NULL"
    problems.add_query(
        "error",
        f"""
        SELECT DISTINCT _file, 'merge-conflict', 'this row and another give different figures '
               || 'for ' || concat_ws(', ', {keys}) || '. Remove or correct one.', {place}
        FROM {sound} WINDOW record AS (PARTITION BY {keys}) QUALIFY {clashes or "false"}
        """,
    )
    problems.add_query(
        "warning",
        f"""
        SELECT DISTINCT _file, 'merge-incomplete', concat_ws(', ', {keys})
               || ' is on fewer rows than the others are, so some of its figures are blank.',
               {place}
        FROM (SELECT *, count(*) OVER (PARTITION BY {keys}) AS parts FROM {sound})
        QUALIFY parts < max(parts) OVER ()
        """,
    )
    return f"""
        SELECT first(sheet ORDER BY _sheet, _part, line) AS sheet,
               first(line ORDER BY _sheet, _part, line) AS line, {keys},
               {", ".join(f'min("{name}") AS "{name}"' for name in others)}
        FROM load_parts GROUP BY {keys}
    """
