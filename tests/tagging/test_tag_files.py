"""Loading made-up releases and recaptures, and how they are counted."""

import pytest

from batches import together

RELEASES = """
    date,program,tag,condition
    2023-05-01,reef,A1,good
    2023-05-01,reef,A2,good
    2023-05-01,reef,A3,poor
    2023-08-01,reef,A1,poor
"""


@pytest.fixture(scope="module")
def shared_tagged(tmp_path_factory, shared_study):
    """Those releases, and another program's of a fish with the tag A3."""
    study = shared_study.copy_to(tmp_path_factory.mktemp("tagged"))
    study.load("tag-releases", RELEASES + "2023-05-01,dock,A3,poor")
    return study


@pytest.fixture
def tagged(shared_tagged, tmp_path):
    return shared_tagged.copy_to(tmp_path)


def warning_codes(study):
    return [row["code"] for row in study.ledger.sql("SELECT code FROM load_warnings")]


def test_signs_classify_a_fish_whose_condition_is_not_given(study):
    study.load(
        "tag-releases",
        """
        year,program,tag,condition,hook_location,bleeding,swimming,recaptured
        2023,reef,1,,jaw,no,vigorous,1
        2023,reef,2,,Gills,no,vigorous,0
        2023,reef,3,,jaw,yes,vigorous,0
        2023,reef,4,,jaw,no,slow,0
        2023,reef,5,,,,none,0
        2023,reef,6,,jaw,,vigorous,0
        2023,reef,7,,other,no,vigorous,0
        2023,reef,8,good,eye,no,vigorous,0
        """,
    )
    rows = study.ledger.sql("SELECT condition FROM tag_releases ORDER BY tag")
    assert [row["condition"] for row in rows] == ["good", *["poor"] * 4, None, None, "good"]
    assert sorted(warning_codes(study)) == [*["condition-unknown"] * 2, "good-with-bad-sign"]
    assert "Left out 2 releases of reef with no condition" in study.estimate()
    assert study.counts() == {"good": (1, 2), "poor": (0, 4)}
    assert "left-out:no-condition" in study.results()["mortality_rate", "poor"]["flags"]


def test_a_release_counts_once_however_often_it_is_recaptured(study):
    study.load(
        "tag-releases",
        """
        date,program,tag,condition,recapture_date
        2023-05-01,reef,A1,good,2023-06-01
        2023-05-01,reef,A1,good,2023-07-01
        2023-05-01,reef,A2,good,
        """,
    )
    study.load("tag-recaptures", "date,tag\n2023-07-01,A1\n2024-01-05,A1")
    study.estimate()
    assert study.counts() == {"good": (1, 2)}
    assert warning_codes(study) == []


@together
def test_a_fish_released_twice_is_two_releases_with_their_own_recaptures(study):
    study.load("tag-releases", RELEASES)
    study.load("tag-recaptures", "date,tag\n2023-08-01,A1")
    yield
    assert study.counts() == {"good": (1, 2), "poor": (0, 2)}
    study.load("tag-recaptures", "date,tag\n2024-02-01,A1")
    yield
    assert study.counts() == {"good": (1, 2), "poor": (1, 2)}


def test_single_fish_and_their_tally_give_the_same_rates(study):
    rows = [f"2023,reef,T{n},{'good' if n < 30 else 'poor'},{int(n % 5 == 0)}" for n in range(40)]
    study.load("tag-releases", "\n".join(["year,program,tag,condition,recaptured", *rows]))
    study.estimate()
    single = {key: row["value"] for key, row in study.results().items()}
    tally = "year,program,condition,released,recaptured\n2023,reef,good,30,6\n2023,reef,poor,10,2"
    study.load("tag-releases", tally, "--replace")
    study.estimate()
    assert {key: row["value"] for key, row in study.results().items()} == single
    assert study.ledger.value("SELECT bool_and(is_tally) FROM tag_releases")


def test_a_recapture_of_an_unknown_tag_is_refused_by_name(shared_tagged):
    study = shared_tagged
    message = study.load("tag-recaptures", "date,tag\n2023-09-01,A2\n2023-09-01,Z9", status=1)
    assert "tag Z9 has no release" in message
    assert "line 3" in message
    assert study.ledger.value("SELECT count(*) FROM tag_recaptures") == 0


def test_a_recapture_before_its_release_is_a_warning_and_counts(study):
    message = study.load(
        "tag-releases",
        """
        date,program,tag,condition,recapture_date
        2023-05-01,reef,A1,good,2023-04-01
        2023-05-01,reef,A2,good,
        """,
    )
    assert "tag A1 was recaptured on 2023-04-01, before its release" in message
    assert "tag A2 was recaptured before" in study.load("tag-recaptures", "date,tag\n2023-01-09,A2")
    study.estimate()
    assert study.counts() == {"good": (2, 2)}


def test_a_tag_that_two_programs_used_needs_its_program(shared_tagged):
    assert "tag A3" in shared_tagged.load("tag-recaptures", "year,tag\n2024,A3", status=1)


@together
def test_a_recapture_that_names_its_program_is_of_that_programs_fish(study):
    study.load("tag-releases", RELEASES + "2023-05-01,pier,A2,poor")
    study.load("tag-recaptures", "year,program,tag\n2024,pier,A2\n2024,reef,A1\n2023,reef,A2")
    yield
    assert study.counts() == {"good": (1, 2), "poor": (2, 3)}


def test_an_undated_recapture_of_a_fish_released_twice_that_year_is_a_warning(tagged):
    tagged.load("tag-recaptures", "year,tag\n2023,A1\n2023,A2")
    assert warning_codes(tagged) == ["recapture-of-either-release"]


def test_rows_that_may_be_different_fish_under_one_tag_are_warnings(study):
    study.load("tag-releases", RELEASES + "2023-05-01,reef,A2,good\n2023-05-01,reef,A3,good")
    assert set(warning_codes(study)) == {"release-repeated", "release-in-two-conditions"}


def test_releases_with_no_record_of_recaptures_are_not_taken_as_never_recaptured(tagged):
    assert "no record of recaptures" in tagged.estimate(status=1)
    tallies = "program,condition,released,recaptured\npier,good,50,6\npier,poor,70,"
    tagged.load("tag-releases", tallies)
    message = tagged.estimate()
    assert "4 releases of reef" in message
    assert "70 releases of pier" in message
    assert tagged.counts() == {"good": (6, 50)}


@together
def test_a_recapture_whose_release_was_replaced_is_reported(study):
    study.load("tag-releases", RELEASES)
    study.load("tag-recaptures", "date,tag\n2023-09-01,A2\n2023-09-01,A3")
    yield
    study.load("tag-releases", RELEASES.replace("A3", "A4"), "--replace")
    assert "several programs: A3." in (yield)
    assert "left-out:unmatched-recaptures" in study.results()["return_rate", "poor"]["flags"]


@together
def test_the_recaptures_of_an_excluded_program_are_not_reported_as_lost(study):
    study.load("tag-releases", RELEASES + "2023-05-01,pier,B1,good")
    study.load("tag-recaptures", "date,tag\n2023-09-01,A2\n2023-09-01,B1")
    study.assume("include_tags no --where program=pier")
    assert "Left out" not in (yield)
    assert study.counts() == {"good": (1, 2), "poor": (0, 2)}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2023,reef,,good,10,11,", "11 recaptured of 10 released"),
        ("2023,reef,A1,good,5,0,", "tag A1 names one fish"),
        (",reef,A1,good,1,0,", "tag A1 has no year"),
        ("2023,reef,A1,good,1,0,2023-06-01", "there is a recapture date"),
        ("2023,reef,,good,,3,", "released"),
    ],
)
def test_an_impossible_release_is_refused(shared_study, row, words):
    header = "year,program,tag,condition,released,recaptured,recapture_date"
    assert words in shared_study.load("tag-releases", f"{header}\n{row}", status=1)
