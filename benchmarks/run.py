"""Time each case beside its baseline, as whole processes, and print medians and ratios.

python benchmarks/run.py [--runs N] [GROUP ...]

Exits 1 if a target is missed. Peak memory is measured only where the system reports it.
"""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import made_up_survey as survey
from fleet_baselines import BARE_QUERY, R_SURVEY

HERE = Path(__file__).resolve().parent
MILLION = 1_000_000
FISHERY = ("--fishery", "made-up")


class Row(NamedTuple):
    case: str
    measured: float
    baseline: str
    reference: float
    most: float | None
    """The target, if there is one: the highest ratio of measured to reference."""
    unit: str = "s"


@dataclass
class Process:
    words: Sequence[str]
    prepare: Callable[[], object] = lambda: None
    peak_gb: float = 0
    then: "Process | None" = None
    """One that is run, and timed, after this."""

    def seconds(self) -> float:
        self.prepare()
        start = time.perf_counter()
        child = subprocess.Popen(self.words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        assert child.stderr is not None
        said = child.stderr.read()
        if sys.platform == "linux":
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            self.peak_gb = max(self.peak_gb, usage.ru_maxrss * 1024 / 1e9)
        if child.wait():
            sys.exit(f"{' '.join(self.words)} failed:\n{said.decode()}")
        return time.perf_counter() - start + (self.then.seconds() if self.then else 0)


def python(code: str) -> Process:
    return Process([sys.executable, "-c", code])


def in_folder(code: str) -> Process:
    """Data are made in a process of their own: a child's peak memory starts from its parent's."""
    return python(f"import sys; sys.path.append({str(HERE)!r})\n{code}")


def tool(name: str, *words: str) -> Process:
    return Process([shutil.which(name, path=Path(sys.executable).parent) or name, *words])


def discards(database: str, *words: str, start_from: str | None = None) -> Process:
    process = tool("discards", "--db", database, *words)
    if start_from is not None:
        process.prepare = lambda: shutil.copyfile(start_from, database)
    return process


def from_nothing(process: Process, database: str) -> Process:
    process.prepare = lambda: Path(database).unlink(missing_ok=True)
    return process


class Benchmarks:
    """Each public method is a group of cases. Files are made in the working folder."""

    IMPORT = python("import duckdb_engine")

    def __init__(self, runs: int) -> None:
        self.runs = runs

    def commands(self) -> Iterator[Row]:
        click = python("import click")
        yield self._beside(
            "`discards --help`", tool("discards", "--help"), "import click", click, 2
        )
        demo = from_nothing(discards("new.duckdb", "demo"), "new.duckdb")
        yield self._beside_import("`demo` from nothing", demo, 15)
        for name, words in self._reads(self._demo).items():
            yield self._beside_import(f"`{name}` on the demo", discards(self._demo, *words), 1.75)
        for name in ("status", "estimate"):
            yield self._beside_import(f"`{name}`, idle, on the demo", discards(self._demo, name), 3)

    def versions(self) -> Iterator[Row]:
        shutil.copyfile(self._demo, "versions.duckdb")
        python(
            "import discards\n"
            "at = dict(fishery='alaska-halibut', db='versions.duckdb')\n"
            "while (stored := len(discards.sql('FROM versions', db=at['db']))) < 1000:\n"
            "    discards.assume('mortality_rate', stored / 1e4, area='2C', sector='charter',"
            " years='1995-2006', source='made up', **at)\n"
            "    discards.estimate(**at)"
        ).seconds()
        many, few = self._reads("versions.duckdb"), self._reads(self._demo)
        for name in ("show", "explain"):
            ours, theirs = (
                discards("versions.duckdb", *many[name]),
                discards(self._demo, *few[name]),
            )
            yield self._beside(f"`{name}` after 1,000 versions", ours, "on the demo", theirs, 1.5)

    def million(self) -> Iterator[Row]:
        load = self._load(1)
        bare = python(
            "import sqlalchemy as sa\n"
            "engine = sa.create_engine('duckdb:///bare.duckdb', poolclass=sa.NullPool)\n"
            "with engine.begin() as connection:\n"
            "    connection.exec_driver_sql(\"CREATE TABLE pots AS FROM read_csv('pots-1.csv')\")"
        )
        case = "Load 1 million pot lifts"
        yield self._beside(
            case, load, "`read_csv` through SQLAlchemy", from_nothing(bare, "bare.duckdb"), 3
        )
        validate = tool("frictionless", "validate", "pots-1.csv")
        yield self._beside(case, load, "`frictionless validate`", validate, None)
        shutil.copyfile("loaded-1.duckdb", "ready.duckdb")
        self._add_tickets("ready.duckdb", 1)
        estimate = discards("estimated.duckdb", "estimate", start_from="ready.duckdb")
        yield self._beside("Ten crab methods on them", estimate, "their load", load, 1)
        complete = "SELECT count(DISTINCT method) FROM current_estimates WHERE lower IS NOT NULL"
        if (
            self._value("estimated.duckdb", f"{complete} AND estimator = 'observer-expansion'")
            != 10
        ):
            sys.exit("The made-up data did not give all ten methods with intervals.")

    def ten_million(self) -> Iterator[Row]:
        load = self._load(10)
        yield self._beside("Load 10 million", load, "1 million", self._load(1), 11)
        if load.peak_gb:
            yield Row("Its peak memory", load.peak_gb, "limit", 2, 1, "GB")
        self._add_tickets("loaded-10.duckdb", 10)
        discards("loaded-10.duckdb", "estimate").seconds()
        for name in ("status", "estimate"):
            idle = discards("loaded-10.duckdb", name)
            yield self._beside_import(f"`{name}`, idle, on 10 million", idle, 3)

    def fleet(self) -> Iterator[Row]:
        in_folder("from made_up_fleet import *\nwrite_fleet(Path(), 1, 10, 100)").seconds()
        tenth, estimate = self._fleet_estimate(10), self._fleet_estimate(100)
        bare = python(
            "import duckdb\n"
            f"duckdb.connect('bare-100.duckdb', read_only=True).execute({BARE_QUERY!r}).fetchall()"
        )
        case = "`estimate`, fleet of 100 species"
        yield self._beside(case, estimate, "bare DuckDB query", bare, 20)
        if estimate.peak_gb:
            yield Row("Its peak memory", estimate.peak_gb, "limit", 2, 1, "GB")
        yield self._beside(case, estimate, "10 species", tenth, 11)
        if shutil.which("Rscript"):
            r = Process(["Rscript", "-e", R_SURVEY]).seconds()
            yield Row(case, estimate.seconds(), "R's `survey` on one species", r, None)
        on_demo = discards(self._demo, *self._reads(self._demo)["explain"])
        for name, is_total in {"a stratum": "NOT is_total", "a species' total": "is_total"}.items():
            query = f"SELECT max(estimate_id) FROM estimates WHERE {is_total}"
            explain = discards(
                "fleet-100.duckdb", "explain", str(self._value("fleet-100.duckdb", query))
            )
            yield self._beside(f"`explain` of {name} there", explain, "on the demo", on_demo, 1.5)

    def survey(self) -> Iterator[Row]:
        files = survey.write_waves(Path())
        discards("mixed.duckdb", "init").seconds()
        discards("mixed.duckdb", "fishery", "add", "made-up", "--mixed").seconds()
        load, estimate = survey.discards_commands(files, "made-up")
        ours = discards("survey.duckdb", *load, start_from="mixed.duckdb")
        ours.then = discards("survey.duckdb", *estimate)
        if shutil.which("Rscript"):
            r = Process(["Rscript", "-e", survey.r_script(files)])
            yield self._beside("Load and estimate survey records", ours, "R's `survey`", r, 1)

    def growth(self) -> Iterator[Row]:
        for years in (10, 100):
            ledger = f"Path('{years}.duckdb'), {years}"
            in_folder(f"from made_up_years import *\nwrite_ledger({ledger})").seconds()
        for command, form in {"report": "html", "export": "csv"}.items():
            many, few = (
                discards(f"{years}.duckdb", command, "--output", f"{years}.{form}")
                for years in (100, 10)
            )
            yield self._beside(f"`{command}`, 100 crab years", many, "10 years", few, 12)
        large, small = (Path(f"{years}.html").stat().st_size / 1e6 for years in (100, 10))
        yield Row("The report's page, 100 crab years", large, "10 years", small, 12, "MB")

    def grid(self) -> Iterator[Row]:
        for increment in ("0", "0.25", "0.001"):
            words = ("--fishery", "pacific-chinook", "--points", "100", "--format", "csv")
            grid = discards(self._demo, "selective-grid", *words, "--set", f"increment={increment}")
            seconds = median(grid.seconds() for _ in range(self.runs))
            yield Row(f"100 × 100 grid, increment {increment}", seconds, "limit", 2, 1)

    def _beside(
        self, case: str, ours: Process, name: str, theirs: Process, most: float | None
    ) -> Row:
        """Turn about, so that a busy moment slows both. Quick cases are run more often."""
        pairs = [(ours.seconds(), theirs.seconds())]
        runs = self.runs * (3 if sum(pairs[0]) < 2 else 1)
        pairs += [(ours.seconds(), theirs.seconds()) for _ in range(runs - 1)]
        measured, reference = map(median, zip(*pairs, strict=True))
        return Row(case, measured, name, reference, most)

    def _beside_import(self, case: str, ours: Process, most: float) -> Row:
        return self._beside(case, ours, "import duckdb_engine", self.IMPORT, most)

    @cached_property
    def _demo(self) -> str:
        discards("demo.duckdb", "demo").seconds()
        return "demo.duckdb"

    def _reads(self, database: str) -> dict[str, list[str]]:
        estimate_id = self._value(
            database,
            "SELECT estimate_id FROM current_estimates WHERE year = 2006 AND area = '2C' "
            "AND sector = 'charter' AND quantity = 'dead_weight'",
        )
        return {
            "sql": ["sql", "SELECT * FROM annual_discards"],
            "show": ["show"],
            "explain": ["explain", str(estimate_id)],
        }

    def _value(self, database: str, query: str) -> object:
        words = discards(database, "sql", query, "--format", "json").words
        [row] = json.loads(subprocess.check_output(words))
        return next(iter(row.values()))

    def _load(self, years: int) -> Process:
        if not Path("empty.duckdb").exists():
            discards("empty.duckdb", "init").seconds()
            discards("empty.duckdb", "fishery", "add", "made-up", "--species", "None").seconds()
        pots = f"pots-{years}.csv"
        if not Path(pots).exists():
            in_folder(
                "from made_up_pots import *\n"
                f"write_seasons(Path({pots!r}), Path('tickets-{years}.csv'), {years}, {MILLION})"
            ).seconds()
        words = ("load", "pot-lifts", pots, *FISHERY, "--add-codes")
        return discards(f"loaded-{years}.duckdb", *words, start_from="empty.duckdb")

    def _fleet_estimate(self, species: int) -> Process:
        loaded = f"fleet-{species}-loaded.duckdb"
        files = {"hauls": "hauls", "fleet-trips": "fleet", "catches": f"catches-{species}"}
        assumed = {"strata": "area,sector", "mortality_rate": "0.3"}
        for words in [
            ["init"],
            ["fishery", "add", "made-up", "--mixed", "--weight-unit", "kg"],
            *(["load", k, f"{name}.csv", *FISHERY, "--add-codes"] for k, name in files.items()),
            *(["assume", *pair, *FISHERY, "--source", "made up"] for pair in assumed.items()),
        ]:
            discards(loaded, *words).seconds()
        return discards(f"fleet-{species}.duckdb", "estimate", start_from=loaded)

    def _add_tickets(self, database: str, years: int) -> None:
        discards(database, "load", "fish-tickets", f"tickets-{years}.csv", *FISHERY).seconds()
        rate = ("handling_mortality", "0.2", "--source", "made up")
        discards(database, "assume", *rate, *FISHERY).seconds()


def main() -> int:
    groups = [
        name for name, member in vars(Benchmarks).items() if callable(member) and name[0] != "_"
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(groups)}")
    parser.add_argument("--runs", type=int, default=5, help="runs of each slow case")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(groups):
        parser.error(f"no such group: {', '.join(unknown)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Case | Median | Baseline | Ratio | At most | Met |\n|---|---|---|---|---|---|")
    missed = False
    # An installed package is compiled once, not at every start.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with TemporaryDirectory() as folder, chdir(folder):
        benchmarks = Benchmarks(arguments.runs)
        for group in arguments.groups or groups:
            for row in getattr(benchmarks, group)():
                ratio = row.measured / row.reference
                is_missed = row.most is not None and ratio > row.most
                missed |= is_missed
                target = f"{row.most:g} | {'no' if is_missed else 'yes'}" if row.most else " | "
                print(
                    f"| {row.case} | {row.measured:.2f} {row.unit} | {row.baseline}, "
                    f"{row.reference:.2f} {row.unit} | {ratio:.2f} | {target} |",
                    flush=True,
                )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
