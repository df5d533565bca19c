"""Totals from weighted survey records: made-up ones worked by hand, and MRIP's against R."""

import csv
import json
import math

import pytest
from pytest import approx
from scipy.special import stdtrit

HEADER = "year,wave,stratum,psu,weight,species,area,sector,released,harvest\n"
# Stratum a has three PSUs, one with no catch; b has two; c has one.
WAVE_1 = """2020,1,a,1,10,cod,N,boat,2,1
    2020,1,a,1,10,cod,S,boat,1,0
    2020,1,a,2,10,cod,S,shore,6,0
    2020,1,a,2,10,bass,S,shore,0,3
    2020,1,a,3,10,,N,shore,0,0
    """
WAVE_2 = """2020,2,b,1,5,cod,N,boat,8,0
    2020,2,b,2,5,bass,N,boat,4,0
    2020,2,c,1,7,bass,S,boat,1,0
    """
# Cod's PSUs have 30, 60 and 0 fish in a, and 40 and 0 in b.
COD_SE = math.sqrt(3 / 2 * 1800 + 2 * 800)
MRIP = """common,strat_id,psu_id,YEAR,ST,MODE_FX,AREA_X,WAVE,RELEASE,month,wp_catch,landing,var_id
    SCUP,s1,p1,2031,9,3,5,3,2,05,100.5,1,v1
    ,s2,p2,2031,44,7,1,3,0,06,80,0,v1"""


def load(ledger, text, options="", fishery="creel"):
    command = f"load survey-samples --fishery {fishery} --add-codes {options}"
    return ledger.run(command, ledger.file("records.csv", text))


def estimates(ledger, estimator, quantity, scenario="base"):
    rows = ledger.sql(
        f"""FROM estimate_details WHERE is_current AND scenario = '{scenario}'
        AND estimator = '{estimator}' AND quantity = '{quantity}'"""
    )
    found = {}
    for row in rows:
        further = json.loads(row["dimensions"] or "{}").values()
        names = [row["species"], row["area"], row["sector"], *further, row["category"]]
        row["flags"] = set((row["flags"] or "").split(", "))
        found[" ".join(filter(None, names))] = row
    assert len(found) == len(rows)
    return found


def figures(row):
    return approx((row["value"], row["se"]))


@pytest.fixture(scope="module")
def creel(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("creel"))
    ledger.run("fishery add creel --mixed")
    load(ledger, HEADER + WAVE_1 + WAVE_2)
    stated = """name,value,species,area,sector,where,se,scenario,source
        mortality_rate,0.1,,,,,,base,test
        mortality_rate,0.5,bass,,,,,base,test
        strata,area,,,,,,by-area,test
        strata,wave,,,,,,by-wave,test
        mortality_rate,0.1,,,,,,area-rates,test
        mortality_rate,0.3,,S,,,,area-rates,test
        mortality_rate,0.1,,,,,,wave-rates,test
        mortality_rate,0.3,,,boat,wave=2,0.05,wave-rates,test"""
    ledger.run("load assumptions --fishery creel", ledger.file("rates.csv", stated))
    ledger.run("estimate")
    return ledger


def test_a_figure_has_satterthwaites_limits_however_it_is_divided(creel):
    # Stratum a gives cod a variance of 2,700 on 2 degrees of freedom, and b 1,600 on 1.
    degrees = (2700 + 1600) ** 2 / (2700**2 / 2 + 1600**2 / 1)
    factor = math.exp(stdtrit(degrees, 0.975) * COD_SE / 130)
    shown = creel.rows("total --species cod --quantity released")
    for scenario in ("base", "by-area", "by-wave", "area-rates", "wave-rates"):
        shown.append(estimates(creel, "survey-expansion", "released", scenario)["cod"])
        shown.append(estimates(creel, "release-mortality", "released", scenario)["cod"])
    for row in shown:
        assert (row["lower"], row["upper"]) == approx((130 / factor, 130 * factor))


def test_every_psu_counts_for_every_species(creel):
    released = estimates(creel, "survey-expansion", "released")
    assert set(released) == {"cod", "bass"}
    assert figures(released["cod"]) == (130, COD_SE)
    assert figures(estimates(creel, "survey-expansion", "harvest")["bass"]) == (30, 30)


def test_a_part_year_few_psus_a_high_cv_and_a_lonely_psu_are_flagged_down_to_the_dead(creel):
    common = {"part-year", "part-year:through wave 2", "few-psus", "high-cv"}
    released = estimates(creel, "survey-expansion", "released")
    assert released["cod"]["flags"] == common
    assert (figures(released["bass"]), released["bass"]["flags"]) == (
        (27, 20),
        {*common, "lonely-psu"},
    )
    assert common < estimates(creel, "release-mortality", "dead_count")["cod"]["flags"]


def test_fish_from_strata_of_one_psu_alone_have_no_limits(creel):
    for estimator, quantity in (
        ("survey-expansion", "released"),
        ("release-mortality", "dead_count"),
    ):
        row = estimates(creel, estimator, quantity, "by-area")["bass S"]
        assert (row["se"], row["lower"], row["upper"]) == (0, None, None)
        assert "lonely-psu" in row["flags"]


def test_domains_share_psus_and_one_that_had_none_is_zero(creel):
    released = estimates(creel, "survey-expansion", "released", "by-area")
    # In a, N has 20, 0 and 0 fish, and S has 10, 60 and 0.
    assert figures(released["cod N"]) == (60, math.sqrt(400 + 1600))
    assert figures(released["cod S"]) == (70, math.sqrt(3100))
    assert (figures(released["cod"]), released["cod"]["is_total"]) == ((130, COD_SE), True)
    dead = estimates(creel, "release-mortality", "dead_count", "by-area")
    assert figures(dead["cod"]) == (13, 0.1 * COD_SE)
    none = estimates(creel, "survey-expansion", "harvest", "by-wave")["cod 2"]
    assert (none["value"], none["se"], none["upper"]) == (0, 0, None)
    by_wave = estimates(creel, "release-mortality", "dead_count", "by-wave")
    assert figures(by_wave["cod 2"]) == (4, 4)


def test_one_rate_a_species_gives_the_dead_and_explain_reaches_the_records(creel):
    rows = creel.sql("SELECT species, dead_count, dead_count_se FROM annual_discards ORDER BY 1")
    assert [tuple(row.values()) for row in rows] == [
        ("bass", approx(13.5), approx(10)),
        ("cod", approx(13), approx(0.1 * COD_SE)),
    ]
    dead = estimates(creel, "release-mortality", "dead_count")["cod"]
    assert "records.csv" in creel.run(f"explain {dead['estimate_id']}").stdout
    creel.run("verify")


def test_rates_divide_the_records_whatever_the_strata_and_the_total_error_is_right(creel):
    # With rates of 0.1 and 0.3, the dead in a's PSUs are 5, 18 and 0, and in b's 4 and 0.
    dead = estimates(creel, "release-mortality", "dead_count", "area-rates")["cod"]
    assert figures(dead) == (27, math.sqrt(3 / 2 * (25 + 324 - 23**2 / 3) + 16))
    assert "records.csv" in creel.run(f"explain {dead['estimate_id']}").stdout
    # Wave 2's 40 fish (SE 40) take the rate that has an error.
    variance = 0.1**2 * 2700 + (0.3**2 + 0.05**2) * 1600 + 40**2 * 0.05**2
    dead = estimates(creel, "release-mortality", "dead_count", "wave-rates")["cod"]
    assert figures(dead) == (9 + 12, math.sqrt(variance))


def test_a_corrected_wave_replaces_itself_alone_with_all_its_species(creel, tmp_path):
    ledger = creel.copy_to(tmp_path)
    load(ledger, HEADER + "2020,2,b,1,5,cod,N,boat,2,0\n2020,2,b,2,5,,N,boat,0,0", "--replace")
    ledger.run("estimate survey-expansion --scenario base")
    released = estimates(ledger, "survey-expansion", "released")
    assert {name: row["value"] for name, row in released.items()} == {"cod": 100, "bass": 0}


def test_a_bad_weight_or_a_psu_with_no_stratum_is_refused_with_its_line(creel):
    lines = [
        "2021,1,a,1,,cod,N,boat,1,0",
        "2021,1,a,2,-3,cod,N,boat,1,0",
        "2021,1,,3,5,cod,N,boat,1,0",
    ]
    path = creel.file("bad.csv", HEADER + "\n".join(lines))
    refusal = creel.refused("load survey-samples --fishery creel", path)
    for line, column in ((2, "weight"), (3, "weight"), (4, "stratum")):
        assert f"line {line}, {column}" in refusal


def test_one_species_keeps_the_others_psus_and_blanks_are_neither_zero_nor_all(empty):
    empty.run("fishery add cod --species cod")
    unknown = "2021,1,a,1,10,cod,N,boat,,1\n2021,1,a,2,10,cod,S,boat,3,1\n"
    no_area = "2022,1,a,1,10,cod,N,boat,2,1\n2022,1,a,2,10,cod,,boat,3,1\n"
    load(empty, HEADER + unknown + no_area + WAVE_1 + WAVE_2, fishery="cod")
    empty.run("assume strata area --fishery cod --source test")
    assert "Unknown is not zero" in empty.run("estimate --all").stderr
    whole = empty.estimate("released", estimator="survey-expansion", year=2020, is_total=True)
    assert figures(whole) == (130, COD_SE)
    assert empty.estimate("released", year=2022, category="no area recorded")["value"] == 30
    totals = empty.sql("SELECT released FROM annual_totals ORDER BY year")
    assert [row["released"] for row in totals] == [130, None, 50]


def test_records_with_and_without_a_wave_are_never_added_and_every_period_is_flagged(empty):
    empty.run("fishery add creel --species cod")
    columns = "stratum,psu,weight,area,released\n"
    waves = [f"2022,{wave},a,{wave},10,N,1" for wave in range(1, 7)] + ["2022,1,a,7,10,S,1"]
    load(empty, f"date,{columns}2020-01-10,a,1,10,N,2\n2020-02-10,a,2,10,N,4")
    load(empty, f"year,month,{columns}2021,5,a,1,10,N,2\n2021,6,a,2,10,N,4")
    load(empty, f"year,wave,{columns}" + "\n".join(waves))
    for text in (f"year,wave,{columns}2021,3,a,1,10,N,2", f"year,{columns}2022,a,1,10,N,2"):
        path = empty.file("again.csv", text)
        refusal = empty.refused("load survey-samples --fishery creel --replace", path)
        assert "with a wave and records without" in refusal
    empty.run("assume strata area --fishery creel --source test")
    empty.run("estimate")
    found = {
        (row["year"], row["area"]): [f for f in row["flags"].split(", ") if ":" in f]
        for row in empty.sql("FROM annual_discards")
    }
    assert found == {
        (2020, "N"): ["part-year:through month 2"],
        (2021, "N"): ["part-year:months 5-6"],
        (2022, "N"): [],
        (2022, "S"): ["no-rows:waves 2-6"],
    }


def test_mrips_records_load_by_name_and_wait_for_a_choice_beside_its_download(empty):
    empty.run("fishery add mrip --mixed")
    empty.run("load survey-samples --fishery mrip", empty.file("catch_20313.csv", MRIP))
    stored = empty.sql("SELECT species, area, sector, stratum, weight FROM survey_samples")
    assert {tuple(row.values()) for row in stored} == {
        ("SCUP", "Connecticut", "shore", "v1", 100.5),
        (None, "Rhode Island", "private", "v1", 80),
    }
    download = empty.file("download.csv", "year,species,source,released\n2031,SCUP,mrip,190")
    empty.run("load survey-estimates --fishery mrip", download)
    assert "from mrip and survey-expansion" in empty.run("estimate --all").stderr
    empty.run("assume survey_source survey-expansion --fishery mrip --source test")
    empty.run("estimate")
    assert empty.value("SELECT released FROM annual_discards") == 201


STATES = {"Alabama": 1, "Connecticut": 9, "Delaware": 10, "Florida": 12, "Georgia": 13}
STATES |= {"Maryland": 24, "Massachusetts": 25, "Mississippi": 28, "New Hampshire": 33}
STATES |= {"New Jersey": 34, "New York": 36, "North Carolina": 37, "Rhode Island": 44}
STATES |= {"South Carolina": 45, "Virginia": 51}
LEVELS = {("st", str(code)): name for name, code in STATES.items()}
MODES = {"3": "shore", "4": "headboat", "5": "charter", "7": "private"}
LEVELS |= {("mode_fx", code): name for code, name in MODES.items()}


def test_mrips_2018_records_give_the_totals_and_errors_of_rs_survey(empty, reference):
    empty.run("fishery add mrip --mixed")
    files = sorted((reference / "field-data/mrip").glob("catch_2018*.csv"))
    empty.run("load survey-samples --fishery mrip", *files)
    with (reference / "expected/mrip-2018-waves-1-2.csv").open() as file:
        expected = list(csv.DictReader(file))
    strata = {"st": "area", "mode_fx": "sector", "wave": "wave"}
    species = {row["species"] for row in expected}
    stated = [f"strata,{by},{name},{by},test" for by in strata.values() for name in species]
    path = empty.file("strata.csv", "\n".join(["name,value,species,scenario,source", *stated]))
    empty.run("load assumptions --fishery mrip", path)
    empty.run("estimate survey-expansion")
    found = {"all": estimates(empty, "survey-expansion", "released")}
    found |= {k: estimates(empty, "survey-expansion", "released", by) for k, by in strata.items()}
    assert (len(found["all"]), len(expected)) == (281, 110)
    for row in expected:
        level = LEVELS.get((row["by"], row["level"]), row["level"])
        ours = found[row["by"]][f"{row['species']} {level}".strip()]
        theirs = (float(row["released"]), float(row["se"]))
        assert (ours["value"], ours["se"]) == approx(theirs, rel=1e-6, abs=1e-9), row
    assert not {"few-psus", "high-cv"} & found["all"]["RED DRUM"]["flags"]
