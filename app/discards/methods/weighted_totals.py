"""Totals from a stratified sample of clusters, with the variance for sampling with replacement.

With z a PSU's weighted sum, Var = sum over strata of n / (n - 1) * sum (z - mean z)^2.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from discards.methods.arrays import Floats, Indices


class Total(NamedTuple):
    value: float
    strata: list[tuple[int, Floats, float]]
    """Those with any of the total: each one's PSUs' deviations, and the sum of their squares."""
    psus_with_any: int
    has_lonely_psu: bool


def weighted_totals(
    stratum_sizes: Indices, psus: Indices, groups: Indices, amounts: Floats
) -> dict[int, Total]:
    """The total of each group that has one, from records' PSUs and weighted amounts.

    PSUs are numbered stratum by stratum. Those with no record here count as zeros.
    """
    firsts = np.cumsum(stratum_sizes) - stratum_sizes
    everyone, has_any = int(stratum_sizes.sum()), amounts != 0
    cells, cell_of = np.unique(groups[has_any] * everyone + psus[has_any], return_inverse=True)
    if not len(cells):
        return {}
    sums = np.bincount(cell_of, amounts[has_any])
    group, psu = np.divmod(cells, everyone)
    stratum = np.searchsorted(firsts, psu, side="right") - 1

    # A block holds all the PSUs of one stratum, for one group.
    blocks, block_of = np.unique(group * len(firsts) + stratum, return_inverse=True)
    block_group, block_stratum = np.divmod(blocks, len(firsts))
    sizes, block_sums = stratum_sizes[block_stratum], np.bincount(block_of, sums)
    starts = np.cumsum(sizes) - sizes
    deviations = np.repeat(-block_sums / sizes, sizes)
    deviations[starts[block_of] + psu - firsts[stratum]] += sums
    deviations *= np.repeat(np.sqrt(sizes / np.maximum(sizes - 1, 1)), sizes)

    variances = np.add.reduceat(deviations * deviations, starts).tolist()
    by_block = np.split(deviations.astype("<f8", copy=False), starts[1:])
    strata = list(zip(block_stratum.tolist(), by_block, variances, strict=True))
    found, first_blocks = np.unique(block_group, return_index=True)
    figures = zip(
        np.add.reduceat(block_sums, first_blocks).tolist(),
        [strata[first:end] for first, end in pairwise([*first_blocks.tolist(), len(strata)])],
        np.add.reduceat(np.bincount(block_of), first_blocks).tolist(),
        (np.minimum.reduceat(sizes, first_blocks) == 1).tolist(),
        strict=True,
    )
    return {at: Total(*own) for at, own in zip(found.tolist(), figures, strict=True)}
