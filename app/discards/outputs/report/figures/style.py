"""What all charts share: colours, sizes, labels and files."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator

from discards.outputs.terminal import printable

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9")
"""Okabe and Ito's, which colour-blind readers can tell apart. Shapes repeat the difference."""
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
PALE = "#9ecae1"
INK = "#333333"
WIDTH = 7.6

_SETTINGS: dict[str, Any] = {
    # Users' names stay text: dollar signs are not mathematics.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "discards",
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
}


def pictures(draw: Callable[[], Figure], formats: Iterable[str]) -> dict[str, bytes]:
    """The same bytes whenever it is drawn, whatever the user's own matplotlib settings."""
    files = {}
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = draw()
        _lay_out(figure)
        for name in formats:
            stream = io.BytesIO()
            undated = {"Date": None} if name == "svg" else {}
            figure.savefig(stream, format=name, dpi=200, metadata=undated)
            files[name] = stream.getvalue()
    return files


def _lay_out(figure: Figure) -> None:
    """Once. A figure that kept its layout engine would be drawn twice for each file."""
    FigureCanvasSVG(figure)
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            if not axis.get_label_text():
                # Finding a place for a label measures every tick, even if it is blank.
                axis.set_label_coords(0.5, 0.5)
    ConstrainedLayoutEngine().execute(figure)


def label(text: str, width: int = 38) -> str:
    return textwrap.fill(printable(text), width, max_lines=2, placeholder="…")


def panels(titles: Sequence[str], *, same_scale: bool = False) -> tuple[Figure, list[Axes]]:
    columns = min(len(titles), 2)
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(WIDTH, 2.8 if rows == 1 else 0.5 + 1.75 * rows))
    found: list[Axes] = []
    for at, title in enumerate(titles):
        first = found[0] if found and same_scale else None
        found.append(figure.add_subplot(rows, columns, at + 1, sharey=first))
        found[-1].set_title(label(title))
        found[-1].grid(axis="y")
    return figure, found


def looks(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """A colour and a marker for each name."""
    return dict(zip(dict.fromkeys(names), zip(cycle(COLOURS), cycle(MARKERS)), strict=False))


def numbered(axis: Axis, unit: str, ticks: int = 5) -> None:
    scale, sign = (100, "%") if unit == "proportion" else (1, "")
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{round(x * scale, 9) + 0:,.12g}{sign}".replace("-", "−"))
    )


def legend(figure: Figure, handles: Mapping[str, Artist]) -> None:
    names = [label(name, 24) for name in handles]
    figure.legend(list(handles.values()), names, loc="outside upper center", ncols=5)
