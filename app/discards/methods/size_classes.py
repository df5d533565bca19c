"""Sorting measured crab into size classes."""

import numpy as np

from discards.methods.arrays import Floats


def class_totals(sizes: Floats, amounts: Floats, lower_bounds: Floats) -> tuple[Floats, float]:
    """The amount in each class, and the amount below the first. The last class is open above."""
    places = np.searchsorted(lower_bounds, sizes, side="right")
    totals = np.bincount(places, amounts, minlength=len(lower_bounds) + 1).astype(float)
    return totals[1:], float(totals[0])
