"""Catch and discard blocks, read back as Stock Synthesis reads: numbers up to a #."""

import math

import pytest

from discards.outputs import stock_synthesis
from discards.store.result_table import Table

TONNES_IN_A_POUND = 0.00045359237


def blocks(ledger, folder, options=""):
    file = folder / "data.ss"
    said = ledger.run(f"export {options} --output", file).stderr
    text = file.read_text(encoding="utf-8")
    lines = [[float(n) for n in line.partition("#")[0].split()] for line in text.splitlines()]
    lines = [line for line in lines if line]
    end = lines.index([-9999, 0, 0, 0, 0])
    return lines[:end], lines[end + 1 :], text, said


def test_halibut_is_in_tonnes_and_thousands_with_the_errors_each_block_takes(shared_demo, tmp_path):
    catch, discards, text, _ = blocks(shared_demo, tmp_path, "--fishery alaska-halibut --year 1996")
    # Meyer (2007), Tables 3 and 8: 41,203 released (SE 2,917) × 0.06 × 22.1 lb × 0.35.
    tonnes = 41203 * 0.06 * 22.1 * 0.35 * TONNES_IN_A_POUND
    log_se = math.sqrt(math.log(1 + (2917 / 41203) ** 2))
    assert "# 1 = 2C charter" in text
    assert catch[0] == pytest.approx([1996, 1, 1, tonnes, log_se])
    assert discards[:2] == [[4], [1, 3, -1]]
    assert discards[5] == pytest.approx([1996, 7, 1, 41.203, 2.917])
    assert discards[-1] == [-9999, 0, 0, 0, 0]
    assert (len(catch), len(discards)) == (4, 1 + 4 + 4 + 1)


def test_a_discard_with_no_error_is_kept_out_of_the_likelihood(shared_perch, tmp_path):
    catch, discards, text, _ = blocks(shared_perch, tmp_path, "--year 2020")
    assert "Catch units: 2, thousands" in text
    assert catch[0] == pytest.approx([2020, 1, 1, 0.1, 0.01])
    assert [line[2:4] for line in discards[5:-1]] == [[-1, 1], [-2, 0.2], [-3, 3], [-4, 0.4]]


def test_an_unknown_catch_is_a_comment_and_a_warning(shared_crab, tmp_path):
    catch, _, text, said = blocks(shared_crab, tmp_path, "--year 2011")
    assert [line[:3] for line in catch] == [[2011, 1, 1]]
    assert "# 2011, fleet 2: not estimated" in text
    assert "reads a missing catch as zero" in said


def test_a_warning_that_holds_for_one_block_names_it():
    row = {"year": 2030, "fleet": "all", "fishery": "c", "species": None, "flags": None}
    row |= {"value": 1, "se": 1, "cv": 1, "unit": "fish", "quantity": "dead_count"}

    def table_of(quantity):
        table = Table.of(list(row), [row])
        table.messages = [
            "c: of both.",
            "c: of discards." if quantity else "Warning: c: of deaths.",
        ]
        return table

    assert stock_synthesis.blocks(table_of, None)[1].messages == [
        "c: of both.",
        "Warning: In the catch block, c: of deaths.",
        "In the discard block, c: of discards.",
    ]


def test_weights_of_discards_take_the_catch_s_units(shared_bay, tmp_path):
    options = "--fishery trawl --species skate --year 2030"
    catch, discards, _, _ = blocks(shared_bay, tmp_path, options)
    assert [line[3] for line in catch] == pytest.approx([0.03, 0.15])
    assert discards[1] == [1, 1, -1]
    assert [line[3] for line in discards[3:5]] == pytest.approx([0.06, 0.3])


def test_two_stocks_are_never_put_in_one_file(shared_demo, shared_bay, tmp_path):
    command = "export {} --output"
    file = tmp_path / "data.ss"
    assert "Choose one with --fishery" in shared_demo.refused(command.format(""), file)
    assert "Choose one with --species" in shared_bay.refused(command.format("--fishery bay"), file)
    assert "Only the assessment" in shared_bay.refused(command.format("--table notes"), file)
    assert not file.exists()
