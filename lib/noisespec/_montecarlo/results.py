"""The estimates of a Monte-Carlo run, their statistics, and how well those are known."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._model import checks
from .._model.checks import Array
from .._model.experiment import Experiment
from .._model.signals import require_apart
from .._readouts import named
from .bootstrap import Interval, bca, pooled, resampled_means

STATISTICS = ("mse", "bias", "efficiency", "bias_share")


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
    unknown: tuple[str, ...] = ()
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
        replications = checks.whole("replications", replications, 100, 1_000_000)
        self._level = checks.within("level", level, 0.5, 0.999)
        self._groups = min((result.estimates.size for result in results), default=0)
        if self._groups < 2:
            raise ValueError(f"results must each have 2 trials or more, not {self._groups}")
        columns = np.concatenate([_errors(result, self._groups) for result in results])
        means = resampled_means(columns, replications, checks.whole("seed", seed, 0))
        self._means = dict(zip(results, means.reshape(len(results), 2, -1), strict=True))

    def interval(self, result: MonteCarloResult, statistic: str) -> Interval:
        """The interval for ``"mse"``, ``"bias"``, ``"efficiency"`` or ``"bias_share"``."""
        variance = result._truth
        formulas: dict[str, Callable[[Array, Array], Array]] = {
            "mse": lambda _, square: square * variance**2,
            "bias": lambda error, _: error * variance,
            "efficiency": lambda _, square: result.bound / variance**2 / square,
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
        columns = np.concatenate([_errors(result, self._groups) for result in results])
        means = np.concatenate([self._means[result] for result in results])
        return bca(statistic, columns, means, self._level)
