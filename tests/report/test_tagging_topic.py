"""Posteriors and survival curves in the report. The holding study is made up."""

import pytest
from scipy import stats

from discards.outputs.report.figures.survival import density


def test_a_density_drawn_from_quantiles_is_the_posteriors():
    posterior = stats.beta(7, 42)
    stored = (0.005, 0.025, 0.05, *(n / 10 for n in range(1, 10)), 0.95, 0.975, 0.995)
    rates, heights = density({p: posterior.ppf(p) for p in stored})
    assert heights == pytest.approx(posterior.pdf(rates), abs=0.02 * heights.max())


def test_the_dolphinfish_posteriors_stand_against_the_threshold(demo_page):
    assert "chance that it is over 20.0%" in demo_page.lead
    assert any({"Posterior density", "threshold, 20%"} <= set(chart) for chart in demo_page.charts)


@pytest.fixture(scope="module")
def held(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("held"))
    ledger.run("fishery add cod --species Cod")
    deaths = [f"pen,good,{hours},died,2" for hours in (1, 2, 3, 5, 8)]
    rows = ["study,condition,hours,outcome,count", *deaths, "pen,good,96,alive,40"]
    load = "load --fishery cod --add-codes"
    ledger.run(f"{load} fates", ledger.file("fates.csv", "\n".join(rows)))
    counts = ledger.file("counts.csv", "program,condition,count\nobs,good,10")
    ledger.run(f"{load} condition-counts", counts)
    ledger.run("estimate")
    return ledger


def test_a_holding_study_leads_with_its_rates_and_draws_the_fit_over_the_steps(held, report):
    page = report(held)
    assert "All releases 20.0% of these fish die in the long run" in page.lead
    assert {"condition good", "fitted curve"} <= set(page.charts[0])
    assert "Released fish that die: pen" in page.text


def test_an_adopted_rate_is_rounded_and_leads_back_to_its_study(held, undrawn, tmp_path):
    ledger = held.copy_to(tmp_path)
    found = "--from survival-mixture --from-quantity mortality_rate --from-overall"
    ledger.run(f"assume mortality_rate --fishery cod --source Pens {found}")
    survey = ledger.file("survey.csv", "year,released\n2030,1000")
    ledger.run("load survey-estimates --fishery cod", survey)
    ledger.run("estimate")
    page = undrawn(ledger)
    assert page.row("Mortality rate")[1].startswith("0.2, standard error")
    assert "It rests on mortality_rate = 0.2 (study=pen)" in page.everything
