"""Figures for a person: one precision, and no flag left behind."""

from discards.outputs.figure_tables import estimates_text
from discards.store.result_table import Table


def test_a_figure_with_no_error_is_no_finer_than_its_fellows_but_a_count_stays_whole():
    columns = ["fishery", "species", "area", "quantity", "value", "unit", "se", "lower", "upper"]
    rows = [
        ("crab", "Crab", "east", "dead_weight", 24_683.0, "lb", 13_191.0, None, None),
        ("crab", "Crab", "west", "dead_weight", 18_396.0, "lb", None, None, None),
        ("tags", "Tuna", None, "tagged", 4_149.0, "fish", None, None, None),
    ]
    words = estimates_text(Table(columns, rows), [], ["fishery"]).split()
    assert {"24,700", "13,200", "18,400", "4,149"} <= set(words)


def test_scenarios_side_by_side_keep_their_flags(shared_demo):
    shown = shared_demo.run("show tag-survival --quantity mortality_rate --scenarios").stdout
    assert "programs disagree on poor" in shown
