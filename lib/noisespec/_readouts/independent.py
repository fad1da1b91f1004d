"""Likelihoods of independent modes, and the estimates that they give.

These are the long-time forms, and the exact ones in eigenmodes. One variance is found by a scan
for the global maximum, for all trials at once. Anything more is found by climbing from the true
values, trial by trial. See "The global maximum" in docs/methods.md.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from .._model.checks import SMALLEST, AccuracyError, Array, Pair
from .._model.parameters import Names, is_variance, split, variance_of
from .._model.signals import Signal
from .maximise import FAINTEST, STRAIGHT, Rows, global_maximum

TABLE_ENTRIES = 2_000_000  # evaluated at once: 16 MB for each array

# How far a climb may stray from the truth, as a factor. A variance may all but vanish.
VARIANCE_RANGE = 1e9
SHAPE_RANGE = 1e3
# A climb ends within a thousandth of a standard deviation, and not for a small change in value.
CLIMB_OPTIONS = {"gtol": 1e-3, "ftol": 1e-12}


class ModeLikelihood(ABC):
    """A log-likelihood that is linear in the data, given each mode's level (last axis).

    Attributes:
        pairs: Half the number of real amplitudes in each mode or band.
        floor: The level without a signal.
        background: The variance of what the readout adds in some other way, such as dark counts.
        owner: The mode that each datum belongs to, if there is not just one for each.
        work: The length of the arrays behind one evaluation, if above the number of modes.
    """

    owner: Rows = slice(None)
    work = 0

    def __init__(self, pairs: Array, floor: float = 0.0, background: float = 0.0) -> None:
        self.pairs = pairs
        self.floor = floor
        self.background = background

    @abstractmethod
    def logs(self, level: Array) -> Pair:
        """A and B, with the log-likelihood data @ A - pairs @ B + `constant`."""

    @abstractmethod
    def slopes(self, level: Array) -> Pair:
        """Their derivatives in the level."""

    def constant(self, data: Array) -> Array | float:
        return 0.0

    def preferred(self, data: Array) -> Array:
        """For each mode, a level beyond which the likelihood of every trial falls."""
        return data.max(axis=0) / self.pairs

    def value(self, data: Array, level: Array) -> Array:
        a, b = self.logs(level)
        return np.vecdot(data, a) - b @ self.pairs


# For a signal and some of its parameters: what it adds to each mode's level, then the derivatives.
Levels = Callable[[Signal, Names], Array]
Batches = Iterator[tuple[ModeLikelihood, Array]]
Solver = Callable[[ModeLikelihood, Array], Array]


@dataclass(frozen=True)
class Scaled:
    """A `VarianceLikelihood` for trials (rows of data) whose levels are base + scale * unit."""

    likelihood: ModeLikelihood
    data: Array
    unit: Array
    base: Array

    @property
    def offset(self) -> float:
        """Slopes are multiplied by scale + offset, which makes them finite and nearly straight."""
        return (self.base / self.unit).min()

    def _levels(self, scale: Array) -> Array:
        """base + scale * unit for each scale, as a matrix product, which is thrice as fast."""
        return np.vander(scale, 2) @ [self.unit, self.base]

    def value(self, scale: Array, rows: Rows) -> Array:
        return self.likelihood.value(self.data[rows], self._levels(scale))

    def slope(self, scale: Array, rows: Rows) -> Array:
        a, b = self.likelihood.slopes(self._levels(scale))
        a *= self.data[rows]
        seen = a @ self.unit[self.likelihood.owner]
        return (seen - b @ (self.likelihood.pairs * self.unit)) * (scale + self.offset)

    def slope_table(self, scales: Array) -> Array:
        """The trials share the levels, so `slope` for all of them is one matrix product."""
        entries = scales.size * max(self.likelihood.work, self.unit.size)
        tables = []
        for part in np.array_split(scales, min(scales.size, 1 + entries // TABLE_ENTRIES)):
            a, b = self.likelihood.slopes(self._levels(part))
            factor = part + self.offset
            table = self.data @ (a * factor[:, None] * self.unit[self.likelihood.owner]).T
            table -= b @ (self.likelihood.pairs * self.unit) * factor
            tables.append(table)
        return np.hstack(tables)

    def span(self) -> tuple[float, float]:
        # A mode's term first bends where its signal reaches its noise, or one photon.
        noise = self.base + self.likelihood.background
        bend = np.where(noise > 2 * SMALLEST * self.unit, np.minimum(noise, 1), 1)
        unit = np.maximum(self.unit, FAINTEST * self.unit.max())
        highest = (self.likelihood.preferred(self.data) - self.base) / unit
        return STRAIGHT * (bend / unit).min(), highest.max()


def scannable(names: Names) -> bool:
    """Whether the levels are linear in a single unknown."""
    return len(names) == 1 and is_variance(names[0])


def solver(signal: Signal, names: Names, levels: Levels) -> Solver:
    """What estimates the first parameter, over its true value, when the others are unknown too."""
    if not scannable(names):
        return partial(_climb, signal, names, levels)
    part, rest = split(signal, names[0])
    return partial(scan, levels(part, ())[0], levels(rest, ())[0] if rest else 0.0)


def scan(unit: Array, known: Array | float, likelihood: ModeLikelihood, data: Array) -> Array:
    """The best scale for each trial, if the signal adds scale * unit + known to the levels."""
    unit = np.maximum(unit, SMALLEST * unit.max())  # no level may be zero
    base = np.maximum(likelihood.floor + known, SMALLEST * unit)
    return global_maximum(Scaled(likelihood, data, unit, base))


def _climb(
    signal: Signal, names: Names, levels: Levels, likelihood: ModeLikelihood, data: Array
) -> Array:
    """The maximum that is reached by going uphill from the true parameters.

    The parameters are truth + step * x. A step is about one standard deviation, so that the
    likelihood is as steep in one direction as in another.
    """
    truth = np.array([signal.parameters[name] for name in names])
    at_truth = levels(signal, names)
    true_level = at_truth[0] + likelihood.floor
    true_slopes = at_truth[1:]
    noise = true_level + true_level**2 + likelihood.background
    deviation = (true_slopes**2 @ (likelihood.pairs / noise)) ** -0.5
    step = np.minimum(deviation, truth)
    gain = (deviation[0] / step[0]) ** 2  # or the flat likelihood of a faint signal would stop it
    linear = np.array(list(map(is_variance, names)))
    reach = np.where(linear, VARIANCE_RANGE, SHAPE_RANGE)
    bounds = np.array([1 / reach - 1, reach]).T * (truth / step)[:, None]

    def cost(x: Array, trial: Array, start: float) -> tuple[float, Array]:
        """How far the log-likelihood is below its value at the truth, and the gradient in x."""
        if linear.all():
            rows = np.vstack([at_truth[0] + step * x @ true_slopes, true_slopes])
        else:
            values = dict(zip(names, (truth + step * x).tolist(), strict=True))
            rows = levels(signal.replace(**values), names)
        level = rows[0] + likelihood.floor
        a, b = likelihood.slopes(level)
        gradient = rows[1:, likelihood.owner] @ (a * trial) - rows[1:] @ (b * likelihood.pairs)
        return gain * (start - float(likelihood.value(trial, level))), -gain * gradient * step

    variance = variance_of(names[0])
    estimates = []
    for trial, start in zip(data, likelihood.value(data, true_level), strict=True):
        found = scipy.optimize.minimize(
            cost, 0 * truth, (trial, start), jac=True, bounds=bounds, options=CLIMB_OPTIONS
        )
        if found.status == 1:  # L-BFGS-B ran out of steps
            raise AccuracyError("the search for the likelihood's maximum did not converge")
        vanished = variance in np.array(names)[found.x <= bounds[:, 0]]
        if vanished and not linear[0]:
            raise AccuracyError(
                f"a trial shows no sign of the signal, so it leaves {names[0]} undetermined; "
                f"lengthen the duration, or take {variance} as known"
            )
        estimates.append(0.0 if vanished else 1 + found.x[0] * step[0] / truth[0])
    return np.array(estimates)
