"""Posteriors of a mortality rate, and Kaplan-Meier curves."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from discards.outputs.report.figures import style
from discards.outputs.report.result import Result

_BANDS = {"95%": (0.025, 0.975, 1.2), "80%": (0.1, 0.9, 5), "60%": (0.2, 0.8, 10)}


def posteriors(scenarios: Mapping[str, Sequence[Result]]) -> Figure:
    """From each scenario's stored quantiles."""
    figure = Figure(figsize=(style.WIDTH, 1.1 + 0.34 * len(scenarios)))
    ax = figure.add_subplot()
    keys: dict[str, Artist] = {}
    for row, quantiles in enumerate(scenarios.values()):
        at = {float(result.dimensions["probability"]): result.value for result in quantiles}
        for name, (low, high, width) in _BANDS.items():
            keys[name] = ax.hlines(row, at[low], at[high], color=style.COLOURS[0], linewidth=width)
        [keys["median"]] = ax.plot(at[0.5], row, "o", color="white", markeredgecolor=style.INK)
    ax.axvline(0, color=style.INK, linewidth=0.6)
    ax.set_yticks(range(len(scenarios)), [style.label(name) for name in scenarios])
    ax.set(ylim=(len(scenarios) - 0.5, -0.5), xlabel="Released fish that die (%)")
    ax.grid(axis="x")
    style.numbered(ax.xaxis, "proportion", 8)
    style.legend(figure, dict(reversed(keys.items())))
    return figure


def kaplan_meier(studies: Mapping[str, Mapping[str, Sequence[Result]]]) -> Figure:
    """Each study's curves by condition, with their points in order of time."""
    figure, axes = style.panels(list(studies))
    looks = style.looks(condition for curves in studies.values() for condition in curves)
    dashes = dict(zip(looks, cycle(["-", "--", "-.", ":"]), strict=False))
    keys: dict[str, Artist] = {}
    for ax, curves in zip(axes, studies.values(), strict=True):
        for condition, curve in curves.items():
            hours = [float(point.dimensions["hours"]) for point in curve]
            colour = looks[condition][0]
            [keys[f"condition {condition}"]] = ax.step(
                [0, *hours],
                [1, *(point.value for point in curve)],
                where="post",
                color=colour,
                linestyle=dashes[condition],
            )
            lower, upper = zip(*(p.limits or (math.nan, math.nan) for p in curve), strict=True)
            ax.fill_between(hours, lower, upper, step="post", color=colour, alpha=0.15, lw=0)
        ax.set(ylim=(0, 1.02), xlabel="Time since release (hours)", ylabel="Alive (%)")
        ax.margins(x=0.01)
        style.numbered(ax.yaxis, "proportion")
    style.legend(figure, keys)
    return figure
