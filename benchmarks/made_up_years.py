"""How the report and the export grow with the years of a made-up crab fishery.

python benchmarks/growth.py
"""

import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import discards

YEARS = 10
FIRST_YEAR = 2101
VESSELS, OBSERVED_VESSELS = 8, 4
SEED = 1


def growth(folder: Path, runs: int = 3) -> list[tuple[str, float, float, str]]:
    """Each case, its figure with ten times the years and with ``YEARS``, and the unit."""
    few, many = (_measured(_ledger(folder, years), runs) for years in (YEARS, 10 * YEARS))
    return [(case, many[case, unit], few[case, unit], unit) for case, unit in few]


def _measured(db: Path, runs: int) -> dict[tuple[str, str], float]:
    page, table = db.with_suffix(".html"), db.with_suffix(".csv")
    return {
        ("`report`", "s"): _seconds(db, "report", page, runs),
        ("The report's page", "MB"): page.stat().st_size / 1e6,
        ("`export`", "s"): _seconds(db, "export", table, runs),
    }


def _seconds(db: Path, command: str, output: Path, runs: int) -> float:
    """As a whole process."""
    words = [sys.executable, "-m", "discards", "--db", str(db), command, "--output", str(output)]
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(words, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return median(times)


def _ledger(folder: Path, years: int) -> Path:
    """Every second year has no observers, and is predicted from all those that have.

    That is the hard case: ten times the years store about forty times the estimates.
    """
    db = folder / f"growth-{years}.duckdb"
    if db.exists():
        return db
    draw = random.Random(SEED).randint
    pots = ["year,vessel,trip,pot,sublegal,legal_retained,legal_discarded,discarded_lb,retained_lb"]
    tickets = ["year,vessel,trip,pot_lifts,retained,retained_lb"]
    for year in range(FIRST_YEAR, FIRST_YEAR + years):
        for vessel in range(VESSELS):
            landed = draw(1000, 2000)
            tickets.append(f"{year},V{vessel},1,{draw(90, 110)},{landed},{3 * landed}")
            for pot in range(5 * (vessel < OBSERVED_VESSELS and year % 2)):
                small, kept = draw(5, 15), draw(10, 20)
                pots.append(f"{year},V{vessel},1,{pot},{small},{kept},1,{small + 3},{3 * kept}")
    discards.init(db=db)
    discards.add_fishery("made-up", species="Made-up crab", db=db)
    for kind, lines in (("pot-lifts", pots), ("fish-tickets", tickets)):
        file = folder / f"growth-{years}-{kind}.csv"
        file.write_text("\n".join(lines), encoding="utf-8")
        discards.load(kind, file, fishery="made-up", db=db)
    discards.assume("handling_mortality", 0.2, fishery="made-up", source="made up", db=db)
    discards.estimate(db=db)
    return db


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        for case, many, few, unit in growth(Path(scratch)):
            sys.stdout.write(
                f"{case}: {many:.2f} {unit} against {few:.2f}, {many / few:.1f} times\n"
            )
