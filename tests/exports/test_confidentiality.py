"""What --public withholds. The years of ``shared_crab`` are laid out in conftest.py."""

import json
import lzma
import random
import zipfile
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discards.ledger.runs.vessels import VESSEL_KINDS, Records
from discards.outputs.confidentiality import review, vessel_mask
from discards.outputs.vessel_groups import unpublishable
from discards.store.database import open_database
from discards.wording import spans
from kept_open import KEPT

HERE = Path(__file__).parent
SIX = ["Aurora", "Beluga", "Curlew", "Dunlin", "Eider", "Fulmar"]


@contextmanager
def opened(ledger):
    with KEPT.during(None), open_database(ledger.path) as database:
        yield database


def verdicts(ledger, where="true", view="current_estimates"):
    """The matching estimates, each with whether it is withheld when they are shown together."""
    with opened(ledger) as database:
        rows = [dict(row) for row in database.sql(f"FROM {view} WHERE {where}").mappings()]
        withheld = review(database, [row["estimate_id"] for row in rows]).withheld
    assert rows
    return [row | {"withheld": row["estimate_id"] in withheld} for row in rows]


def values(rows, column, **labels):
    return {row[column] for row in rows if labels.items() <= row.items()}


@pytest.fixture(scope="module")
def judged(shared_crab):
    return verdicts(shared_crab)


def test_three_observed_vessels_among_six_are_published(judged):
    assert values(judged, "withheld", year=2001) == {False}


@pytest.mark.parametrize(
    "year",
    [
        pytest.param(2002, id="two observed vessels, with unnamed sizes"),
        pytest.param(2005, id="one of three is another spelling"),
        pytest.param(2008, id="unnamed pots, and two vessels marked observed"),
    ],
)
def test_with_two_observed_vessels_only_the_fleets_own_rates_are_published(judged, year):
    assert values(judged, "quantity", year=year, withheld=False) == {"fleet_cpue", "fleet_cpue_lb"}


def test_observed_vessels_are_withheld_when_they_leave_two_others(judged):
    withheld = [row for row in judged if row["year"] == 2003 and row["withheld"]]
    assert values(withheld, "method") == {None, "lnr2", "lnr2-lb", "sub2", "sub2-lb"}
    assert values(withheld, "quantity", method=None) == {
        "observed_vessel_cpue",
        "observed_vessel_cpue_lb",
        "total_catch_lowest",
        "total_catch_highest",
    }


@pytest.fixture(scope="module")
def counted(shared_empty, tmp_path_factory):
    """The verdicts on two years whose records have only counts."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("counted"))
    ledger.run("fishery add crab --species Crab")
    # In 2001 three of five vessels are observed, and the two files write their numbers differently.
    pots = [f"2001,00{vessel},1,{vessel},9,1," for vessel in (11, 12, 13)]
    tickets = [f"2001,{vessel},1,10,{vessel}0" for vessel in (11, 12, 13, 14, 15)]
    # In 2002 one of three observed vessels catches females.
    pots += [f"2002,{vessel},1,{9 + n},,1,{7 * (n == 0)}" for n, vessel in enumerate(SIX[:3])]
    tickets += [f"2002,{vessel},1,10," for vessel in SIX]
    header = "year,vessel,trip,sublegal,legal_retained,legal_discarded,female"
    for kind, lines in {
        "pot-lifts": [header, *pots],
        "fish-tickets": ["year,vessel,trip,pot_lifts,retained", *tickets],
    }.items():
        ledger.run(f"load {kind} --fishery crab", ledger.file(f"{kind}.csv", "\n".join(lines)))
    ledger.run("estimate observer-expansion")
    return verdicts(ledger)


def test_observed_vessels_are_found_as_the_estimator_finds_them(counted):
    assert values(counted, "withheld", year=2001, quantity="observed_vessel_cpue") == {True}
    assert values(counted, "withheld", year=2001, quantity="discards", method="lnr") == {False}


def test_what_one_vessel_alone_caught_is_withheld(counted):
    withheld = values(counted, "quantity", year=2002, withheld=True)
    assert withheld == {"female_cpue", "female_discards"}


def test_a_small_stratum_takes_every_total_with_it_and_leaves_the_other(judged):
    assert values(judged, "withheld", year=2004, area="east") == {False}
    assert values(judged, "withheld", year=2004, area="west") == {True}
    assert values(judged, "withheld", year=2004, is_total=True) == {True}
    assert values(judged, "withheld", year=2004, estimator="total-catch") == {True}


def test_weights_from_one_vessel_are_withheld_and_counts_from_three_are_not(judged):
    assert values(judged, "withheld", year=2006, quantity="mean_weight") == {True}
    assert values(judged, "withheld", year=2006, quantity="dead_weight") == {True}
    assert values(judged, "withheld", year=2006, quantity="dead_count") == {False}


@pytest.mark.parametrize("year", [2007, 2010], ids=["a third landed nothing", "two unnamed trips"])
def test_the_landings_of_two_vessels_are_withheld(judged, year):
    assert values(judged, "withheld", year=year, quantity="fleet_cpue") == {True}
    assert values(judged, "withheld", year=year, quantity="dead_count") == {True}


def test_a_prediction_is_withheld_if_a_season_behind_it_is(judged):
    season = {"year": 2009, "quantity": "dead_weight"}
    assert values(judged, "withheld", **season, method="average-lnr") == {True}
    assert values(judged, "withheld", **season, method="projected") == {False}


def test_whatever_rests_on_a_withheld_figure_is_withheld(shared_crab, judged):
    withheld = values(judged, "estimate_id", withheld=True)
    links = shared_crab.sql("FROM estimate_lineage")
    assert {link["estimate_id"] for link in links if link["upstream_id"] in withheld} == withheld


def test_asking_about_fewer_estimates_changes_no_verdict(shared_crab, judged):
    everything = values(judged, "estimate_id", withheld=True)
    with opened(shared_crab) as database:
        for row in random.Random(1).sample(judged, 12):
            one = {row["estimate_id"]}
            assert review(database, one).withheld == one & everything


def test_a_release_is_judged_on_the_rows_of_its_day(crab, records, exported):
    records.season(2020, "east", SIX, SIX[:2])
    records.load(crab)
    crab.run("estimate")
    crab.run("release early")
    records.observe(2020, "east", SIX[2:3])
    records.tickets.clear()
    records.load(crab, "--replace")
    crab.run("estimate")
    assert "withheld" not in values(exported(crab, "--public")[0], "flags")
    frozen, _ = exported(crab, "--public --release early")
    assert values(frozen, "flags", quantity="dead_count") == {"withheld"}


def test_two_versions_that_differ_by_one_ticket_are_not_shown_together(crab, records):
    crab.run("assume projected_ratio 0.05 --fishery crab --source made-up")
    for late in (SIX, ["Aurora"]):
        records.fish(2020, "east", late)
        records.load(crab, "--replace")
        crab.run("estimate")
    together = verdicts(crab, view="estimate_history")
    assert values(together, "withheld", version=1) == {True}
    assert values(together, "withheld", version=2) == {False}
    assert values(verdicts(crab, "version = 1", "estimate_history"), "withheld") == {False}


def test_a_scenario_may_not_split_a_published_total_so_as_to_leave_two_vessels(crab, records):
    records.season(2020, "east", SIX, SIX)
    records.season(2020, "west", ["Gannet", "Harrier"], ["Gannet", "Harrier"])
    records.load(crab)
    crab.run("assume strata area --fishery crab --scenario split --source made-up")
    crab.run("estimate")
    assert values(verdicts(crab), "withheld") == {False}
    split = verdicts(crab, "scenario = 'split' AND area = 'east'", "estimate_history")
    assert values(split, "withheld") == {True}


def test_a_rate_adopted_from_a_withheld_figure_stays_out(shared_crab, tmp_path, exported):
    ledger = shared_crab.copy_to(tmp_path)
    found = ledger.estimate("dead_per_retained", year=2002, method="lnr")["estimate_id"]
    ledger.run(f"assume projected_ratio --from-estimate {found} --fishery crab --source adopted")
    ledger.run("estimate --year 2009")
    rows, _ = exported(ledger, "--public --year 2009")
    assert values(rows, "flags", method="projected", quantity="dead_weight") == {"withheld"}
    assumed = "--table assumptions --year 2009"
    assert "adopted" in values(exported(ledger, assumed)[0], "source")
    assert "adopted" not in values(exported(ledger, f"{assumed} --public")[0], "source")


def test_a_public_export_keeps_only_the_labels_of_a_withheld_figure(shared_crab, judged, exported):
    rows, said = exported(shared_crab, "--public")
    withheld = [row for row in rows if row["flags"] == "withheld"]
    assert {int(row["estimate_id"]) for row in withheld} == values(
        judged, "estimate_id", withheld=True
    )
    telling = ("value", "se", "lower", "upper", "formula", "assumption_ids", "load_ids")
    assert {row[column] for row in withheld for column in telling} == {""}
    assert f"Withheld {len(withheld):,} of {len(rows):,} estimates" in said


@pytest.mark.parametrize("options", ["", "--public"])
def test_only_a_private_workbook_names_vessels(shared_crab, tmp_path, options):
    shared_crab.run(f"export {options} --year 2001 --output", tmp_path / "out.xlsx")
    with zipfile.ZipFile(tmp_path / "out.xlsx") as book:
        text = b"".join(map(book.read, book.namelist())).decode().lower()
    assert {"aurora" in text, "beluga" in text} == {not options}
    assert ("deck trial on the [vessel]" in text) == bool(options)


def test_the_mask_takes_whole_names_only(shared_crab):
    with opened(shared_crab) as database:
        mask = vessel_mask(database)
    assert mask("eider_2020.csv, by Schneider") == "[vessel]_2020.csv, by Schneider"


def test_published_tallies_are_kept_and_said_to_be_unchecked(shared_demo, exported):
    rows, said = exported(shared_demo, "--public")
    assert all(row["value"] for row in rows)
    marked = [row for row in rows if "unchecked:vessels" in row["flags"]]
    assert values(marked, "fishery") == {"norton-sound-crab"}
    assert f"Not checked: {len(marked):,} published estimates" in said


def test_named_vessels_leave_nothing_unchecked(shared_crab):
    with opened(shared_crab) as database:
        found = database.sql("SELECT estimate_id FROM current_estimates WHERE year = 2011")
        ids = found.scalars().all()
        assert ids and review(database, ids).unchecked == set()


def test_the_rule_covers_every_kind_whose_rows_belong_to_a_vessel():
    assert set(VESSEL_KINDS) == {"pot-lifts", "fish-tickets", "crab-sizes", "hauls", "fleet-trips"}


def test_the_vessels_behind_a_read_are_stored_with_its_lineage(shared_crab):
    found = shared_crab.estimate("discard_cpue", year=2001)["estimate_id"]
    reads = shared_crab.sql(
        "SELECT name, records FROM input_vessels JOIN inputs USING (input_id) "
        f"JOIN estimate_inputs USING (input_id) WHERE estimate_id = {found}"
    )
    vessels = {read["name"]: [lot[0] for lot in json.loads(read["records"])] for read in reads}
    assert vessels == {"pot-lifts": SIX[:3], "fish-tickets": SIX}


def test_versions_made_by_the_first_release_are_judged_as_it_judged_them(shared_empty, tmp_path):
    """It made this ledger from conftest.py's records, and its own verdicts are stored beside it."""
    ledger = shared_empty.copy_to(tmp_path)
    ledger.path.write_bytes(lzma.decompress((HERE / "vessels-1.0.0.duckdb.xz").read_bytes()))
    ledger.run("upgrade")
    expected = json.loads((HERE / "vessels-1.0.0.json").read_text())
    with opened(ledger) as database:
        found = review(database, range(1, expected["estimates"] + 1))
    assert spans(found.withheld, 999) == expected["withheld"]
    assert spans(found.unchecked, 999) == expected["unchecked"]


def test_random_fleets_are_judged_as_counting_their_vessels_would(crab, records):
    draw, fleets = random.Random(7), {}
    for year in range(2001, 2009):
        for area in ("east", "west"):
            fleet = draw.sample([*SIX, "Gannet", "Harrier"], draw.choice([1, 2, 3, 4, 6, 7, 8]))
            observed = draw.sample(fleet, min(len(fleet), draw.choice([2, 3, 3, 4])))
            records.season(year, area, fleet + fleet[:1], observed + observed[:1])
            fleets[year, area] = len(fleet), len(observed)
    records.load(crab)
    crab.run("assume strata area --fishery crab --source made-up")
    crab.run("estimate observer-expansion")
    rows, seen = verdicts(crab), set()
    for (year, area), (fleet, observed) in fleets.items():
        expected = {"lnr": observed < 3, "lnr2": observed < 3 or 0 < fleet - observed < 3}
        seen.add(tuple(expected.values()))
        assert values(rows, "withheld", year=year, area=area, quantity="fleet_cpue") == {fleet < 3}
        for method, withheld in expected.items():
            assert values(rows, "withheld", year=year, area=area, method=method) == {withheld}
            if withheld:
                assert values(rows, "withheld", year=year, area=None, method=method) == {True}
    assert len(seen) == 3


ROWS = [Records(f"v{vessel}", None, content=part) for vessel in range(1, 9) for part in range(2)]
GROUPS = st.lists(
    st.lists(st.booleans(), min_size=len(ROWS), max_size=len(ROWS)).map(
        lambda chosen: frozenset(row for row, keep in zip(ROWS, chosen, strict=True) if keep)
    ),
    min_size=1,
    max_size=6,
)


@settings(max_examples=200)
@given(GROUPS)
def test_no_arithmetic_on_the_accepted_totals_isolates_two_vessels(groups):
    refused = unpublishable(groups)
    totals = np.array([[row in g for row in ROWS] for g in groups if g not in refused], float)
    if len(totals):
        # Some combination cancels all other vessels just when dropping this pair lowers the rank.
        pairs = combinations({row.vessel for row in ROWS}, 2)
        others = [totals[:, [row.vessel not in pair for row in ROWS]] for pair in pairs]
        assert set(np.linalg.matrix_rank(others)) == {np.linalg.matrix_rank(totals)}


@given(st.lists(st.sets(st.sampled_from("abcdefg"), min_size=1), min_size=1, max_size=4))
def test_separate_strata_are_refused_only_for_their_own_size(fleets):
    strata = [frozenset(Records(v, None, content=n) for v in f) for n, f in enumerate(fleets)]
    assert unpublishable(strata) == {stratum for stratum in strata if len(stratum) < 3}
