"""Kill commands at seeded moments, and check that each leaves a ledger as before or as after.

python benchmarks/kills.py [KILLS]
"""

import logging
import lzma
import multiprocessing
import random
import shutil
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import sqlalchemy as sa

import discards
from discards.store import tables
from discards.store.database import REVISIONS, open_file, schema_revision

FIRST_RELEASE = Path(__file__).parents[1] / "tests" / "releases" / "1.0.0.duckdb.xz"
LEDGER, OLD, COPY = "ledger.duckdb", "old.duckdb", "copy.duckdb"
COMMANDS: dict[str, tuple[Callable[[Path], object], str]] = {
    "load": (
        lambda at: discards.load("survey-estimates", at / "2021.csv", fishery="a", db=at / LEDGER),
        LEDGER,
    ),
    "estimate": (lambda at: discards.estimate(db=at / LEDGER), LEDGER),
    "upgrade": (lambda at: discards.upgrade(db=at / OLD), OLD),
    "restore": (lambda at: discards.restore(at / COPY, db=at / LEDGER), LEDGER),
    "publish": (lambda at: discards.publish(at / COPY, db=at / LEDGER), COPY),
}
"""Each command, given its folder, and the file that it changes."""


def made_up_folder(folder: Path, empty: Path | None = None) -> Path:
    """A small ledger with work waiting for each command, and an older published copy of it."""
    folder.mkdir()
    db = folder / LEDGER
    for year in (2020, 2021):
        rows = f"year,area,sector,harvest,released\n{year},north,boat,500,1000\n"
        (folder / f"{year}.csv").write_text(rows)
    if empty:
        shutil.copy(empty, db)
    else:
        discards.init(db=db)
    discards.add_fishery("a", species="Made-up perch", db=db)
    discards.load("survey-estimates", folder / "2020.csv", fishery="a", add_codes=True, db=db)
    discards.estimate(db=db)
    discards.publish(folder / COPY, db=db)
    discards.assume("mortality_rate", 0.1, fishery="a", source="made-up", db=db)
    return folder


def state(file: Path) -> tuple[Any, ...]:
    counted = (tables.events, tables.loads, tables.assumptions, tables.estimates)
    counts = [sa.select(sa.func.count()).select_from(table).scalar_subquery() for table in counted]
    with open_file(file) as database:
        return schema_revision(database), *database.execute(sa.select(*counts)).one()


def _work(name: str, folder: Path) -> None:
    COMMANDS[name][0](folder)


def kill(name: str, folder: Path, delay: float, *, from_writing: bool) -> bool:
    """Kill a command after a delay, counted from its start or from its last writing's.

    False if it finished first.
    """
    # Forked where that is possible, so that the imports are paid for once.
    context: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    process = context.Process(target=_work, args=(name, folder))
    sign = ".discards-*/*.duckdb" if name in ("restore", "publish") else "*.wal"
    process.start()
    while from_writing and process.is_alive() and not any(folder.glob(sign)):
        time.sleep(0.001)
    process.join(delay)
    process.kill()
    process.join()
    if process.exitcode == 1:
        raise RuntimeError(f"{name} failed by itself")
    return bool(process.exitcode)


def outcome(file: Path, before: tuple[Any, ...], after: tuple[Any, ...]) -> str:
    found = state(file)
    if any(path.suffix == ".duckdb" for path in file.parent.glob(".discards-*/*")):
        return "a copy left behind"
    if found[0] != REVISIONS[-1]:
        discards.upgrade(db=file)
    if discards.verify(db=file).attrs["failed"]:
        return "fails verify"
    said = {before: "as before", after: "as after"}.get(found, "neither")
    return said + ", log set aside" * any(file.parent.glob("*.set-aside-*"))


def run(
    kills: int, scratch: Path, names: Sequence[str] = tuple(COMMANDS), empty: Path | None = None
) -> Counter[tuple[str, str]]:
    """``empty`` is a new ledger to start from, if there is one at hand."""
    chance, outcomes = random.Random(1), Counter[tuple[str, str]]()
    template = made_up_folder(scratch / "template", empty)
    if "upgrade" in names:
        (template / OLD).write_bytes(lzma.decompress(FIRST_RELEASE.read_bytes()))
    for name in names:
        command, changed = COMMANDS[name]
        whole = Path(shutil.copytree(template, scratch / name))
        started = time.perf_counter()
        command(whole)
        seconds = time.perf_counter() - started
        before, after = state(template / changed), state(whole / changed)
        done = 0
        while done < kills // len(names):
            folder = Path(shutil.copytree(template, scratch / f"{name}-{chance.random()}"))
            # A commit is a small part of a command, so half the kills are aimed at it.
            aimed = done % 2 == 0
            reach = 0.05 if aimed and name not in ("restore", "publish") else seconds
            if kill(name, folder, chance.uniform(0, reach), from_writing=aimed):
                outcomes[name, outcome(folder / changed, before, after)] += 1
                done += 1
            else:
                seconds *= 0.9
    return outcomes


if __name__ == "__main__":
    logging.getLogger("discards").addHandler(logging.NullHandler())
    with TemporaryDirectory() as scratch:
        found = run(int(sys.argv[1]) if sys.argv[1:] else 100, Path(scratch))
    for (name, what), times in sorted(found.items()):
        print(f"{name:10}{what:28}{times:4}")
    sys.exit(any(not what.startswith("as ") for _, what in found))
