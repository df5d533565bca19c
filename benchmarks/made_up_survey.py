"""Loading and expanding a weighted survey for every species, and the same totals in R's survey.

The records are made up, in the columns of MRIP's public catch files and of the size of two waves.
"""

import csv
from pathlib import Path

import numpy as np

WAVES, STRATA_A_WAVE, RECORDS_A_PSU, SPECIES = 2, 220, 13, 280
STATES = (1, 9, 10, 12, 13, 24, 25, 28, 33, 34, 36, 37, 44, 45, 51)
MODES = (3, 4, 5, 7)
COLUMNS = "common psu_id YEAR ST MODE_FX AREA_X WAVE RELEASE month wp_catch landing var_id"


def write_waves(folder: Path) -> list[Path]:
    """A quarter of the records are trips with no catch, and a few species make up most others."""
    random, files = np.random.default_rng(2018), []
    commonness = 1 / np.arange(1, SPECIES + 1)
    names = ["", *(f"MADE-UP FISH {number}" for number in range(SPECIES))]
    chances = [0.25, *(0.75 * commonness / commonness.sum())]
    for wave in range(1, WAVES + 1):
        rows = []
        for stratum in (f"{wave}-{number}" for number in range(STRATA_A_WAVE)):
            state, mode = random.choice(STATES), random.choice(MODES)
            for psu in (f"{stratum}-{number}" for number in range(random.integers(2, 7))):
                weight = round(random.lognormal(7, 1), 4)
                for name in random.choice(names, random.integers(1, 2 * RECORDS_A_PSU), p=chances):
                    released, kept = random.poisson((2, 1)) if name else (0, 0)
                    where = (2101, state, mode, random.integers(1, 6), wave)
                    rows.append((name, psu, *where, released, 2 * wave, weight, kept, stratum))
        files.append(folder / f"catch_2101{wave}.csv")
        with files[-1].open("w", newline="") as file:
            csv.writer(file).writerows([COLUMNS.split(), *rows])
    return files


def discards_commands(files: list[Path], fishery: str) -> list[list[str]]:
    """The commands to time, in a ledger that has the mixed fishery and nothing else."""
    load = ["load", "survey-samples", *map(str, files), "--fishery", fishery]
    return [load, ["estimate", "survey-expansion"]]


def r_script(files: list[Path]) -> str:
    """Releases and harvest of every species with their errors, by the package's own domains."""
    listed = ", ".join(f'"{file.as_posix()}"' for file in files)
    return f"""
    suppressMessages(library(survey))
    options(survey.lonely.psu = "certainty")
    records <- do.call(rbind, lapply(c({listed}), read.csv))
    design <- svydesign(
      ids = ~psu_id, strata = ~var_id, weights = ~wp_catch, nest = TRUE, data = records)
    write.csv(svyby(~RELEASE + landing, ~common, design, svytotal), stdout())
    """
