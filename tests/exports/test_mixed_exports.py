"""Exports and queries of mixed fisheries. made_up_bay.py has the data."""

import math

import pytest

TRAWL = "--table assessment --fishery trawl"


def values(rows):
    return {(r["species"], r["fleet"]): float(r["value"]) if r["value"] else None for r in rows}


def test_each_species_has_its_rows_in_the_fishery_s_unit(shared_bay, exported):
    rows, said = exported(shared_bay, "--table assessment --fishery bay --year 2031")
    assert values(rows) == pytest.approx(
        {
            ("black", "north boat"): 900 * 0.1 * 2,
            ("black", "south boat"): 1100 * 0.1 * 2,
            ("yelloweye", "north boat"): 51 * 0.1 * 2,
        }
    )
    assert {(row["unit"], row["is_complete"]) for row in rows} == {("kg", "True")}
    assert "add within one only" in said


def test_a_species_can_be_exported_alone(shared_bay, exported):
    rows, _ = exported(shared_bay, "--fishery bay --species YELLOWEYE")
    assert {row["species"] for row in rows} == {"yelloweye"}


def test_a_fleet_adds_its_further_strata_with_their_errors(shared_bay, exported):
    rows, _ = exported(shared_bay, f"{TRAWL} --year 2030 --quantity discard_weight")
    # Two depths of 20 trips, at 1.5 kg a trip; 7.5 kg for skate in the west.
    assert values(rows) == pytest.approx(
        {
            ("dogfish", "east"): 60,
            ("dogfish", "west"): 60,
            ("skate", "east"): 60,
            ("skate", "west"): 300,
        }
    )
    # Each depth's variance is 20² × (1 − 2/20) × 0.5 ÷ 2 = 90.
    assert float(rows[0]["cv"]) == pytest.approx(math.sqrt(2 * 90) / 60)


def test_the_discard_fraction_is_the_fleet_s_own_and_no_sum(shared_bay, exported):
    rows, _ = exported(
        shared_bay, f"{TRAWL} --year 2030 --species skate --quantity discard_fraction"
    )
    expected = {("skate", "east"): 1.5 / 7.5, ("skate", "west"): 7.5 / 13.5}
    assert values(rows) == pytest.approx(expected)


def test_a_species_with_no_rate_has_no_dead_weight(shared_bay, exported):
    rows, _ = exported(shared_bay, f"{TRAWL} --year 2030 --species dogfish")
    assert set(values(rows).values()) == {None}


@pytest.mark.parametrize(("quantity", "east"), [("dead_weight", 30), ("discard_weight", 60)])
def test_a_fleet_estimated_in_part_has_no_figure(shared_bay, exported, quantity, east):
    rows, said = exported(shared_bay, f"{TRAWL} --year 2031 --species skate --quantity {quantity}")
    assert values(rows) == {("skate", "east"): pytest.approx(east), ("skate", "west"): None}
    assert rows[1]["left_out"].startswith("estimated only in part")
    assert {row["is_complete"] for row in rows} == {"False"}
    assert "year-incomplete" in rows[0]["flags"]
    assert "trawl 2031: incomplete" in said


def test_discards_by_year_keeps_species_apart_and_an_incomplete_year_blank(shared_bay):
    rows = shared_bay.sql("--query", "discards-by-year")
    found = {(r["species"], r["year"]): (r["dead_weight"], r["is_complete"]) for r in rows}
    assert found["black", 2031] == (pytest.approx(400), True)
    assert found["yelloweye", 2031] == (pytest.approx(10.2), True)
    assert found["skate", 2030] == (pytest.approx(180), True)
    assert found["skate", 2031] == (None, False)
    assert {row["weight_unit"] for row in rows} == {"kg"}


def test_queries_pair_each_species_with_itself(shared_bay, tmp_path):
    ledger = shared_bay.copy_to(tmp_path)
    ledger.run("release first --fishery bay")
    rate = "assume mortality_rate --fishery bay --species yelloweye --years 2031 --source revised"
    ledger.run(f"{rate} 0.2")
    ledger.run(f"{rate} 0.4 --scenario warm")
    ledger.run("estimate --fishery bay --year 2031")
    dead = "--where quantity=dead_count --where area=north --where sector=boat"
    for query, columns, expected in (
        ("changes-since-release", ("reported_dead_count", "current_dead_count"), [5.1, 10.2]),
        (f"revisions {dead}", ("old_value", "new_value"), [5.1, 10.2]),
        (f"scenarios-against-base {dead}", ("base_value", "scenario_value"), [10.2, 20.4]),
    ):
        [row] = ledger.sql("--query", *query.split())
        assert [row[name] for name in columns] == pytest.approx(expected)
        assert row["species"] == "yelloweye"
        assert "exact:mortality_rate" in row["flags"]
