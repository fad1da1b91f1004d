"""Stationary Gaussian signals."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .calculus import derivative
from .checks import Array

MAX_QUALITY = 1e11  # a narrower line spans too few floating-point frequencies


class Signal(ABC):
    r"""A stationary zero-mean Gaussian signal, whose covariance is proportional to ``variance``.

    This is the common interface. Define a signal of your own with :class:`CustomSignal`.
    Spectra are two-sided, in angular frequency:

    .. math:: S(\omega) = \int c(\tau) e^{i\omega\tau} d\tau, \qquad
              \text{variance} = c(0) = \int S(\omega) \frac{d\omega}{2\pi}.
    """

    variance: float

    @abstractmethod
    def covariance(self, lag: ArrayLike) -> Array:
        """The mean of X(t) X(t + lag)."""

    @abstractmethod
    def spectrum(self, omega: ArrayLike) -> Array:
        """The power spectral density at angular frequency ``omega``."""

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """The signal's parameters by name, ``variance`` first."""

    @abstractmethod
    def replace(self, **parameters: float) -> Self:
        """A copy with some parameters changed."""

    @abstractmethod
    def _landmarks(self) -> Array:
        """Increasing frequencies that outline the spectrum, so that integrals miss no peak."""

    def _memory(self) -> float:
        """About how long the signal remembers: 1 / rate for the OU signal."""
        return float(self.spectrum([0, *self._landmarks()]).max()) / (2 * self.variance)

    def _spectrum_floor(self) -> float:
        """The fraction of the spectrum's peak below which its values are rounding noise."""
        return 0.0


class RationalSignal(Signal):
    """A signal whose covariance is a sum of exponentials, which opens the fast paths."""

    @abstractmethod
    def _exponentials(self) -> tuple[Array, Array]:
        """Shares and rates, perhaps complex: c(lag) = variance sum(share exp(-rate |lag|))."""

    def __post_init__(self) -> None:
        for name, value in self.parameters.items():
            object.__setattr__(self, name, checks.positive(name, value))

    @property
    def parameters(self) -> dict[str, float]:
        return dict(vars(self))

    def replace(self, **parameters: float) -> Self:
        for name in parameters:
            checks.choice("a parameter's name", name, self.parameters)
        return type(self)(**self.parameters | parameters)

    def _landmarks(self) -> Array:
        rates = self._exponentials()[1][:, None]
        offsets = rates.real * 2.0 ** np.arange(-2, 130)
        marks = np.append(np.abs(rates.imag) + offsets, np.abs(rates.imag) - offsets)
        return np.unique(marks[marks > 0])


@dataclass(frozen=True)
class OrnsteinUhlenbeck(RationalSignal):
    r"""The paper's signal, which forgets its past at the given ``rate``.

    .. math:: c(\tau) = \theta e^{-r|\tau|}, \qquad S(\omega) = \frac{2\theta r}{\omega^2 + r^2}

    >>> float(ns.OrnsteinUhlenbeck(variance=3.0, rate=2.0).spectrum(0.0))
    3.0
    """

    variance: float = 1.0
    rate: float = 1.0

    def covariance(self, lag: ArrayLike) -> Array:
        return self.variance * np.exp(-self.rate * np.abs(checks.real_array("lag", lag)))

    def spectrum(self, omega: ArrayLike) -> Array:
        ratio = checks.real_array("omega", omega) / self.rate
        return 2 * self.variance / self.rate / (1 + ratio**2)

    def _exponentials(self) -> tuple[Array, Array]:
        return np.ones(1), np.array([self.rate])


@dataclass(frozen=True)
class DampedOscillator(RationalSignal):
    r"""The position of a thermally driven oscillator, such as a mirror on a spring.

    ``frequency`` is the undamped angular frequency :math:`\omega_0` and ``damping`` the decay
    rate :math:`\gamma` of the energy, so the quality factor is ``frequency / damping``.

    .. math:: S(\omega) = \frac{2\theta\gamma\omega_0^2}
                               {(\omega_0^2 - \omega^2)^2 + \gamma^2\omega^2}

    >>> float(ns.DampedOscillator(variance=1.0, frequency=4.0, damping=0.5).spectrum(4.0))
    4.0
    """

    variance: float = 1.0
    frequency: float = 1.0
    damping: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.within("frequency / damping", self.frequency / self.damping, 0, MAX_QUALITY)

    def covariance(self, lag: ArrayLike) -> Array:
        lag = np.abs(checks.real_array("lag", lag))
        half = self.damping / 2
        split = np.sqrt(complex((half - self.frequency) * (half + self.frequency)))
        slow = self.frequency**2 / (half + split)
        # (1 - exp(-2 split lag)) / (2 split) stays finite through critical damping.
        rise = -np.expm1(-2 * split * lag) / (2 * split) if split else lag
        return self.variance * (np.exp(-slow * lag) * (1 + slow * rise)).real

    def spectrum(self, omega: ArrayLike) -> Array:
        omega = np.abs(checks.real_array("omega", omega))
        x, loss = omega / self.frequency, self.damping / self.frequency
        detuning = (self.frequency - omega) / self.frequency  # 1 - x would blur a narrow peak
        denominator = (detuning * (1 + x)) ** 2 + (loss * x) ** 2
        return 2 * self.variance * loss / self.frequency / denominator

    def _exponentials(self) -> tuple[Array, Array]:
        half = self.damping / 2
        split = np.sqrt(complex((half - self.frequency) * (half + self.frequency)))
        # The two exponentials merge at critical damping. Holding them apart changes the
        # covariance by less than 1e-9 of itself.
        if abs(split) < 1e-5 * half:
            split = 1e-5 * half + 0j
        fast = half + split
        slow = self.frequency**2 / fast
        return np.array([fast, -slow]) / (fast - slow), np.array([slow, fast])


SIGNALS: dict[str, type[RationalSignal]] = {"ou": OrnsteinUhlenbeck, "oscillator": DampedOscillator}


def named_signal(kind: str, **parameters: float | None) -> Signal:
    """A signal from a command line or a chapter, where None stands for a parameter not given."""
    template = SIGNALS[checks.choice("signal", kind, SIGNALS)]()
    given = {name: value for name, value in parameters.items() if value is not None}
    if extra := [name for name in given if name not in template.parameters]:
        raise ValueError(f"the {kind} signal has no {' or '.join(extra)}")
    if missing := [name for name in template.parameters if name not in given]:
        raise ValueError(f"the {kind} signal needs {' and '.join(missing)}")
    return template.replace(**given)


def checked_signal(signal: object) -> Signal:
    if not isinstance(signal, Signal):
        raise ValueError(f"signal must be a Signal such as OrnsteinUhlenbeck(), not {signal!r}")
    return signal


def requested(signal: Signal, wrt: str | tuple[str, ...]) -> tuple[str, ...]:
    """The checked parameter names of a ``wrt`` argument."""
    names = tuple(wrt) if isinstance(wrt, tuple | list) else (wrt,)
    for name in names:
        checks.choice("wrt", name, signal.parameters)
    if not names or len(set(names)) < len(names):
        raise ValueError(f"wrt must name one or more parameters, each once, not {wrt!r}")
    return names


def as_requested(matrix: Array, wrt: str | tuple[str, ...]) -> float | Array:
    """One name gives a number and a tuple gives a matrix."""
    return float(matrix[0, 0]) if isinstance(wrt, str) else (matrix + matrix.T) / 2


def sensitivity(signal: Signal, name: str, quantity: Callable[[Signal], Array]) -> Array:
    """The derivative, with respect to one parameter, of a quantity linear in the covariance."""
    if name == "variance":
        return quantity(signal) / signal.variance
    return derivative(
        lambda value: quantity(signal.replace(**{name: value})), signal.parameters[name], name
    )
