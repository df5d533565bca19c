from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from discards.estimators import declared_flags
from discards.outputs.flags import gravest_first, in_brief, in_words
from discards.outputs.report.phrasing import amount, percent, rounded


@pytest.mark.parametrize(
    ("value", "text"),
    [(16541, "16,500"), (999.6, "1,000"), (6.75002, "6.75"), (-272.4, "−272"), (0.0, "0")],
)
def test_figures_have_three_significant_digits(value, text):
    assert rounded(value) == text


@given(st.floats(1e-6, 1e12), st.sampled_from([1, -1]))
def test_rounding_stays_within_half_a_percent_and_uses_no_exponent(size, sign):
    text = rounded(size * sign)
    assert "e" not in text
    assert float(text.replace(",", "").replace("−", "-")) == pytest.approx(size * sign, rel=0.0051)


def test_a_small_share_is_not_rounded_to_nothing():
    assert percent(0.00004) == "0.0040%"


@pytest.mark.parametrize("quantity", ["probability_over_limit", "probability_above_threshold"])
def test_a_chance_in_a_far_tail_is_given_as_a_bound(quantity):
    result = SimpleNamespace(quantity=quantity, unit="proportion")
    told = [amount(result, value) for value in (0, 1e-14, 0.001, 0.999, 0.9996, 1)]
    assert told == ["under 0.1%", "under 0.1%", "0.1%", "99.9%", "over 99.9%", "over 99.9%"]


def test_a_doubt_about_the_value_comes_before_thin_data_and_the_interval():
    flags = ["unused:handling_mortality=east", "few-years", "high-cv", "exact:handling_mortality"]
    assert gravest_first(sorted(flags)) == flags


def test_flags_of_one_family_share_a_sentence():
    [sentence] = in_words(["exact:mortality_rate", "exact:handling_mortality"])
    assert "the handling mortality and the mortality rate as exact" in sentence


def test_every_declared_flag_has_its_words():
    flags = [code.replace("*", "a=b") for code in declared_flags()]
    assert len(flags) > 30
    told = [line for flag in flags for line in (*in_words([flag]), *in_brief([flag]))]
    assert [line for line in told if line.startswith("Flagged") or "{" in line] == []


def test_many_flags_alike_are_cut_short():
    told = in_words(f"substitute:{area}=Z" for area in "ABCDEFG")
    assert len(told) == 4
    assert told[-1].endswith("Z stands in for D. (And 3 alike.)")


def test_a_flag_with_no_wording_is_still_shown():
    assert in_words(["new-flag:{x}"]) == ["Flagged new-flag:{x}."]
