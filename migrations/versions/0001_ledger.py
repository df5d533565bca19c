"""The ledger, the first kinds of input, and the views."""

import tomllib
from pathlib import Path

from alembic import op

revision = "0001"
down_revision = None

SQL = Path(__file__).parent.parent / "sql" / revision


def upgrade() -> None:
    # The driver's own connection shares the transaction and takes a whole script at once.
    connection = op.get_bind().connection.driver_connection
    assert connection is not None
    for script in sorted(SQL.glob("*.sql")):
        connection.execute(script.read_text(encoding="utf-8"))

    # A column means the same in every view, so each is described once.
    meanings = tomllib.loads((SQL / "view_columns.toml").read_text(encoding="utf-8"))
    undescribed = connection.execute(
        "SELECT table_name, column_name FROM duckdb_columns() "
        "WHERE NOT internal AND comment IS NULL"
    ).fetchall()
    comments = ["COMMENT ON TABLE alembic_version IS 'The revision of this schema.';"]
    for view, column in undescribed:
        meaning = meanings.get(f"{view}.{column}") or meanings[column]
        quoted = meaning.replace("'", "''")
        comments.append(f"COMMENT ON COLUMN {view}.\"{column}\" IS '{quoted}';")
    connection.execute("\n".join(comments))
