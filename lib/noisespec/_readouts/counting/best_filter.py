"""The search for the passband that suits a signal best.

A map of many signals needs thousands of such searches, so they all run together, on grids that
close in on each maximum. A grid also copes with the steep wall at which the carrier breaks through.
"""

from collections.abc import Callable

import numpy as np

from ..._model.checks import Array, Pair

# A grid has the axes (coordinate of `filter_at`, point). The first one reaches from nearly the
# narrowest filter that a FilteredCounter takes to one that passes everything. Its steps are only
# 1/2, since a coarser grid can step over a narrow maximum, and settle on having no filter.
WIDE = np.mgrid[0:2:5j, -22:6:57j].reshape(2, -1)
# The later ones lie about the best point so far, with steps from 1/4 down to 1/64. Each is used
# twice, so that the search can follow the narrow ridge that runs beside the carrier's wall.
NEARBY = np.mgrid[-3:4, -3:4].reshape(2, -1)
GRIDS = [WIDE, *(NEARBY / 2 ** (k // 2) for k in range(4, 14))]


def best_filter(
    information: Callable[[Array, Array], Array], width: Array | float, distance: Array | float
) -> Pair:
    """The offset and linewidth of the passband that gives the most information about a signal.

    The signal has a peak on each side of the carrier. The search takes the best point of a wide
    grid of filters, and then of ever finer grids about that point. Its last steps are 1.6% of the
    linewidth. The information that it finds is usually within 1% of the maximum. Of two maxima of
    nearly equal height, it may find the lower.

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
    if not np.all((width > 0) & (distance >= 0)):
        raise ValueError(f"width must be positive and distance not negative: {width}, {distance}")

    def filter_at(shift: Array, log_width: Array) -> Pair:
        """In these coordinates, equal steps resolve a narrow peak and also reach far from it."""
        offset = abs(distance + width * np.sinh(shift))  # both sides of the carrier are alike
        return offset, (offset + width) * np.exp(log_width)

    best = np.zeros((2, *np.shape(width)))  # the axes are (coordinate, signals...)
    for grid in GRIDS:
        tried = information(*filter_at(*map(np.add.outer, grid, best)))
        if np.isnan(tried).any():
            raise ValueError("information must be a number for every filter, but returned NaN")
        best += grid[:, tried.argmax(axis=0)]
    return filter_at(*best)
