"""The search for the passband that suits a signal best.

A map of many signals needs thousands of such searches, so they all run together, on grids that
close in on each maximum. A grid also copes with the steep wall at which the carrier breaks through.
"""

from collections.abc import Callable

import numpy as np

from ..._model.checks import Array

# A grid of 7 by 7 points from -1 to 1, with the axes (coordinate, point).
GRID = np.mgrid[-1:1:7j, -1:1:7j].reshape(2, -1)
# Each grid is half as wide as the one before, and the last one has steps of 1/64.
SPANS = 12 * 0.5 ** np.arange(9)
START = (0, -6)  # tuned to the signal, and 400 times narrower than its reach from the carrier
NARROWEST = 1e-11  # of that reach; a FilteredCounter refuses ten times less


def best_filter(
    information: Callable[[Array, Array], Array], width: Array | float, distance: Array | float
) -> tuple[Array, Array]:
    """The offset and linewidth of the passband that gives the most information about a signal.

    The signal has a peak on each side of the carrier. The search takes the best point of a coarse
    grid of filters, and then of ever finer grids about that point. Its last steps are 1.6% of the
    linewidth, and the information that it finds is within about 2% of the maximum. If there are
    several maxima it may miss the highest.

    Args:
        information: The function to maximise. It takes an array of offsets and one of linewidths,
            as :class:`noisespec.FilteredCounter` defines them, and returns an array of their shape.
            The first axis runs over the filters that are tried, and any others over the signals.
        width: The full width of each peak, as an angular frequency. An array of widths searches
            for many signals at once.
        distance: The angular frequency from the carrier to each peak: a number, or an array like
            ``width``.

    Returns:
        The offset and the linewidth, each with one value for each signal.
    """
    if not np.all(np.isfinite(width + distance) & (width > 0) & (distance >= 0)):
        raise ValueError(f"need a finite width > 0 and distance >= 0, not {width} and {distance}")

    def filter_at(shift: Array, log_width: Array) -> tuple[Array, Array]:
        """In these coordinates, equal steps resolve a narrow peak and also reach far from it."""
        offset = np.maximum(distance + width * np.sinh(shift), 0)
        return offset, (offset + width) * np.exp(log_width).clip(min=NARROWEST)

    best = np.add.outer(START, 0 * (width + distance))  # the axes are (coordinate, signals...)
    for span in SPANS:
        tried = information(*filter_at(*map(np.add.outer, span * GRID, best)))
        if np.isnan(tried).any():
            raise ValueError("information must be a number for every filter, but returned NaN")
        best += span * GRID[:, tried.argmax(axis=0)]
    return filter_at(*best)
