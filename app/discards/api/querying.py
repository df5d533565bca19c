"""Users' own SQL, which can neither write nor reach other files."""

import duckdb

from discards.api.tabular import tabular
from discards.errors import DiscardsError
from discards.store.database import DatabasePath, Parameters, open_database
from discards.store.table import Table

# PIVOT counts as MULTI, because it makes a temporary type first.
_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN, duckdb.StatementType.MULTI)


@tabular
def sql(query: str, parameters: Parameters = (), *, db: DatabasePath = None) -> Table:
    """Run one read-only query. ``parameters`` fill its ``?`` or ``$name`` marks."""
    with open_database(db) as database:
        # Read-only alone would still allow COPY TO, ATTACH and read_csv.
        database.execute(
            "SET temp_directory = ''; SET enable_external_access = false; "
            "SET lock_configuration = true"
        )
        try:
            statements = database.connection.extract_statements(query)
            if len(statements) != 1 or statements[0].type not in _READING:
                raise DiscardsError(
                    "`discards sql` only reads: give it one SELECT. Data change through "
                    "`discards load` and `discards assume`; `discards export` writes files."
                )
            return database.table(query, parameters)
        except duckdb.PermissionException as error:
            raise DiscardsError(
                f"`discards sql` reads this database and no other file. {error}"
            ) from error
        except duckdb.Error as error:
            raise DiscardsError(f"The query failed. {error}") from error
