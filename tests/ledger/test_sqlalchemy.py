"""The ledger reaches DuckDB through SQLAlchemy Core, on one connection a command."""

import pytest
import sqlalchemy as sa
from sqlalchemy.sql.util import find_tables


@pytest.fixture
def heard():
    """Connections opened, SQL given as text, and the tables of each sort of statement."""
    found = {"connections": [], "text": [], "read": set(), "written": set()}

    def connect(connection):
        found["connections"].append(connection)

    def execute(connection, cursor, text, parameters, context, many):
        statement = context.compiled and context.compiled.statement
        if isinstance(statement, sa.Insert):
            found["written"].add(statement.table.name)
        elif isinstance(statement, sa.Select | sa.CompoundSelect):
            found["read"].update(table.name for table in find_tables(statement))
        else:
            found["text"].append(text)

    listeners = {"engine_connect": connect, "before_cursor_execute": execute}
    for name, listener in listeners.items():
        sa.event.listen(sa.Engine, name, listener)
    yield found
    for name, listener in listeners.items():
        sa.event.remove(sa.Engine, name, listener)


@pytest.fixture
def stale(perch, every_command_opens_the_file):
    perch.run("assume mortality_rate 0.2 --fishery perch --source made-up")
    return perch


def test_a_listener_sees_estimate_read_its_inputs_and_write_its_results(stale, heard):
    stale.run("estimate")
    assert heard["read"] >= {"stored_survey_estimates", "assumptions"}
    assert heard["written"] >= {"runs", "estimates", "inputs", "operands"}
    assert heard["text"] == []
    assert len(heard["connections"]) == 1
