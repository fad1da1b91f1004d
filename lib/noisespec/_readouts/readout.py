"""What a readout provides.

At long times every readout sees independent modes, each with a *level*: the variance of a homodyne
amplitude, or the mean of a count. A readout says how its data depend on the levels, and `Readout`
builds the long-time likelihood and its estimator from that. A readout that also knows the exact
likelihood overrides `log_likelihood` and `estimator`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._model import checks
from .._model.calculus import TINY
from .._model.checks import Array
from .._model.experiment import Experiment
from .._model.ou import OrnsteinUhlenbeck
from .._model.parameters import VARIANCE, Names
from .._model.signals import Sampler, Signal
from .._modes.bands import Bands
from .._modes.grid import every_mode
from .._modes.spectra import SPECTRA, unit_spectra
from .hypotheses import DetectionTest
from .independent import Batches, Levels, ModeLikelihood, Solver, scannable, solver

# From rows of data to estimates over the true value. Any executor must be able to ship it.
Estimator = Callable[[Array], Array]


@dataclass(frozen=True)
class Method:
    """How to estimate: the first of `names` is reported, and the others are unknown too."""

    likelihood: str = "whittle"
    spectrum: str = "sampled"
    names: Names = VARIANCE

    def __post_init__(self) -> None:
        checks.choice("likelihood", self.likelihood, ("whittle", "exact"))
        checks.choice("spectrum", self.spectrum, SPECTRA)
        if self.exact:
            self.require_plain("an exact likelihood")

    @property
    def exact(self) -> bool:
        return self.likelihood == "exact"

    @property
    def climbs(self) -> bool:
        """Whether it takes more than a scan over one variance."""
        return not scannable(self.names)

    def require_plain(self, what: str) -> None:
        if self.spectrum != "sampled":
            raise ValueError(f"spectrum={self.spectrum!r} has no meaning for {what}; leave it out")
        if self.names != VARIANCE:
            raise ValueError(f"{what} estimates the variance alone; leave out wrt and unknown")


class Readout(ABC):
    """A way to measure the light. `name` is what users call it."""

    name: str

    @abstractmethod
    def information(self, e: Experiment, names: Names) -> Array:
        """The finite-time information matrix of a rational signal, or a lower bound on it."""

    @abstractmethod
    def long_time(self, e: Experiment, names: Names, integrate: bool = False) -> Array:
        """Its long-time limit, for any signal. With `integrate`, no closed form is used."""

    @abstractmethod
    def sampler(self, e: Experiment) -> Sampler:
        """Draws whole measurements, one in each row."""

    @abstractmethod
    def checked(self, e: Experiment, data: ArrayLike) -> Array:
        """The user's data, as rows."""

    @abstractmethod
    def strength(self, e: Experiment) -> float:
        """A mode's level, above its floor, for each unit of `unit_spectrum`."""

    @abstractmethod
    def independent(self, e: Experiment, rows: Array) -> Batches:
        """The likelihood of independent modes, and the data in its terms, for batches of rows."""

    @abstractmethod
    def check(self, e: Experiment, method: Method) -> None:
        """Refuse what this readout cannot simulate or estimate."""

    def solves_singly(self, e: Experiment) -> bool:
        """Whether `independent` gives one trial at a time, which is slow."""
        return False

    def obstacle(self, e: Experiment) -> str | None:
        """What stops `banded`, if anything does."""
        return f"readout={self.name!r}"

    def banded(self, e: Experiment, grouped: Bands) -> tuple[Sampler, ModeLikelihood]:
        """Draws of the bands' sufficient statistics, and their likelihood."""
        raise NotImplementedError

    def test(self, e: Experiment, wrt: str) -> DetectionTest:
        """The test of whether the part with this variance is there."""
        raise ValueError(f"detection does not cover readout={self.name!r}; use 'counting'")

    def levels(self, e: Experiment, spectrum: str, grouped: Bands | None = None) -> Levels:
        """What any signal would add to the level of each mode of e, or of each band."""
        return partial(_levels, e, self.strength(e), spectrum, grouped)

    def log_likelihood(self, e: Experiment, rows: Array, method: Method) -> Array:
        added = self.levels(e, method.spectrum)(e.signal, ())[0]
        values = []
        for likelihood, data in self.independent(e, rows):
            level = np.maximum(likelihood.floor + added, TINY)
            values.append(likelihood.value(data, level) + likelihood.constant(data))
        return np.concatenate(values)

    def estimator(self, e: Experiment, method: Method) -> Estimator:
        solve = solver(e.signal, method.names, self.levels(e, method.spectrum))
        if not e.signal.is_rational:
            # A process may be unable to send the user's functions. Only the light matters now.
            e = e.replace(signal=OrnsteinUhlenbeck(e.signal.variance))
        return partial(_estimate, partial(self.independent, e), solve)

    def as_rows(self, e: Experiment, name: str, array: Array, length: int) -> Array:
        """One measurement of this length, or several, with one in each row."""
        if array.ndim not in (1, 2) or array.shape[-1] != length or not array.size:
            raise ValueError(
                f"{name} must have {length:,} values, or rows of that many, for {e.samples:,} "
                f"samples and readout={self.name!r}; its shape is {array.shape}"
            )
        return np.atleast_2d(array)


def _levels(
    e: Experiment,
    strength: float,
    spectrum: str,
    grouped: Bands | None,
    signal: Signal,
    names: Names,
) -> Array:
    grid = grouped.grid if grouped else every_mode(e.samples)
    rows = unit_spectra(signal, e.dt, grid, spectrum, names)
    rows *= strength * signal.variance / e.signal.variance
    return grouped.mean(rows) if grouped else rows


def _estimate(independent: Callable[[Array], Batches], solve: Solver, rows: Array) -> Array:
    return np.concatenate([solve(*batch) for batch in independent(np.asarray(rows, float))])
