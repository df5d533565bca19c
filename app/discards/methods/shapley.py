"""Sharing a change among its causes, whatever their order (Shapley 1953)."""

from collections.abc import Sequence
from math import comb, fsum


def shapley_values(outcomes: Sequence[float]) -> list[float]:
    """Each cause's mean effect over all orders. They sum to the last outcome less the first.

    ``outcomes[mask]`` is the result with those causes applied whose bits are set in ``mask``.
    """
    count = len(outcomes).bit_length() - 1
    return [
        fsum(
            (outcomes[mask | 1 << cause] - outcomes[mask])
            / (count * comb(count - 1, mask.bit_count()))
            for mask in range(len(outcomes))
            if not mask >> cause & 1
        )
        for cause in range(count)
    ]
