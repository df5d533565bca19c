"""The error of a share of the fish, with trips as the sampling unit."""

import numpy as np

from discards.methods.arrays import Floats


def share_deviations(part: Floats, fish: Floats) -> Floats:
    """How far each trip moves the share. The squares sum to the ratio estimator's variance."""
    residuals = part - fish * part.sum() / fish.sum()
    return np.asarray(residuals / np.sqrt(1 - 1 / len(fish)) / fish.sum())
