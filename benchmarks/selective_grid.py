"""Time the mark-selective surface: 100 harvest rates by 100 release mortalities.

python benchmarks/selective_grid.py
"""

import sys
from dataclasses import replace
from timeit import repeat

from discards.methods.selective import Fishing, surface

POINTS = 100
TARGET_SECONDS = 2.0

# Made-up parameters that leave no term of the model at zero.
_FISHING = Fishing(
    release_mortality=0,
    dropoff=0.35,
    dropoff_mortality=0.08,
    marked_recognition=0.92,
    unmarked_recognition=0.97,
    unmarked_ratio=1.5,
    increment=0,
)


def seconds(increment: float) -> float:
    """The slowest of three runs."""
    fishing = replace(_FISHING, increment=increment)
    return max(repeat(lambda: surface(fishing, POINTS), number=1, repeat=3))


def timings() -> dict[str, float]:
    """A small increment is the hard case: it makes the longest chain of releases."""
    return {f"increment {increment:g}": seconds(increment) for increment in (0, 0.25, 0.001)}


if __name__ == "__main__":
    measured = timings()
    for case, taken in measured.items():
        print(f"{POINTS} x {POINTS} grid, {case}: {taken:.3f} s (target {TARGET_SECONDS:g} s)")
    sys.exit(max(measured.values()) >= TARGET_SECONDS)
