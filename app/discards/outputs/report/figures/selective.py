"""Lawson and Sampson's (1996) surfaces."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from discards.methods.selective import Fishing, TooManyReleases, surface
from discards.outputs.report.figures import style

_POINTS = 61
_NEGLIGIBLE = 1e-6


def surfaces(inputs: Mapping[str, float], harvest_rate: float | None) -> Figure:
    """The model at a stored version's inputs, with that version's case marked."""
    titles = ["Unmarked fish that die (%)", "Excess over simple formula (points)"]
    figure, axes = style.panels(titles)
    figure.set_figheight(3.7)
    try:
        grid = surface(Fishing(**inputs), _POINTS)
    except TooManyReleases:
        figure.clear()
        figure.text(0.5, 0.5, "The increment is too small for a surface to be drawn.", ha="center")
        return figure
    for ax, title, values in zip(
        axes, titles, (grid.unmarked_mortality, grid.difference_from_simple), strict=True
    ):
        heights = np.ma.masked_invalid(values * 100)
        ax.grid(visible=False)
        ax.set_title(title)
        if heights.count() and np.ptp(heights.compressed()) > _NEGLIGIBLE:
            at = (grid.harvest_rate, grid.release_mortality, heights)
            shades = ax.contourf(*at, levels=9, cmap="Blues", alpha=0.6)
            inner = list(shades.levels)[1:-1]
            lines = ax.contour(*at, levels=inner, colors=style.INK, linewidths=0.6)
            ax.clabel(lines, fmt="%g", fontsize=8)
        else:
            ax.text(0.5, 0.7, "none anywhere", ha="center")
        ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="Harvest rate (fish kept per marked fish)")
        ax.set_ylabel("Release mortality (%)")
        style.numbered(ax.yaxis, "proportion")
        if harvest_rate is not None and harvest_rate <= 1:
            case = (harvest_rate, inputs["release_mortality"])
            [point] = ax.plot(*case, "D", color=style.COLOURS[1], markeredgecolor="white")
            if ax is axes[0]:
                style.legend(figure, {"the case assumed": point})
    return figure
