"""`discards sql`, and how rows are printed."""

import csv
import io

import pytest

import discards


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM assumptions",
        "CREATE TABLE boats AS SELECT 1",
        "COPY fisheries TO '{folder}/out.csv'",
        "SELECT 1; COPY fisheries TO '{folder}/out.csv'",
        "EXPLAIN ANALYZE COPY fisheries TO '{folder}/out.csv'",
        "EXPLAIN ANALYZE DELETE FROM run_notes",
        "EXPORT DATABASE '{folder}/out'",
        "ATTACH '{folder}/out.duckdb'",
        "SELECT * FROM '{folder}/private.csv'",
        "SELECT * FROM read_text('{folder}/private.csv')",
        "SELECT * FROM glob('{folder}/*')",
        "SET enable_external_access = true",
    ],
)
def test_sql_can_neither_write_nor_touch_other_files(perch, query):
    perch.file("private.csv", "word\nhidden")
    before = {path.name: path.read_bytes() for path in perch.folder.iterdir()}
    assert "hidden" not in perch.refused("sql", query.format(folder=perch.folder.as_posix()))
    assert {path.name: path.read_bytes() for path in perch.folder.iterdir()} == before


def test_a_faulty_query_gets_duckdbs_own_hint(shared_perch):
    assert "current_estimates" in shared_perch.refused("sql 'FROM current_estimate'")


def test_a_pivot_is_a_read(shared_perch):
    query = "PIVOT survey_estimates ON year USING sum(released) GROUP BY sector ORDER BY sector"
    assert shared_perch.sql(query) == [
        {"sector": "boat", "2020": 1000 + 3000, "2021": 1100 + 3100},
        {"sector": "shore", "2020": 200 + 400, "2021": 210 + 410},
    ]


def test_the_api_binds_parameters_and_keeps_years_whole(shared_perch):
    frame = discards.sql("SELECT unnest([?, NULL]) AS year", [2020], db=shared_perch.path)
    assert frame["year"].dtype == "Int64"
    assert frame["year"].iloc[0] == 2020


def test_csv_keeps_text_from_becoming_a_formula_and_numbers_as_numbers(shared_perch):
    query = "SELECT '=1+1' AS source, -2.5 AS value, NULL AS se"
    text = shared_perch.run("sql --format csv", query).stdout
    assert list(csv.reader(io.StringIO(text)))[1] == ["'=1+1", "-2.5", ""]


def test_tables_spell_out_control_characters_and_cut_nothing(shared_perch):
    text = shared_perch.run("sql", "SELECT chr(27) || '[2J' AS a, repeat('x', 300) AS b").stdout
    assert "\\x1b[2J" in text
    assert "x" * 300 in text
