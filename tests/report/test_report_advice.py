"""What a report and `status` say is lacking, in a made-up fishery of three species."""

import pytest

FILES = {
    "areas": "area,parent\nnorth,\ncove,north",
    "encounters": """year,area,sector,species,retained,released
        2030,cove,boat,drum,0,100
        2030,cove,boat,red drum,0,200
        2030,cove,boat,black drum,0,300""",
    "assumptions": """name,value,species,area,source
        mortality_rate,0.1,drum,north,made-up
        dropoff_rate,0,,,made-up""",
}


@pytest.fixture(scope="module")
def ledger(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("drums"))
    ledger.run("fishery add drums --mixed")
    for kind, text in FILES.items():
        ledger.run(f"load {kind} --fishery drums --add-codes", ledger.file(f"{kind}.csv", text))
    ledger.run("fishery add lake --species Drum")
    survey = ledger.file("lake.csv", "year,released\n2030,50")
    ledger.run("load survey-estimates --fishery lake", survey)
    ledger.run("estimate")
    return ledger


@pytest.fixture(scope="module")
def page(ledger, undrawn):
    return undrawn(ledger, "--species DRUM")


def test_a_subareas_remedy_restates_the_entry_of_the_area_that_holds_it(page):
    scoped = "assume mortality_rate 0.1 --se SE --fishery drums --species drum --area north"
    assert scoped in page.text
    assert "mortality_rate VALUE --se" not in page.everything


def test_one_species_report_has_no_warning_about_another(page):
    assert "No mortality_rate" in page.text.partition("Fishery lake")[2]
    assert "red drum cove" not in page.everything


def test_a_species_is_found_however_each_fishery_spells_it(ledger, page, tmp_path):
    assert {"fishery-drums", "fishery-lake"} <= set(page.ids)
    ledger.run("export --species DRUM --output", tmp_path / "drum.csv")
    assert all(f",{code}," in (tmp_path / "drum.csv").read_text() for code in ("drums", "lake"))


def test_status_keeps_what_one_species_lacks(ledger):
    said = ledger.run("status --species 'red drum'").stderr
    assert "(red drum cove boat): " in said
    assert not [other for other in ("black drum", "(drum cove", "lake") if other in said]
    assert 'Did you mean "red drum"?' in ledger.refused("status --species 'red drun'")
