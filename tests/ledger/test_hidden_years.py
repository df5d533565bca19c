"""A scenario's entry for all years hides the base's entry for one, and the user is told."""

import pytest

from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.overlaps import how_it_meets


def rate(value, year=None, scenario=BASE):
    return Assumed(1, "mortality_rate", value, {}, year, year, scenario)


def test_it_is_said_whichever_is_stated_last(perch):
    def assume(words):
        return perch.run(f"assume mortality_rate {words} --fishery perch --source made-up").stderr

    assume("0.5 --years 2021")
    said = assume("0.2 --scenario high")
    assert "Warning: in scenario high it hides" in said
    assert "= 0.5 (the whole fishery, 2021)" in said
    assert "= 0.1" not in said
    said = assume("0.6 --years 2020")
    assert "each hides it in its own scenario" in said
    assert "= 0.2 (the whole fishery, all years, scenario high)" in said


@pytest.mark.parametrize(
    ("entries", "is_warned"),
    [
        ([rate(0.5, 2021), rate(0.2, None, "high"), rate(0.3, None, "high")], True),
        ([rate(0.5, 2021), rate(0.6, 2021, "high")], False),
        ([rate(0.1), rate(0.6, 2021, "high")], False),
        ([rate(0.2, None, "high"), rate(0.1)], False),
        ([rate(0.2, None, "high"), rate(0.6, 2021, "high"), rate(0.5, 2021)], False),
    ],
    ids=["stated again", "same year", "fewer years", "both for all years", "has its own year"],
)
def test_only_a_year_that_loses_its_own_rate_draws_the_warning(entries, is_warned):
    assert any("hides" in said for said in how_it_meets(entries[-1], entries[:-1], {})) == is_warned
