"""The estimates of a Monte-Carlo run, their statistics, and how well those are known.

Every statistic is a function of the mean error and the mean squared error. So one set of resamples
gives the bootstrap intervals of all the statistics of many runs. See "Bootstrap" in
docs/methods.md.
"""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from .._model import checks
from .._model.calculus import TINY
from .._model.checks import Array
from .._model.experiment import Experiment
from .._model.parameters import Names, require_apart
from .._readouts import named

STATISTICS = ("mse", "bias", "efficiency", "bias_share")
# Fewer replications cannot place an interval's ends, and more would fill the memory. A higher level
# would rest on the last few of them.
REPLICATIONS = (100, 1_000_000)
LEVELS = (0.5, 0.999)
WEIGHTS_AT_ONCE = 4_000_000  # 32 MB
CONSTANT = 1e-12  # replicates that differ by less than this share differ by rounding alone


class Interval(NamedTuple):
    """The two ends of a confidence interval."""

    low: float
    high: float


@dataclass(frozen=True, eq=False)
class MonteCarloResult:
    """What :func:`monte_carlo` returns. ``estimates`` holds one value of ``wrt`` for each trial.

    ``search`` is ``"global"`` if each estimate is at the likelihood's highest maximum, and
    ``"local"`` if it is at the maximum uphill from the true values.
    """

    experiment: Experiment
    readout: str
    likelihood: str
    spectrum: str
    engine: str
    seed: int
    estimates: Array = field(repr=False)
    wrt: str = "variance"
    unknown: Names = ()
    search: str = "global"

    @property
    def _truth(self) -> float:
        return self.experiment.signal.parameters[self.wrt]

    @property
    def mse(self) -> float:
        """The mean-square error."""
        return float(np.mean((self.estimates - self._truth) ** 2))

    @property
    def bias(self) -> float:
        """The mean estimate less the true value."""
        return float(np.mean(self.estimates - self._truth))

    @cached_property
    def bound(self) -> float:
        """The long-time Cramér-Rao bound of this readout, with the ``unknown`` parameters."""
        names = (self.wrt, *self.unknown)
        return 1 / require_apart(named(self.readout).long_time(self.experiment, names))

    @property
    def efficiency(self) -> float:
        """``bound / mse``, as the paper defines it. A biased estimator can exceed 1."""
        return self.bound / self.mse

    @property
    def bias_share(self) -> float:
        """``bias**2 / mse``."""
        return self.bias**2 / self.mse

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        """95% intervals for ``mse``, ``bias``, ``efficiency`` and ``bias_share``, by name."""
        resamples = Bootstrap([self])
        return {name: resamples.interval(self, name) for name in STATISTICS}


def _errors(result: MonteCarloResult, groups: int) -> Array:
    """Relative errors and their squares: free of units, so that their cubes cannot underflow."""
    errors = result.estimates / result._truth - 1
    return pooled(np.array([errors, errors**2]), groups)


class Bootstrap:
    """BCa intervals for many results at little more than the cost of one.

    All are resampled with the same weights. That is valid for independent runs, and for runs that
    share their records. Longer runs are first pooled into one group per trial of the shortest.

    >>> e = ns.Experiment.from_snr(0.1, duration=1e4)
    >>> homodyne, counting = (ns.monte_carlo(e, r, trials=1000) for r in ("homodyne", "counting"))
    >>> low, high = ns.Bootstrap([homodyne, counting]).error_ratio(homodyne, counting)
    >>> 8 < low < homodyne.mse / counting.mse < high < 14
    True
    """

    def __init__(
        self,
        results: Iterable[MonteCarloResult],
        replications: int = 10_000,
        level: float = 0.95,
        seed: int = 0,
    ) -> None:
        results = list(results)
        replications = checks.whole("replications", replications, *REPLICATIONS)
        self._level = checks.within("level", level, *LEVELS)
        self._groups = min((result.estimates.size for result in results), default=0)
        if self._groups < 2:
            raise ValueError(f"results must each have 2 trials or more, not {self._groups}")
        # Two rows for each result, its errors and their squares, and a column for each group.
        values = np.concatenate([_errors(result, self._groups) for result in results])
        means = resampled_means(values, replications, checks.whole("seed", seed, 0))
        self._means = dict(zip(results, means.reshape(len(results), 2, -1), strict=True))

    def interval(self, result: MonteCarloResult, statistic: str) -> Interval:
        """The interval for ``"mse"``, ``"bias"``, ``"efficiency"`` or ``"bias_share"``."""
        truth = result._truth
        formulas: dict[str, Callable[[Array, Array], Array]] = {
            "mse": lambda _, square: square * truth**2,
            "bias": lambda error, _: error * truth,
            "efficiency": lambda _, square: result.bound / truth**2 / square,
            "bias_share": lambda error, square: error**2 / square,
        }
        return self._bca(formulas[checks.choice("statistic", statistic, STATISTICS)], result)

    def error_ratio(self, numerator: MonteCarloResult, denominator: MonteCarloResult) -> Interval:
        """The interval for ``numerator.mse / denominator.mse``."""
        units = numerator._truth / denominator._truth
        return self._bca(lambda _, a, __, b: units**2 * a / b, numerator, denominator)

    def _bca(self, statistic: Callable[..., Array], *results: MonteCarloResult) -> Interval:
        for result in results:
            if result not in self._means:
                raise ValueError("this result is not among those given to Bootstrap")
            if np.ptp(result.estimates) == 0:
                warnings.warn(
                    f"every {result.readout} trial gave the same estimate, so the interval "
                    "understates the uncertainty; use more trials",
                    stacklevel=3,
                )
        values = np.concatenate([_errors(result, self._groups) for result in results])
        means = np.concatenate([self._means[result] for result in results])
        return bca(statistic, values, means, self._level)


def pooled(values: Array, groups: int) -> Array:
    """Each row dealt into fewer values, whose mean and whose mean's variance are the row's own.

    Trial i goes to group i mod `groups`, so runs that share their first records stay paired.
    """
    trials = values.shape[1]
    if trials == groups:
        return values
    mean = values.mean(axis=1, keepdims=True)
    # Centred first, so that groups of unequal size add no scatter of their own.
    deviations = np.pad(values - mean, ((0, 0), (0, -trials % groups)))
    return mean + deviations.reshape(len(values), -1, groups).sum(axis=1) * (groups / trials)


def resampled_means(values: Array, replications: int, seed: int) -> Array:
    """The mean of each row of `values` in each resample: one matrix product for all of them."""
    rng = np.random.default_rng(seed)
    trials = values.shape[1]
    means = np.empty((len(values), replications))
    weights = np.empty((min(replications, max(1, WEIGHTS_AT_ONCE // trials)), trials))
    for start in range(0, replications, len(weights)):
        part = weights[: replications - start]
        for row in part:
            row[:] = np.bincount(rng.integers(0, trials, trials), minlength=trials)
        means[:, start : start + len(part)] = values @ part.T
    return means / trials


def bca(statistic: Callable[..., Array], values: Array, means: Array, level: float) -> Interval:
    """Efron's bias-corrected and accelerated (BCa) interval for statistic(*means of the rows).

    `means` holds the rows' means in each resample. The interval's ends are quantiles of the
    replicates, moved to allow for their bias and for their skewness.
    """
    trials = values.shape[1]
    overall = values.mean(axis=1)
    value = statistic(*overall)
    replicates = statistic(*means)
    if np.ptp(replicates) <= CONSTANT * abs(value):
        return Interval(float(value), float(value))

    below = (np.mean(replicates < value) + np.mean(replicates <= value)) / 2
    bias = scipy.special.ndtri(np.clip(below, 0.5 / replicates.size, 1 - 0.5 / replicates.size))
    # The acceleration is a sixth of the skewness of the trials' influences, each left out in turn.
    jackknife = statistic(*(trials * overall[:, None] - values) / (trials - 1))
    influence = (jackknife.mean() - jackknife) / np.ptp(replicates)
    acceleration = np.sum(influence**2 * influence) / (6 * np.sum(influence**2) ** 1.5 + TINY)
    z = bias + scipy.special.ndtri((1 + level) / 2) * np.array([-1, 1])
    ends = np.quantile(replicates, scipy.special.ndtr(bias + z / (1 - acceleration * z)))
    return Interval(*ends.tolist())
