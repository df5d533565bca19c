"""Which made-up rows count, where some are totals of others."""

import random
from itertools import product

import pytest

from discards.estimators.wholes import MAY_COUNT_TWICE, ROWS_OVERLAP, TAKEN_AS_TOTAL, settle

PARENTS = {"a5": "sound", "a6": "sound", "cove": "a5"}


def enclosing(area):
    return [area, *enclosing(PARENTS[area])] if area in PARENTS else [area]


def rows_of(columns, lines):
    def cell(text):
        return None if text == "-" else float(text) if text[0].isdigit() else text

    return [
        dict(zip(columns.split(), map(cell, line.split()), strict=True))
        for line in lines.split(";")
    ]


def survey(lines):
    rows = rows_of("area sector released", lines) if isinstance(lines, str) else lines
    nesting = {"area": enclosing}
    return settle(rows, ["released"], wholes=["area", "sector"], nesting=nesting, finer=["sector"])


def encounters(lines):
    rows = rows_of("area date size retained released", lines)
    return settle(
        rows,
        ["retained", "released"],
        wholes=["area"],
        details=["date", "size"],
        nesting={"area": enclosing},
    )


def counted(settled):
    return [row["released"] for row in settled.counted]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("sound c 1003; a5 c 600; a6 c 400", [1003]),
        ("sound c 997; a5 c 600; a6 c 400", [997]),
        ("sound c 1000; cove c 600", [1000]),
        ("- c 1000; sound c 600; n c 400; a5 c 100", [1000]),
        ("n - 100000; n c 30000", [100000]),
        ("n - 1001; n c 300; n p 700", [300, 700]),
        ("n - 5; n c 3; n p 3", [3, 3]),
        ("n - 1000; n c 300; n p -", [1000]),
        ("n - -; n c 300; n p 700", [300, 700]),
        ("sound c -; a5 c 600; a6 c 400", [600, 400]),
        ("n - 100; s c 30; s p 40", [100, 30, 40]),
        ("n - 600; s - 400; - c 300; - p 700", [300, 700]),
        ("- - 1000; n - 600; s - 400; - c 300", [1000]),
        ("n - 600; n c 100; s c 200; - c 300", [600, 200]),
    ],
)
def test_a_stated_whole_or_its_parts_count_and_never_both(lines, expected):
    settled = survey(lines)
    assert counted(settled) == expected
    assert len(settled.counted) + len(settled.spare) == len(lines.split(";"))
    assert not settled.doubts
    assert not settled.conflicts


def test_a_spare_row_names_the_whole_that_holds_it():
    spare = survey("sound c 1000; a5 c 600; n - 10; n c 10").spare
    assert [(row["area"], whole and whole["area"]) for row, whole in spare] == [
        ("a5", "sound"),
        ("n", None),
    ]


@pytest.mark.parametrize("whole", ["sound c 400", "sound c 49000", "sound - 400"])
def test_a_whole_under_its_parts_gives_no_figure_and_spares_other_areas(whole):
    settled = survey(f"a5 c 20000; a6 c 30000; {whole}; n c 7")
    assert counted(settled) == [7]
    [conflict] = settled.conflicts
    assert len(conflict.rows) == 3
    assert "the rows within it have 50,000 released" in conflict.message


def test_a_small_whole_is_not_hidden_by_a_total_that_repeats_it():
    settled = survey("a5 c 20000; sound c 400; - c 400")
    assert (counted(settled), len(settled.conflicts)) == ([], 1)


def test_rows_that_overlap_in_part_are_flagged():
    settled = survey("n - 600; s - 400; - c 300")
    assert (counted(settled), settled.flags) == ([600, 400], [ROWS_OVERLAP])


@pytest.mark.parametrize(
    ("lines", "expected", "flags"),
    [
        ("a d1 - 10 100; a d2 - 12 150; a - - 22 251", [100, 150], [TAKEN_AS_TOTAL]),
        ("a d1 - 10 100; a d2 - 12 150; a - - 22 250; a - - 1 7", [100, 150, 7], [TAKEN_AS_TOTAL]),
        ("a - big 10 100; a - wee 0 150; a - - 10 250", [100, 150], [TAKEN_AS_TOTAL]),
        ("a d1 - 10 100; a d2 - 12 150; a - - 2 25", [100, 150, 25], []),
        ("a d1 - 10 100; a d2 - 12 150; a - - 38 491", [100, 150, 491], [MAY_COUNT_TWICE]),
        ("a d1 - 0 1; a d2 - 0 2; a - - 0 3", [1, 2, 3], [MAY_COUNT_TWICE]),
        ("a d1 - 0 100; a d2 - 0 200; a - - 0 300", [100, 200], [TAKEN_AS_TOTAL]),
        ("a d1 - - 100; a d2 - - 200; a - - - 300", [100, 200], [TAKEN_AS_TOTAL]),
        ("a d1 - 0 137; a d2 - 0 163; a - - 0 300", [137, 163], [TAKEN_AS_TOTAL]),
        ("a d1 - 40 100; a d2 - 30 200; a - - 70 300", [100, 200], [TAKEN_AS_TOTAL]),
        ("sound - - 22 250; a5 d1 - 10 100", [250], []),
        ("sound d1 big 22 250; a5 - - 10 100", [250], []),
        ("a5 - big 1000 5000; a6 - big 1000 5000; sound - wee 0 40", [5000, 5000, 40], []),
        ("a5 - big 0 5000; sound - wee 0 9000", [5000, 9000], []),
    ],
)
def test_a_blank_that_may_mean_not_recorded_is_judged_by_the_figures(lines, expected, flags):
    settled = encounters(lines)
    assert (counted(settled), settled.flags, settled.conflicts) == (expected, flags, [])


def test_a_tally_gives_way_to_its_records_but_a_record_never_does():
    def landed(first_is_tally):
        rows = [{"vessel": None, "pots": 300, "crab": 3000, "is_tally": first_is_tally}]
        rows += [{"vessel": v, "pots": 100, "crab": 1000, "is_tally": False} for v in "abc"]
        settled = settle(rows, ["pots", "crab"], details=["vessel"])
        return sum(row["crab"] for row in settled.counted)

    assert (landed(True), landed(False)) == (3000, 6000)


@pytest.mark.parametrize("seed", range(40))
def test_any_true_totals_leave_the_sum_as_it_was(seed):
    draw = random.Random(seed)
    cells = draw.sample(list(product(["cove", "a6", "n", "s"], "cpx")), draw.randint(2, 9))
    leaves = [{"area": a, "sector": s, "released": draw.randint(500, 9000)} for a, s in cells]
    totals = []
    for area, sector in product([None, "sound", "a5", "n"], [None, "c", "p"]):
        inside = [
            row["released"]
            for row in leaves
            if area in (None, *enclosing(row["area"])) and sector in (None, row["sector"])
        ]
        if inside and (area, sector) not in cells and draw.random() < 0.5:
            totals.append({"area": area, "sector": sector, "released": sum(inside)})
    settled = survey(draw.sample(leaves + totals, len(leaves + totals)))
    assert sum(counted(settled)) == sum(row["released"] for row in leaves)
    assert not settled.doubts


def test_a_whole_is_not_displaced_by_a_part_that_looks_like_other_rows():
    lines = "n c - 700; n p - 500; s - rod 900; s - net 400; s c rod 300; - c rod 600; w c rod 50"
    rows = rows_of("area sector gear released", lines)
    settled = settle(rows, ["released"], wholes=["area", "sector", "gear"], finer=["sector"])
    assert counted(settled) == [700, 500, 900, 400, 50]
