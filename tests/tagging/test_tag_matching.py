from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from discards.methods.tag_matching import Recapture, Release, match_recaptures

FIRST = Release("p", "T1", 2021, date(2021, 5, 1), "good")
SECOND = Release("p", "T1", 2022, date(2022, 6, 1), "poor")


def matched(year, day=None):
    return match_recaptures([SECOND, FIRST], [Recapture(None, "T1", year, day)])[0]


def test_a_recapture_belongs_to_the_last_release_before_it():
    assert matched(2022, date(2022, 5, 31)) == {FIRST}
    assert matched(2022, date(2022, 6, 2)) == {SECOND}
    assert matched(2023) == {SECOND}


def test_a_recapture_on_the_day_of_a_second_release_belongs_to_the_first():
    assert matched(2022, date(2022, 6, 1)) == {FIRST}


def test_a_recapture_before_every_release_counts_for_the_first():
    assert matched(2020, date(2020, 1, 1)) == {FIRST}


def test_a_tag_of_two_programs_is_matched_only_with_its_program():
    twin = FIRST._replace(program="q")
    vague, named = Recapture(None, "T1", 2023, None), Recapture("q", "T1", 2023, None)
    assert match_recaptures([FIRST, twin], [vague, named]) == ({twin}, [vague])


DAYS = st.none() | st.dates(date(2021, 1, 1), date(2021, 1, 4))
YEARS = st.just(2021)
TAGS = st.sampled_from("AB")


@given(
    st.lists(st.builds(Release, st.just("p"), TAGS, YEARS, DAYS, st.sampled_from("gp"))),
    st.lists(st.builds(Recapture, st.none(), TAGS, YEARS, DAYS)),
)
def test_neither_order_nor_repeated_reports_change_the_match(releases, recaptures):
    again = match_recaptures(releases[::-1], 2 * recaptures[::-1])
    assert again[0] == match_recaptures(releases, recaptures)[0]
