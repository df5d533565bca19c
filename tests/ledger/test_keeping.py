"""Releases, withdrawals, dependents and copies."""

import subprocess
import sys

ASSUME = "assume --fishery perch --source made-up"
LOAD = "load survey-estimates --fishery perch --replace"
HEADER = "year,area,sector,harvest,released\n"


def released(ledger):
    return ledger.value(
        "SELECT released FROM survey_estimates WHERE (year, area, sector) = (2020, 'north', 'boat')"
    )


def test_a_release_is_refused_while_any_of_it_is_stale(perch):
    perch.run(f"{ASSUME} mortality_rate 0.2 --years 2021")
    assert "release-mortality 2021" in perch.refused("release all")
    perch.run("release only-2020 --year 2020 --note 'to the council'")
    assert [(r["release"], r["note"]) for r in perch.rows("releases")] == [
        ("only-2020", "to the council")
    ]
    assert "already a release" in perch.refused("release only-2020 --year 2020")


def test_later_work_never_changes_a_release(perch):
    perch.run("release first")
    before = perch.rows("show"), perch.rows("show --annual")
    perch.run(f"{ASSUME} mortality_rate 0.2")
    perch.run(f"{ASSUME} preferred_method adopted")
    perch.run("withdraw load 2 --reason mistaken")
    perch.run("estimate")
    assert (
        perch.rows("show --release first"),
        perch.rows("show --annual --release first"),
    ) == before


def test_withdrawing_a_load_brings_back_only_what_nothing_else_replaced(perch):
    perch.run(LOAD, perch.file("second.csv", HEADER + "2020,north,boat,500,2000"))
    perch.run(LOAD, perch.file("third.csv", HEADER + "2020,north,boat,500,3000"))
    perch.run("withdraw load 3 --reason typo")
    assert released(perch) == 3000
    assert "from survey.csv" in perch.run("withdraw load 4 --reason 'another typo'").stderr
    assert released(perch) == 1000
    assert perch.rows("status") == []
    reasons = [row["withdrawal_reason"] for row in perch.sql("FROM load_history ORDER BY load_id")]
    assert reasons == [None, None, "typo", "another typo"]
    assert "already withdrawn" in perch.refused("withdraw load 4 --reason again")


def test_withdrawing_says_when_a_later_file_had_repeated_its_rows(perch):
    rows = HEADER + "2020,north,boat,500,1000\n2022,north,boat,500,1200"
    perch.run(LOAD, perch.file("later.csv", rows))
    assert "later.csv (load 3) repeated 1 slice" in perch.run("withdraw load 2 --reason x").stderr


def test_withdrawing_an_assumption_brings_back_the_one_it_overrode(perch):
    perch.run(f"{ASSUME} mortality_rate 0.9")
    perch.run("estimate")
    assert "mortality_rate = 0.1" in perch.run("withdraw assumption 2 --reason typo").stderr
    perch.run("estimate")
    history = perch.rows("history --year 2020 --area north --sector boat --quantity dead_count")
    assert [row["value"] for row in history] == [100, 900, 100]
    assert "since withdrawn: typo" in perch.run("explain", history[1]["estimate_id"]).stdout


def test_dependents_are_the_estimates_and_releases_that_rest_on_an_input(perch):
    perch.run(f"{ASSUME} mortality_rate 0.2 --area north --sector boat --years 2020")
    perch.run("estimate")
    perch.run("release first")
    rows = perch.rows("dependents --assumption 2")
    assert {(r["year"], r["area"], r["sector"]) for r in rows if not r["is_total"]} == {
        (2020, "north", "boat")
    }
    assert "released" not in {row["quantity"] for row in rows}
    assert {row["releases"] for row in rows} == {"first"}
    assert {row["year"] for row in perch.rows("dependents --file survey.csv")} == {2020, 2021}
    assert "no loaded file" in perch.refused("dependents --file other.csv")


def test_estimates_rest_on_the_ports_that_laid_out_their_strata(shared_demo):
    rows = shared_demo.rows("dependents --file ports.csv")
    assert {row["estimator"] for row in rows} == {"hook-rate"}


def test_a_backup_is_whole_and_never_overwrites(perch):
    copy = perch.folder / "copy.duckdb"
    perch.run("backup --output", copy)
    assert "never overwrites" in perch.refused("backup --output", copy)
    original = perch.rows("history")
    perch.path = copy
    assert perch.rows("history") == original


def test_loading_and_publishing_go_on_while_an_analyst_has_the_copy_open(perch):
    copy = perch.folder / "discards.published.duckdb"
    perch.run("publish")
    script = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=True); print(flush=True);"
        "input(); c.execute('SELECT sum(released)::INT FROM survey_estimates');"
        "print(c.fetchall()[0][0])"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, str(copy)], **pipes) as analyst:
        analyst.stdout.readline()
        perch.run(LOAD, perch.file("fix.csv", HEADER + "2020,north,boat,500,2000"))
        if sys.platform != "win32":
            perch.run("publish")
        assert int(analyst.communicate("\n")[0]) == 4600 + 4820
    if sys.platform == "win32":
        perch.run("publish")
    perch.path = copy
    assert released(perch) == 2000
    assert "read-only" in perch.refused("estimate")


def test_publish_replaces_nothing_but_a_published_copy(perch):
    notes = perch.file("notes.txt", "keep me")
    assert "not a published copy" in perch.refused("publish --output", notes)
    assert "not a published copy" in perch.refused("publish --output", perch.path)
