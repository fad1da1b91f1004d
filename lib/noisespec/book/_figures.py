"""Figures in the book's style, which carry their caption, their numbers and a vector version.

A chapter draws on `panels` and calls `show`. That publishes the picture as an ordinary notebook
output, with everything else in the output's metadata, where the book and ``rerun`` find it.
"""

import base64
import io
import string
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from IPython.display import publish_display_data
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import QuadMesh
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike

from .. import plots
from .._model.checks import choice
from ._chapters import Values
from ._notebook import paragraph
from ._tables import as_csv

WIDTH = 7.6  # inches
PAGE_WIDTH = 760  # pixels, of the book's text
DPI = 200  # twice the page's, for fine screens
# For the values of a parameter. None is near the blue or the orange of a readout.
VALUES = ("#882255", "#117733", "#CC79C8", "#999933", "#44AA99", "#332288", "#CC6677")
MARKERS = "osD^vPX"
DASHES = ("-", (0, (6, 1)), (0, (4, 1, 1, 1)), (0, (1.5, 1)))
COLUMNS = ("panel", "series", "x_label", "y_label", "x", "y", "low", "high", "z")
UNLABELLED = ("_child", "_nolegend", "_container")  # how Matplotlib labels what we have not
THIN = 0.9  # points, for lines that only guide the eye
# A logarithmic axis gets plain numbers if they are short, and if it spans less than this factor.
PLAIN_NUMBERS = (1e-3, 1e4)
SHORT_SPAN = 50
LONG_SPAN = 100  # beyond it the decades are ticks enough, and more would double the drawing time
EVEN_SPAN = 4  # within this factor even 1, 2, 5 would be too few ticks, so they are evenly spaced


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A page-wide figure in the book's style, and its lettered panels in reading order."""
    matplotlib.rcParams.update(plots.STYLE)
    figure = Figure(figsize=(WIDTH, height))
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    if len(axes) > 1:
        for letter, panel in zip(string.ascii_lowercase, axes, strict=False):
            panel.set_title(f"({letter})")
    return figure, axes


def colour(index: int | str, points: bool = False) -> Values:
    """Plot options for one series. Markers or dashes tell it apart without the colour.

    "homodyne", "counting" and "quantum" each have a colour that means nothing else. A number
    picks one of the others, for the values of a parameter such as C.
    """
    if isinstance(index, str):
        shade = plots.READOUTS[choice("index", index, plots.READOUTS)]
        index = list(plots.READOUTS).index(index)
    else:
        shade = VALUES[index % len(VALUES)]
    if points:
        return {"color": shade, "marker": MARKERS[index % len(MARKERS)], "linewidth": THIN}
    return {"color": shade, "linestyle": DASHES[index % len(DASHES)]}


def limit(index: int | str, name: str) -> Values:
    """Plot options for the thin dashed line that shows a series' long-time limit."""
    return colour(index) | {"linestyle": "--", "linewidth": THIN, "label": f"_limit, {name}"}


def points(panel: Axes, x: ArrayLike, y: ArrayLike, intervals: ArrayLike, **style: Any) -> None:
    """Plot values with their (low, high) intervals, which need not contain them."""
    low, high = np.transpose(intervals)
    drawn = panel.errorbar(x, (low + high) / 2, (high - low) / 2, elinewidth=0.8, **style)
    drawn.lines[0].set_ydata(y)


def legend(figure: Figure, columns: int = 4, extra: Values | None = None) -> None:
    """One legend above the panels, with each label once. ``extra`` maps labels to plot options."""
    entries: Values = {}
    for panel in figure.axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    entries |= {label: Line2D([], [], **style) for label, style in (extra or {}).items()}
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns)


def show(figure: Figure, name: str, caption: str, alt: str) -> None:
    """Show a figure, with every labelled series in it as a CSV file.

    A label that starts with an underscore reaches the file and not the legend.
    """
    record = {
        "role": "figure",
        "name": name,
        "caption": paragraph(caption),
        "alt": paragraph(alt),
        "csv": as_csv(_numbers(figure), COLUMNS),
    }
    for panel in figure.axes:
        _tidy_log_axes(panel)
    png = io.BytesIO()
    svg = io.StringIO()
    with _laid_out(figure):
        # This compression takes a third less time than the usual level, for a 3% larger file.
        figure.savefig(png, format="png", dpi=DPI, pil_kwargs={"compress_level": 4})
        figure.savefig(svg, format="svg", metadata={"Date": None})
    record["svg"] = svg.getvalue()
    publish_display_data(
        {
            "image/png": base64.b64encode(png.getvalue()).decode(),
            "text/plain": f"Run the notebook to draw this figure ({name}).",
        },
        {"noisespec": record, "image/png": {"width": PAGE_WIDTH, "alt": record["alt"]}},
    )
    publish_display_data({"text/markdown": record["caption"]}, {"noisespec": {"role": "caption"}})


@contextmanager
def _laid_out(figure: Figure) -> Iterator[None]:
    """Lay the figure out once. While it has a layout engine, each save draws it twice."""
    FigureCanvasAgg(figure)
    figure.set_dpi(DPI)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with matplotlib.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        yield


def _tidy_log_axes(panel: Axes) -> None:
    """Short logarithmic axes get plain numbers, where Matplotlib would write 3 x 10^0.

    Long ones get no minor ticks.
    """
    for axis in (panel.xaxis, panel.yaxis):
        low, high = axis.get_view_interval()
        plain = PLAIN_NUMBERS[0] < low < high < PLAIN_NUMBERS[1]
        if axis.get_scale() == "log" and plain and high < SHORT_SPAN * low:
            if high > EVEN_SPAN * low:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            else:
                axis.set_major_locator(MaxNLocator(8, steps=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        elif axis.get_scale() == "log" and high > LONG_SPAN * low:
            axis.set_minor_locator(NullLocator())


def _numbers(figure: Figure) -> Iterator[dict[str, str]]:
    """The rows of the CSV file: one for each point of each labelled series."""
    for letter, panel in zip(string.ascii_lowercase, figure.axes, strict=False):
        artists: list[Any] = [*panel.lines, *panel.containers, *panel.collections]
        for artist in artists:
            label = str(artist.get_label())
            if label.startswith(UNLABELLED):
                continue
            names = (letter, label.lstrip("_"), panel.get_xlabel(), panel.get_ylabel())
            series = {
                column: name.replace("\n", " ")
                for column, name in zip(COLUMNS, names, strict=False)
            }
            for point in _points(artist):
                yield series | {key: f"{x:.10g}" for key, x in point.items() if not np.isnan(x)}


def _points(artist: Any) -> Iterator[dict[str, float]]:
    if isinstance(artist, Line2D):
        for x, y in np.asarray(artist.get_xydata()):
            yield {"x": x, "y": y}
    elif isinstance(artist, ErrorbarContainer):
        line, _, (bars, *_) = artist.lines
        for point, ends in zip(_points(line), bars.get_segments(), strict=True):
            low, high = np.asarray(ends)[:, 1]
            yield point | {"low": low, "high": high}
    elif isinstance(artist, QuadMesh):  # drawn with shading="gouraud", so values sit on the nodes
        nodes = np.asarray(artist.get_coordinates()).reshape(-1, 2)
        for (x, y), z in zip(nodes, np.asarray(artist.get_array()).flat, strict=True):
            yield {"x": x, "y": y, "z": z}
