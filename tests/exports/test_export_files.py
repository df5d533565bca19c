"""`discards export`: formats, filters and refusals."""

import csv
import json
import zipfile
from itertools import product
from pathlib import Path

import duckdb
import pytest
from python_calamine import CalamineWorkbook

import discards
from discards.outputs import export_files

FORMATS = ["csv", "json", "parquet", "xlsx"]
TEXTS = ["=1+1", "+1", "-1", "@SUM(A1)", "{=1+1}", "<b>Homer</b>", "<r>x</r>", 'Ré "a",\r=b\nc']
CONTROLS = "Ré\x1b[2J\x07"


def read(path, sheet=None):
    if path.suffix == ".json":
        return json.loads(path.read_bytes())
    if path.suffix == ".csv":
        with path.open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))
    if path.suffix == ".parquet":
        result = duckdb.connect().execute("FROM read_parquet(?)", [str(path)])
        header, rows = [column[0] for column in result.description], result.fetchall()
    else:
        book = CalamineWorkbook.from_path(path)
        header, *rows = book.get_sheet_by_name(sheet or book.sheet_names[0]).to_python()
    return [dict(zip(header, row, strict=True)) for row in rows]


def dead(rows):
    return {
        (int(row["year"]), row["area"], row["sector"]): float(row["value"])
        for row in rows
        if row["quantity"] == "dead_count" and row["area"] and row["sector"]
    }


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_holds_the_estimates_and_leaves_unknowns_blank(shared_perch, tmp_path, format):
    file = tmp_path / f"it's here.{format}"
    shared_perch.run("export --year 2020 --output", file)
    rows = read(file)
    assert dead(rows) == pytest.approx(
        {
            (2020, "north", "boat"): 1000 * 0.1,
            (2020, "north", "shore"): 200 * 0.1,
            (2020, "south", "boat"): 3000 * 0.1,
            (2020, "south", "shore"): 400 * 0.1,
        }
    )
    assert {row["se"] for row in rows} <= {None, ""}
    assert list(tmp_path.iterdir()) == [file]


def test_parquet_types_do_not_depend_on_which_columns_are_blank(shared_perch, tmp_path):
    discards.export(tmp_path / "out.parquet", db=shared_perch.path)
    table = duckdb.connect().read_parquet(str(tmp_path / "out.parquet"))
    types = dict(zip(table.columns, map(str, table.types), strict=True))
    assert [types[name] for name in ("year", "se", "dimensions", "is_total")] == [
        "BIGINT",
        "DOUBLE",
        "VARCHAR",
        "BOOLEAN",
    ]


def test_a_workbook_ties_each_estimate_to_its_assumptions_and_files(shared_perch, tmp_path):
    file = tmp_path / "out.xlsx"
    shared_perch.run("export --output", file)
    sheets = ["estimates", "assumptions", "sources", "assessment", "notes"]
    assert CalamineWorkbook.from_path(file).sheet_names == sheets
    estimate = next(row for row in read(file) if row["quantity"] == "dead_count")
    rates = {str(int(row["assumption_id"])): row["value"] for row in read(file, "assumptions")}
    files = {str(int(row["load_id"])): row["file_name"] for row in read(file, "sources")}
    assert [rates[key] for key in estimate["assumption_ids"].split()] == [0.1]
    assert "survey.csv" in [files[key] for key in estimate["load_ids"].split()]


def test_the_ids_behind_each_estimate_are_those_of_the_lineage_views(shared_demo, exported):
    rows, _ = exported(shared_demo)
    for column, view in (
        ("assumption_id", "estimate_assumptions"),
        ("load_id", "estimate_sources"),
    ):
        pairs = (
            f"SELECT estimate_id, {column} FROM {view} JOIN current_estimates USING (estimate_id)"
        )
        expected = {tuple(row.values()) for row in shared_demo.sql(pairs)}
        ids = {(int(r["estimate_id"]), int(one)) for r in rows for one in r[f"{column}s"].split()}
        assert ids == expected != set()


@pytest.fixture(scope="module")
def odd_texts(shared_perch, tmp_path_factory):
    """A folder of assumptions in each format, whose sources are TEXTS and then CONTROLS."""
    perch = shared_perch.copy_to(tmp_path_factory.mktemp("texts"))
    strata = product((2020, 2021), ("north", "south"), ("boat", "shore"))
    for (year, area, sector), source in zip(strata, TEXTS, strict=True):
        scope = f"--years {year} --area {area} --sector {sector}"
        perch.run(f"assume mortality_rate 0.2 --fishery perch {scope} --source", source)
    perch.run("assume harvest_mean_weight 2 --fishery perch --source", CONTROLS)
    perch.run("estimate")
    folder = tmp_path_factory.mktemp("exports")
    for format in FORMATS:
        perch.run("export --table assumptions --output", folder / f"out.{format}")
    perch.run("export --table assumptions --format excel-csv --output", folder / "excel.csv")
    return folder


def test_text_stays_text_in_every_format(odd_texts):
    for format in FORMATS:
        guarded = [f"'{text}" if format == "csv" and text[0] in "=+-@" else text for text in TEXTS]
        assert [row["source"] for row in read(odd_texts / f"out.{format}")[:-1]] == guarded
    with zipfile.ZipFile(odd_texts / "out.xlsx") as book:
        assert b"<f" not in book.read("xl/worksheets/sheet1.xml")


def test_control_characters_are_spelled_out_and_excel_gets_its_mark(odd_texts):
    for format in ("csv", "xlsx", "json"):
        source = read(odd_texts / f"out.{format}")[-1]["source"]
        assert source == (CONTROLS if format == "json" else r"Ré\x1b[2J\x07")
    plain = (odd_texts / "out.csv").read_bytes()
    assert (odd_texts / "excel.csv").read_bytes() == b"\xef\xbb\xbf" + plain


def test_a_release_and_a_scenario_each_give_their_own_figures(perch, exported):
    perch.run("release first")
    perch.run("assume mortality_rate 0.2 --fishery perch --source revised")
    perch.run("assume mortality_rate 0.5 --fishery perch --source warm --scenario warm")
    assert "out of date" in exported(perch)[1]
    perch.run("estimate")
    for options, rate in {"": 0.2, "--release first": 0.1, "--scenario warm": 0.5}.items():
        for table in ("estimates", "assessment"):
            rows, said = exported(perch, f"{options} --table {table}")
            assert dead(rows)[2020, "north", "boat"] == pytest.approx(1000 * rate)
            assert "out of date" not in said
        [assumed], _ = exported(perch, f"{options} --table assumptions")
        assert float(assumed["value"]) == rate


def test_the_fishery_filter_leaves_the_others_out(shared_demo, exported):
    rows, _ = exported(shared_demo, "--fishery pacific-chinook")
    assert {row["fishery"] for row in rows} == {"pacific-chinook"}


@pytest.mark.parametrize(
    ("options", "name", "message"),
    [
        ("", "out.txt", "End it in .csv"),
        ("", "missing/out.csv", "There is no folder"),
        ("", ".", "is a folder"),
        ("--year 1999", "out.csv", "No estimates match"),
        ("--fishery pearch", "out.csv", 'Did you mean "perch"'),
        ("--release final", "out.csv", 'no release "final"'),
        ("--scenario warm", "out.csv", 'no scenario "warm"'),
        ("--scenario warm --release final", "out.csv", "base scenario only"),
        ("--format excel-csv", "out.xlsx", "End the name in .csv"),
        ("--quantity released", "out.csv", "--table assessment"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(shared_perch, tmp_path, options, name, message):
    assert message in shared_perch.refused(f"export {options} --output", tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_an_export_never_replaces_a_database_whatever_its_name(perch):
    before = perch.path.read_bytes()
    (perch.folder / "copy.csv").write_bytes(before)
    for target in (perch.path, perch.folder / "copy.csv"):
        assert "is a database" in perch.refused("export --output", target)
        assert target.read_bytes() == before


def test_a_full_disk_leaves_the_older_export_as_it_was(shared_perch, tmp_path, monkeypatch):
    file = tmp_path / "out.csv"
    file.write_text("older")

    def fill_the_disk(path, content):
        path.write_text("year,")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space left" in shared_perch.refused("export --output", file)
    assert {path: path.read_text() for path in tmp_path.iterdir()} == {file: "older"}


@pytest.mark.parametrize("limit", ["_SHEET_ROWS", "_CELL_CHARACTERS"])
def test_what_a_worksheet_cannot_hold_is_refused(shared_perch, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(export_files, limit, 5)
    said = shared_perch.refused("export --table estimates --output", tmp_path / "out.xlsx")
    assert "CSV or Parquet" in said


def test_the_api_returns_the_rows_and_refuses_an_unknown_table(shared_perch, tmp_path):
    frame = discards.export(tmp_path / "out.json", table="assessment", db=shared_perch.path)
    assert frame["value"].sum() == pytest.approx(0.1 * (4600 + 4820))
    with pytest.raises(discards.DiscardsError, match='Did you mean "sources"'):
        discards.export(tmp_path / "out.json", table="source", db=shared_perch.path)
