"""Posteriors of a mortality rate, and survival curves."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from discards.methods.arrays import Floats
from discards.methods.survival_mixture import survival
from discards.outputs.report.figures import style
from discards.outputs.report.result import Result

_POINTS = 200


class Fit(NamedTuple):
    """A survival mixture, and the hours for which its fish were followed."""

    mortality: float
    rate: float
    shape: float
    hours: float


def posteriors(scenarios: Mapping[str, Sequence[Result]], threshold: float | None) -> Figure:
    """A density for each scenario, from its stored quantiles, all on one scale."""
    figure = Figure(figsize=(style.WIDTH, 1.5 + 0.5 * len(scenarios)))
    ax = figure.add_subplot()
    stored = [{float(r.dimensions["probability"]): r.value for r in q} for q in scenarios.values()]
    curves = [density(at) for at in stored]
    tallest = max(heights.max() for _, heights in curves) / 0.9
    keys: dict[str, Artist] = {}
    for row, (at, (rates, heights)) in enumerate(zip(stored, curves, strict=True)):
        top, inside = row - heights / tallest, (rates >= at[0.025]) & (rates <= at[0.975])
        middle = (row, np.interp(at[0.5], rates, top))
        keys["median"] = ax.vlines(at[0.5], *middle, color=style.INK, linewidth=1.2, zorder=3)
        keys["95% interval"] = ax.fill_between(rates, row, top, inside, color=style.PALE, lw=0)
        ax.plot(rates, top, color=style.COLOURS[0], linewidth=1.2)
    ax.axvline(0, color=style.INK, linewidth=0.6)
    if threshold is not None:
        line = ax.axvline(threshold, color=style.COLOURS[1], linestyle="--", linewidth=1.2)
        keys[f"threshold, {threshold * 100:g}%"] = line
    ax.set_yticks(range(len(scenarios)), [style.label(name) for name in scenarios])
    ax.set(ylim=(len(scenarios) - 0.9, -1), xlabel="Released fish that die (%)")
    ax.set_ylabel("Posterior density")
    ax.grid()
    style.numbered(ax.xaxis, "proportion", 8)
    style.legend(figure, keys)
    return figure


def density(quantiles: Mapping[float, float]) -> tuple[Floats, Floats]:
    """Values, and the density at each. Against normal scores a posterior is nearly straight."""
    from scipy.interpolate import PchipInterpolator

    probabilities, values = zip(*sorted(quantiles.items()), strict=True)
    score = PchipInterpolator(values, list(map(NormalDist().inv_cdf, probabilities)))
    at = np.union1d(np.linspace(values[0], values[-1], _POINTS), values)
    return at, np.exp(-(score(at) ** 2) / 2) / math.sqrt(2 * math.pi) * score(at, 1)


def survival_curves(
    steps: Mapping[tuple[str, str], Sequence[Result]], fits: Mapping[tuple[str, str], Fit]
) -> Figure:
    """A panel for each study. Both are by study and condition, the steps in order of time."""
    groups = sorted({*steps, *fits})
    studies = list(dict.fromkeys(study for study, _ in groups))
    figure, axes = style.panels(studies)
    looks = style.looks(condition for _, condition in groups)
    dashes = dict(zip(looks, cycle(["-", "--", "-.", ":"]), strict=False))
    keys: dict[str, Artist] = {}
    fitted: dict[str, Artist] = {}
    for study, condition in groups:
        ax, colour = axes[studies.index(study)], looks[condition][0]
        look: dict[str, Any] = {"color": colour, "linestyle": dashes[condition]}
        if curve := steps.get((study, condition)):
            hours = [float(point.dimensions["hours"]) for point in curve]
            alive = [point.value for point in curve]
            [keys[f"condition {condition}"]] = ax.step(
                [0, *hours], [1, *alive], where="post", **look
            )
            lower, upper = zip(*(p.limits or (math.nan, math.nan) for p in curve), strict=True)
            ax.fill_between(hours, lower, upper, step="post", color=colour, alpha=0.15, lw=0)
        if fit := fits.get((study, condition)):
            times = fit.hours * np.linspace(0, 1, _POINTS) ** 2
            smooth = survival(times, fit.mortality, fit.rate, fit.shape)
            if curve:
                [fitted["fitted curve"]] = ax.plot(times, smooth, color=style.INK, linewidth=0.8)
            else:
                [keys[f"condition {condition}"]] = ax.plot(times, smooth, **look)
    for ax in axes:
        ax.set(ylim=(0, 1.02), xlabel="Time since release (hours)", ylabel="Alive (%)")
        ax.margins(x=0.01)
        style.numbered(ax.yaxis, "proportion")
    style.legend(figure, keys | fitted)
    return figure
