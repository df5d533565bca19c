"""Resampling the mix of hook types in interviewed trips: Meyer (2007), equations 2-4."""

import numpy as np

from discards.methods.arrays import Floats


def resampled_releases(trips: Floats, draws: int, random: np.random.Generator) -> Floats:
    """Releases by hook type in each resample of the trips, which are the rows of ``trips``."""
    # Trips with the same counts are interchangeable, so only how often each comes up is drawn.
    distinct, repeats = np.unique(trips, axis=0, return_counts=True)
    drawn = random.multinomial(len(trips), repeats / len(trips), size=draws)
    return np.asarray(drawn @ distinct, dtype=float)


def shares_of_first(releases: Floats) -> Floats:
    """The first hook type's share of the releases, in each resample that has any."""
    fish = releases.sum(axis=1)
    return np.asarray(releases[fish > 0, 0] / fish[fish > 0])
