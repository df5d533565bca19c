"""A made-up crab fishery: four vessels fish in 2020 and 2022, and two in 2021."""

import pytest

from batches import assume_all

FLEET = ("Kittiwake", "Fulmar", "Petrel", "Shearwater")
FLEETS = {2020: FLEET, 2021: FLEET[:2], 2022: FLEET}
SECRETS = (
    *("Kittiwake", "Fulmar", "Petrel", "Shearwater"),
    # 2021's landings in all, and its dead weight: 0.2 × 25 ÷ 100 × 24,692.
    *("24,692", "1,235", "1,230"),
    # 2022's dead weight before one vessel's ticket was corrected: 0.2 × 25 ÷ 100 × 49,384.
    "2,469",
)


def tickets(years, pounds):
    rows = [
        f"{year},{vessel},1,100,4000,{pounds.get((year, vessel), 12346)}"
        for year in years
        for vessel in FLEETS[year]
    ]
    return "\n".join(["year,vessel,trip,pot_lifts,retained,retained_lb", *rows])


@pytest.fixture(scope="module")
def crab(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("crab"))
    ledger.run("fishery add crab --species Crab")
    header = "year,vessel,trip,pot,sublegal,legal_retained,legal_discarded,discarded_lb,retained_lb"
    pots = [f"{y},{v},1,1,10,30,0,25,100" for y, vessels in FLEETS.items() for v in vessels]
    ledger.run("load pot-lifts --fishery crab", ledger.file("pots.csv", "\n".join([header, *pots])))
    ledger.run(
        "load fish-tickets --fishery crab",
        ledger.file("FVKittiwake.csv", tickets(FLEETS, {(2020, "Petrel"): 5000})),
    )
    ledger.run("assume handling_mortality 0.2 --fishery crab --source 'Aboard the Fulmar'")
    ledger.run("assume preferred_method ratio-lb --fishery crab --source made-up")
    ledger.run("estimate")
    fixed = ledger.file("Shearwater fix.csv", tickets([2022], {(2022, "Shearwater"): 22962}))
    ledger.run("load fish-tickets --fishery crab --replace --note 'From the Petrel'", fixed)
    ledger.run("estimate")
    return ledger


@pytest.fixture(scope="module")
def public(crab, report):
    return report(crab, "--public")


def test_what_the_full_report_shows_the_public_one_does_not(crab, undrawn, public):
    full = undrawn(crab).everything
    assert [secret for secret in SECRETS if secret not in full] == []
    assert [secret for secret in SECRETS if secret in public.everything] == []


def test_it_says_how_much_was_withheld_and_keeps_the_rest(public):
    # 0.2 × 25 ÷ 100 × (3 × 12,346 + 22,962).
    assert "Whole fishery 3,000 lb" in public.lead
    assert "Confidentiality. Withheld " in public.lead
    assert "crab: Withheld " in public.messages
    assert public.row("2021")[-2] == "withheld"
    assert "Withheld, and not drawn" in public.text


def test_no_withheld_estimate_has_a_card(crab, public):
    ids = {row["estimate_id"] for row in crab.sql("FROM estimate_history WHERE year = 2021")}
    assert ids
    assert not ids & public.cards.keys()


def test_a_withheld_year_leads_with_that_fact(crab, undrawn):
    page = undrawn(crab, "--public --year 2021")
    assert "Whole fishery withheld" in page.lead
    assert [secret for secret in SECRETS if secret in page.everything] == []


def test_a_panel_with_nothing_to_draw_says_withheld_and_has_no_scale(empty, report):
    empty.run("fishery add crab --species Crab")
    boats = [(y, a, v) for y in (2020, 2021) for a, n in (("N", 4), ("S", 2)) for v in FLEET[:n]]
    for kind, columns, cells in (
        ("pot-lifts", "pot,sublegal,legal_retained,legal_discarded,discarded_lb", "1,10,30,0,25"),
        ("fish-tickets", "pot_lifts,retained,retained_lb", "100,4000,12346"),
    ):
        rows = [f"{year},{area},{vessel},{area}1,{cells}" for year, area, vessel in boats]
        file = empty.file(f"{kind}.csv", "\n".join([f"year,area,vessel,trip,{columns}", *rows]))
        empty.run(f"load {kind} --fishery crab --add-codes", file)
    assume_all(empty, "crab", "handling_mortality 0.2", "strata area", "preferred_method lnr")
    empty.run("estimate")
    labels = report(empty, "--public").charts[0]
    assert labels.count("withheld") == 1
    # N's 0.2 × 25 × 400 = 2,000 lb keeps its scale, and S has no zero of its own.
    assert "2,000" in labels
    assert labels.count("0") == 1
