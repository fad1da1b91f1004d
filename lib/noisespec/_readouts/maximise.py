"""The global maximum over non-negative values of one parameter, for many trials at once.

The likelihood's slope is tabulated on a grid, which brackets every local maximum. Each is polished,
and the highest wins. With SciPy's vectorised root finder, a trial would take nearly twice as long.
See "The global maximum" in docs/methods.md.
"""

from typing import Protocol

import numpy as np

from .._model.checks import AccuracyError, Array

GRID_STEP = 0.25  # in the logarithm. No term of a likelihood here turns on a scale below 1.
STRAIGHT = 0.05  # of the scale at which the first term bends: below it the slope is nearly linear
FAINTEST = 1e-30  # of the brightest mode: a fainter one does not stretch the grid any further
TOLERANCE = 1e-10  # relative; far below any statistical error
# The tolerance is relative to the root plus this share of its bracket, since the root may be zero.
BRACKET_SHARE = 1e-3
BEST_GAIN = 1e-3  # we never count on a step to shrink the error by more than this
MAX_STEPS = 200  # bisection alone would be done in 50

Rows = Array | slice


class VarianceLikelihood(Protocol):
    """Log-likelihoods of several trials, in the scale: variance / the experiment's variance."""

    def value(self, scale: Array, rows: Rows) -> Array:
        """That of each of these trials, at a scale of its own."""

    def slope(self, scale: Array, rows: Rows) -> Array:
        """The derivative, or any positive multiple of it that depends on the scale alone."""

    def slope_table(self, scales: Array) -> Array:
        """The slope of every trial (rows) at every scale (columns)."""

    def span(self) -> tuple[float, float]:
        """A scale below which the slope is almost straight, and one beyond every maximum."""


def global_maximum(likelihood: VarianceLikelihood) -> Array:
    """The best scale for each trial."""
    low, high = likelihood.span()
    steps = np.log(max(high / low, 1)) / GRID_STEP + 2
    grid = np.append(0, low * np.exp(GRID_STEP * np.arange(steps)))
    table = likelihood.slope_table(grid)

    # A maximum lies in each cell at whose start the likelihood rises, and at whose end it does not.
    rising = table > 0
    rows, cells = np.divmod(np.flatnonzero(rising[:, :-1] > rising[:, 1:]), grid.size - 1)
    peaks = _polish(
        likelihood, rows, grid[cells], grid[cells + 1], table[rows, cells], table[rows, cells + 1]
    )
    estimates = np.zeros(len(table))
    estimates[rows] = peaks

    # Zero is a maximum too if the likelihood falls from there. Compare, where a trial has several.
    at_zero = ~rising[:, 0]
    several = np.bincount(rows, minlength=len(table)) + at_zero > 1
    if several.any():
        zeros = np.flatnonzero(several & at_zero)
        peaks = np.append(peaks[several[rows]], np.zeros(zeros.size))
        rows = np.append(rows[several[rows]], zeros)
        order = np.lexsort((likelihood.value(peaks, rows), rows))  # by trial, and then by height
        highest = order[np.append(np.diff(rows[order]) > 0, True)]
        estimates[rows[highest]] = peaks[highest]
    return estimates


def _polish(
    likelihood: VarianceLikelihood,
    rows: Array,
    low: Array,
    high: Array,
    at_low: Array,
    at_high: Array,
) -> Array:
    """The slope's zero in each bracket: secant steps, or bisection where they would leave it.

    Every array has an entry for each bracket that is still `active`.
    """
    x = low + (high - low) * at_low / (at_low - at_high)
    nearer = at_low < -at_high
    last = np.where(nearer, low, high)
    at_last = np.where(nearer, at_low, at_high)
    least = BRACKET_SHARE * (high - low)
    peaks = np.empty(rows.size)
    active = np.arange(rows.size)
    for _ in range(MAX_STEPS):
        if not active.size:
            return peaks
        slope = likelihood.slope(x, rows)
        low = np.where(slope > 0, x, low)
        high = np.where(slope > 0, high, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = np.where(slope == 0, x, x - slope * (x - last) / (slope - at_last))
        secant = (low <= guess) & (guess <= high)
        guess = np.where(secant, guess, (low + high) / 2)

        # A secant step's error is about the product of the errors of the two points behind it.
        size = guess + least
        gain = np.where(secant, np.clip(np.abs(guess - last) / size, BEST_GAIN, 1), 1)
        going = np.abs(guess - x) * gain > TOLERANCE * size
        last = x
        at_last = slope
        peaks[active] = x = guess
        if not going.all():
            state = (active, rows, x, last, at_last, low, high, least)
            active, rows, x, last, at_last, low, high, least = (part[going] for part in state)
    raise AccuracyError("the search for the likelihood's maximum did not converge")
