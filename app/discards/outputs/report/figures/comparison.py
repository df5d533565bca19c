"""Results side by side, one to a row."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from discards.outputs.report.figures import style
from discards.outputs.report.result import Result


def side_by_side(panels: Mapping[str, Mapping[str, Result]], limit: Result | None) -> Figure:
    """Each panel's axis label, and its results by row. The limit is drawn in the last."""
    names = list(dict.fromkeys(name for panel in panels.values() for name in panel))
    figure = Figure(figsize=(style.WIDTH, 0.9 + 0.21 * len(names)))
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for ax, (label, panel) in zip(axes, panels.items(), strict=True):
        for name, result in panel.items():
            row = names.index(name)
            ax.plot(result.value, row, "o", color=style.COLOURS[0], markersize=5)
            if result.limits:
                ax.hlines(row, *result.limits, color=style.COLOURS[0], linewidth=1.2)
            if result.is_withheld:
                ax.text(0.03, row, "withheld", va="center", transform=ax.get_yaxis_transform())
            style.numbered(ax.xaxis, result.unit, 8 // len(panels))
        ax.axvline(0, color=style.INK, linewidth=0.6)
        ax.set_xlabel(label)
        ax.grid()
    axes[0].set_yticks(range(len(names)), [style.label(name, 50) for name in names])
    axes[0].set_ylim(len(names) - 0.4, -0.6)
    if limit is not None and not limit.is_withheld:
        line = axes[-1].axvline(limit.value, color=style.COLOURS[1], linestyle="--")
        words = [f"catch limit, {limit.value:,.0f} {limit.unit}"]
        figure.legend([line], words, loc="outside upper right")
    return figure


def by_places(
    places: Mapping[str, Mapping[str, Sequence[Result]]], label: str, *, stacked: bool
) -> Figure:
    """One year: a row for each place, with a bar for each series."""
    names = list(dict.fromkeys(name for series in places.values() for name in series))
    colours = dict(zip(names, cycle([style.PALE, *style.COLOURS[1:]]), strict=False))
    bars = 1 if stacked else len(names)
    figure = Figure(figsize=(style.WIDTH, 1.0 + (0.14 + 0.14 * bars) * len(places)))
    ax = figure.add_subplot()
    keys: dict[str, Artist] = {}
    for row, series in enumerate(places.values()):
        start = 0.0
        for name, (result, *_) in series.items():
            at = row if stacked else row + 0.7 * ((names.index(name) + 0.5) / bars - 0.5)
            keys[name] = ax.barh(at, result.value, 0.7 / bars, left=start, color=colours[name])[0]
            if stacked:
                start += result.value
            elif result.limits:
                ax.hlines(at, *result.limits, color=style.INK, linewidth=1)
            style.numbered(ax.xaxis, result.unit)
    ax.set_yticks(range(len(places)), [style.label(place) for place in places])
    ax.set(ylim=(len(places) - 0.5, -0.5), xlabel=f"{label}, {result.year}")
    ax.grid(axis="x")
    style.legend(figure, keys)
    return figure
