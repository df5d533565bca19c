"""The agencies' own files load with sums equal to the files', worked out here by pandas."""

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

SUBAREAS = {"H", "NGC", "EPWS", "WPWS", "CCI", "LCI", "Q"}


@pytest.fixture
def halibut(reference):
    return reference / "field-data" / "halibut"


@pytest.mark.parametrize(("name", "trips"), [("int07.csv", 2664), ("int24.csv", 1403)])
def test_interviews_keep_their_sums(trial, halibut, name, trips):
    trial.load("interviews", halibut / name, "--add-codes")
    raw = pd.read_csv(halibut / name, encoding="latin-1")
    sums = raw.groupby(["PORT", "USER"])[["HARELCIR", "HARELOTH", "HAKEPT"]].sum()
    assert trial.rows(
        "SELECT port, sector, sum(released_circle), sum(released_other), sum(kept) "
        "FROM hook_interviews GROUP BY ALL ORDER BY ALL"
    ) == [(port, user.lower(), *row) for (port, user), *row in sums.itertuples()]
    assert trial.rows("SELECT sum(trips), max(line) FROM hook_interviews") == [(trips, trips + 1)]


@pytest.mark.parametrize(
    ("name", "sector", "private", "per_cm"),
    [
        ("hal2006.csv", "USER", "Private", 1),
        ("hal2024.csv", "USER", "Private", 1),
        ("se_ha_2006_awl.csv", "CHAR_NON", 1, 10),
    ],
)
def test_lengths_keep_their_sums(trial, halibut, name, sector, private, per_cm):
    trial.load("lengths", halibut / name, "--add-codes")
    raw = pd.read_csv(halibut / name, encoding="latin-1")
    [stored] = trial.rows(
        "SELECT count(*), count(length_cm), count(sector), sum(length_cm), "
        "sum(length_cm) FILTER (sector = 'private') FROM fish_lengths"
    )
    lengths = raw["LENGTH"] / per_cm
    counts = len(raw), lengths.count(), raw[sector].count()
    assert stored == pytest.approx((*counts, lengths.sum(), lengths[raw[sector] == private].sum()))


def test_swhs_workbooks_give_the_areas_and_the_totals_with_their_own_errors(intake, halibut):
    books = sorted(halibut.glob("IPHC_*.xlsx"))
    intake.ledger.run("load survey-estimates --fishery f --add-codes", *books)
    rows = pd.DataFrame(intake.ledger.sql("FROM survey_estimates WHERE source = 'swhs'"))
    assert len(rows) == 3 * 16 * 2
    rows = rows.set_index(["year", "sector", "area"]).sort_index()
    assert rows.loc[(2024, "charter", "3A"), ["catch", "harvest"]].tolist() == [213968, 148564]
    for year, book in enumerate(books, 2022):
        for measure in ("harvest", "catch"):
            sheet = CalamineWorkbook.from_path(book).get_sheet_by_name(
                f"IPHC {measure.title()} Bootstrap"
            )
            cells = {(row[3], row[4]): row[15:17] for row in sheet.to_python()}
            for at, sector in enumerate(("charter", "private")):
                stored = rows.loc[year, sector]
                for total, parts in (("2C", set("ABCDEFG")), ("3A", SUBAREAS)):
                    printed = cells[f"TOTAL {total}", "0-PUB"][at]
                    assert stored.loc[total, measure] == printed
                    assert stored.loc[total, f"{measure}_se"] == cells[f"TOTAL {total}", "1-SE"][at]
                    # Each of the seven parts is rounded.
                    assert abs(stored.loc[list(parts), measure].sum() - printed) <= 3.5


def test_one_subareas_harvest_above_its_catch_stops_no_other_species(fishery, halibut):
    mixed = fishery()
    mixed.load("survey-estimates", next(halibut.glob("IPHC_2023*")))
    assert mixed.warnings() == [("catch-under-harvest", "119")]
    assert mixed.rows("survey_estimates", "count(DISTINCT species)") == [(8,)]


def test_mrip_by_state_keeps_its_sums_and_marks_part_years(trial, reference):
    path = reference / "field-data" / "mrip" / "mrip_BLACK_SEA_BASS_catch_series.csv"
    assert "no releases" in trial.load("survey-estimates", path, "--add-codes")
    raw = pd.read_csv(path, skiprows=46, encoding="latin-1")
    catch, pse = raw["Total Catch (A+B1+B2)"], raw["PSE Total Catch (A+B1+B2)"]
    [stored] = trial.rows(
        "SELECT count(*), count(DISTINCT area), count_if(status = 'PRELIMINARY, WAVE 5'), "
        "count(released), sum(catch), sum(catch_se) FROM survey_estimates WHERE source = 'mrip'"
    )
    counts = len(raw), raw["State"].nunique(), (raw["Estimate Status"] != "FINAL").sum(), 0
    assert stored == pytest.approx((*counts, catch.sum(), (catch * pse / 100).sum()), rel=1e-12)


def test_mrip_by_catch_type_gives_releases(trial, reference):
    trial.load("survey-estimates", reference / "field-data" / "mrip" / "scup-excerpt.csv")
    stored = trial.rows(
        "SELECT harvest, released, released_se FROM survey_estimates WHERE year = 2024"
    )
    assert stored == [(2992925 + 1811097, 7199146, pytest.approx(0.12 * 7199146))]


@pytest.mark.parametrize(
    ("species", "where", "released"),
    [
        ("Pacific halibut", "area IS NULL OR area IN ('2C', '3A')", 228_687),
        ("Rockfish", "area = '3A'", 80_062),
        (None, "area = '3A' AND species = 'Rockfish'", 80_062),
    ],
)
def test_swhs_gives_the_species_asked_for_with_its_areas_nested(
    fishery, halibut, species, where, released
):
    new = fishery(species)
    new.load("survey-estimates", next(halibut.glob("IPHC_2024*")))
    assert new.warnings() == []
    stored = new.rows("survey_estimates", f"sum(catch - harvest) FILTER ({where})")
    assert stored == [(released,)]
    assert {
        area for area, parent in new.rows("areas", "area, parent") if parent == "3A"
    } == SUBAREAS
