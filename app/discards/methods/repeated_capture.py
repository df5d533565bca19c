"""Mortality per release when some fish are released more than once: Meyer (2007), Appendix 2."""

import math


def adjusted_rate(
    rate: float, probability: float, factor: float, recaptures: int
) -> tuple[float, float]:
    """Deaths over releases, and its slope in ``rate``.

    Each event has ``probability`` times the fish of the one before, dying at ``factor`` times
    its rate, up to 1.
    """
    events = [(probability**event, factor**event) for event in range(recaptures + 1)]
    releases = math.fsum(fish for fish, _ in events)
    deaths = math.fsum(fish * min(rate * rise, 1.0) for fish, rise in events)
    slope = math.fsum(fish * rise for fish, rise in events if rate * rise <= 1)
    return deaths / releases, slope / releases
