"""Sharing a change among its causes, whatever their order (Shapley 1953)."""

from collections.abc import Sequence
from math import fsum


def shapley_values(outcomes: Sequence[float | None]) -> list[float] | None:
    """Each cause's mean effect over all orders. They sum to the last outcome less the first.

    ``outcomes[mask]`` is the result with those causes applied whose bits are set in ``mask``.
    An order that passes through a mixture with no result is left out; None if all do.
    """
    count = len(outcomes).bit_length() - 1
    steps = [
        (cause, mask, mask | 1 << cause, after - before)
        for mask, before in enumerate(outcomes)
        for cause in range(count)
        if not mask >> cause & 1
        if before is not None and (after := outcomes[mask | 1 << cause]) is not None
    ]
    ways_to, ways_on = [0] * len(outcomes), [0] * len(outcomes)
    ways_to[0] = ways_on[-1] = 1
    for _, start, end, _ in steps:
        ways_to[end] += ways_to[start]
    for _, start, end, _ in reversed(steps):
        ways_on[start] += ways_on[end]
    if not ways_to[-1]:
        return None
    return [
        fsum(ways_to[a] * ways_on[b] * effect for at, a, b, effect in steps if at == cause)
        / ways_to[-1]
        for cause in range(count)
    ]
