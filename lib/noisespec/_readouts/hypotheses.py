"""What a readout provides for detection, and the pieces that the readouts share.

A test reduces a measurement to one number, and claims a detection if that exceeds a threshold.
Error rates, times and upper limits all follow from the number's distribution. See "Detection" in
docs/methods.md.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
import scipy

from .._model.calculus import TINY
from .._model.checks import SMALLEST, Array
from .._model.experiment import Experiment
from .._model.parameters import split

# The squared signal-to-noise ratio, summed over amplitudes, at which a signal is about two standard
# deviations out. An upper limit lies near there.
VISIBLE = 8
LIT = 1e-12  # of the brightest mode; a fainter one holds only rounding noise
LOG_RANGE = 120  # the sensitivity is sought within exp(120), beyond any allowed flux
EXPONENT_TOLERANCE = 1e-9  # in s; the exponent is flat at its top, so it gets every digit


class DetectionTest(ABC):
    """A statistic that grows with one `part` of the signal, the `rest` being known to be there."""

    def __init__(self, e: Experiment, wrt: str) -> None:
        self.e = e
        self.wrt = wrt
        self.part, self.rest = split(e.signal, wrt)

    @abstractmethod
    def statistic(self, rows: Array) -> Array:
        """Its value for each measurement."""

    @abstractmethod
    def threshold(self, false_alarm: float) -> float:
        """The least value that is exceeded, without the part, with no more than this chance."""

    @abstractmethod
    def log_below(self, value: float, scale: float) -> float:
        """ln P(statistic <= value) when the part's variance is multiplied by `scale`."""

    @abstractmethod
    def chernoff(self) -> float:
        """The Chernoff exponent of the whole measurement."""

    @abstractmethod
    def rough_modes(self) -> tuple[Array, Array | float, Array]:
        """Roughly, each mode's signal, the variance of its noise, and its real amplitudes."""

    def sensitivity(self) -> float:
        """The factor on the part's variance at which it is about as weak as can be detected."""
        signal, noise, repeats = self.rough_modes()
        # An amplitude gives at most 1, so with few of them we ask for a quarter of that.
        goal = min(VISIBLE, repeats[signal > LIT * signal.max()].sum() / 4)

        def excess(log_scale: float) -> float:
            x = np.exp(log_scale) * signal / signal.max() + SMALLEST
            return np.log(repeats @ (x**2 / (noise + x + x**2)) / goal)

        return np.exp(scipy.optimize.brentq(excess, -LOG_RANGE, LOG_RANGE)) / signal.max()


def best_exponent(exponent: Callable[[float], Array | float]) -> float:
    """The largest value between 0 and 1 of -ln sum(P0^(1 - s) P1^s), which is concave in s."""
    found = scipy.optimize.minimize_scalar(
        lambda s: -exponent(s), bounds=(0, 1), options={"xatol": EXPONENT_TOLERANCE}
    )
    return -float(found.fun)


def mean_gap(a: Array, b: Array, s: float) -> Array:
    """(1 - s) a + s b - a^(1 - s) b^s, which keeps its digits when a is close to b."""
    a = np.maximum(a, TINY)
    change = np.log(np.maximum(b, TINY) / a)
    return a * (s * np.expm1(change) - np.expm1(s * change))


def thermal_gap(without: Array, present: Array, s: float) -> Array:
    """1 - sum(P0^(1 - s) P1^s) for Bose-Einstein distributions of these two means.

    The sum is a geometric series. It is written with `mean_gap`, so that nothing cancels.
    """
    empty0 = 1 / (1 + without)
    empty1 = 1 / (1 + present)
    ratio_gap = mean_gap(without * empty0, present * empty1, s)
    return (ratio_gap + mean_gap(empty0, empty1, s)) / (ratio_gap + (1 - s) * empty0 + s * empty1)
