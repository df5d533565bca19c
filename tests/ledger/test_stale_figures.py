"""`show` says when its figures are out of date, and makes the full check only if they may be."""

from discards.api import staleness
from discards.api.show import overview

SURVEY = "year,area,sector,harvest,released\n{},north,boat,500,{}"


def warnings(ledger, options=""):
    lines = ledger.run(f"show {options}").stderr.splitlines()
    return [line.split(". Run")[0] for line in lines if "out of date" in line]


def load(ledger, year, released):
    file = ledger.file("more.csv", SURVEY.format(year, released))
    ledger.run("load survey-estimates --fishery perch --replace", file)


def test_only_the_years_and_scenarios_shown_are_warned_of(perch, monkeypatch):
    perch.run("assume mortality_rate 0.2 --fishery perch --scenario high --source made-up")
    assert warnings(perch) == []
    perch.run("estimate")
    perch.run("release first")
    load(perch, 2021, 1500)
    stale = "Warning: perch 2021 is out of date"
    assert warnings(perch, "--format csv") == warnings(perch, "--annual") == [stale]
    assert overview(perch.path).messages[-1].startswith(stale)
    assert warnings(perch, "--year 2020") == warnings(perch, "--release first") == []
    perch.run("estimate --scenario base")
    assert warnings(perch, "--scenarios") == [f"{stale} in scenario high"]

    monkeypatch.delattr(staleness, "stale_version_warnings")
    assert warnings(perch) == []


def test_withdrawals_and_changes_upstream_are_noticed(perch):
    rates = "name,value,category,source\nhook_mortality,0.03,circle,x\nhook_mortality,0.1,other,x"
    for kind, rows in {"ports": "port,area\nCove,north", "assumptions": rates}.items():
        perch.run(f"load {kind} --fishery perch", perch.file(f"{kind}.csv", rows))
    rows = "year,port,sector,released_circle,released_other\n2021,Cove,boat,5,3"
    perch.run("load interviews --fishery perch", perch.file("interviews.csv", rows))
    stale = ["Warning: perch 2021 is out of date"]
    assert warnings(perch, "release-mortality") == stale
    perch.run("estimate")
    perch.run("assume hook_mortality 0.05 --category circle --fishery perch --source x")
    assert warnings(perch, "release-mortality") == stale
    assert warnings(perch, "released-share") == []
    perch.run("estimate hook-rate")
    assert warnings(perch, "hook-rate") == []
    assert warnings(perch, "release-mortality") == stale
    perch.run("withdraw assumption 1 --reason mistaken")
    assert warnings(perch, "--year 2020") == ["Warning: perch 2020 is out of date"]
