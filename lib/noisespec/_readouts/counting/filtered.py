"""One detector behind filter cavities, whose total count is the only datum.

The filtered light is a mixture of coherent states. So the count is Poisson about a mean that is
itself random: the energy of the filtered signal, plus the stray counts. Its mean, its variance and,
at long times, its whole distribution are integrals over frequency. The variance at finite time
also needs the cavities' equations of motion. "Filter cavities" in docs/methods.md derives them.

Throughout, N is the flux times both efficiencies, S the signal's spectrum, H the filter's amplitude
response, and G(w) = (|H(w)|^2 + |H(-w)|^2) / 2.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..._model import checks
from ..._model.calculus import first_reaching, log1p
from ..._model.checks import Array
from ..._model.experiment import Experiment
from ..._model.parameters import sensitivity, split
from ..._model.signals import Signal
from ..tails import Lattice

MAX_CAVITIES = 16  # more would make the passband's edge too steep for the Gauss rule
MAX_OFFSET = 1e12  # in linewidths; a narrower filter spans too few floating-point frequencies
# Panels that double in width away from each peak leave a 16-point rule only rounding error.
NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)
OCTAVES = 2.0 ** np.arange(-2, 64)
FLAT = 1e-6  # a slope that cancels to this fraction of its terms is lost in their error
FIRST_STEP = 1e-13  # of the fastest time scale; this is also the relative error that it causes
# Modes whose levels agree to 10% are pooled, and so are all that are 100 times too dim to bunch.
# That moves a time to detect by about 1e-4.
POOL_WIDTH = 0.1
POOL_FLOOR = 0.01
TIME_TOLERANCE = 1e-5  # so a finer search would be wasted
NORMAL = 1e5  # a count whose scatter is this many bunches has a normal distribution to 1e-4
MANY = 1000  # counts; a lower threshold than such a one would save only about 1% of the time


@dataclass(frozen=True)
class FilteredCounter:
    r"""One photon counter behind identical cavities in series. Give it to :func:`plan`.

    The cavities are used in transmission, so the filter is a passband:

    .. math:: H(\omega) = \left[1 + 2i(\omega - \omega_0)/\kappa\right]^{-n}

    The methods take the signal, the flux and both efficiencies from an :class:`Experiment`. The
    squeezer is off, time is continuous and the cavities are in their steady state, so its
    ``squeezing``, ``dt`` and ``background`` play no part. The signal must be a built-in one, or a
    :class:`Sum` of them.

    Args:
        cavities: Their number :math:`n`, up to 16. Zero is a bare detector, whatever the tuning.
        offset: The angular frequency :math:`\omega_0` from the carrier to the passband's centre.
        linewidth: The full width :math:`\kappa` of each cavity at half its peak power, as an
            angular frequency.
        dark_rate: The detector's dark counts per unit time.
        carrier: The fraction of the beam's flux that reaches the filter as carrier. It is taken
            to be in another mode or quadrature, so that it does not beat with the signal.

    >>> e = ns.Experiment.from_snr(1.0, duration=100.0)
    >>> round(ns.FilteredCounter(cavities=0).long_time(e) / ns.splot.quantum_limit(e), 3)
    0.98
    """

    cavities: int
    offset: float = 0.0
    linewidth: float | None = None
    dark_rate: float = 0.0
    carrier: float = 0.0

    def __post_init__(self) -> None:
        """Check the fields, and store them as plain numbers although the class is frozen."""
        vars(self).update(
            cavities=checks.whole("cavities", self.cavities, 0, MAX_CAVITIES),
            offset=checks.within("offset", self.offset, 0, checks.LARGEST),
            dark_rate=checks.within("dark_rate", self.dark_rate, 0, checks.LARGEST),
            carrier=checks.within("carrier", self.carrier, 0, 1),
        )
        if self.linewidth is not None:
            vars(self).update(linewidth=checks.positive("linewidth", self.linewidth))
            checks.within("offset / linewidth", self.offset / self.linewidth, 0, MAX_OFFSET)
        elif self.cavities:
            raise ValueError("cavities need a linewidth; a bare detector has cavities=0")

    def transmission(self, omega: ArrayLike) -> Array:
        r"""The fraction :math:`|H|^2` of the power that passes, at ``omega`` from the carrier."""
        detuning = checks.real_array("omega", omega) - self.offset
        return abs(self._one_cavity(detuning)) ** (2 * self.cavities)

    def count_rates(self, e: Experiment, wrt: str = "variance") -> dict[str, float]:
        """Mean counts per unit time: ``"signal"``, ``"other_parts"``, ``"carrier"``, ``"dark"``.

        The signal is the part of a :class:`Sum` whose variance ``wrt`` names, or else all of it.
        """
        part, rest = split(e.signal, wrt)
        light = FilteredLight(self, e)
        return {
            "signal": light.rate(part),
            "other_parts": light.rate(rest),
            "carrier": light.carrier_rate,
            "dark": self.dark_rate,
        }

    def information(self, e: Experiment, wrt: str = "variance") -> float:
        """Stein's lower bound on the total count's information about one parameter.

        It is the square of the mean's slope over the variance, after ``e.duration``.
        """
        light = FilteredLight(self, e)
        return (light.slope(wrt) * e.duration) ** 2 / light.variance(e.duration)

    def long_time(self, e: Experiment, wrt: str = "variance") -> float:
        """The long-time limit of :meth:`information`, in which the bound is tight."""
        light = FilteredLight(self, e)
        return light.slope(wrt) ** 2 * e.duration / light.total(e.signal).variance

    def time_to_detect(
        self, e: Experiment, false_alarm: float, miss: float = 0.05, wrt: str = "variance"
    ) -> float:
        """The earliest time at which a threshold on the total count meets both error rates.

        It detects the part whose variance ``wrt`` names, and takes all other count rates as known.
        It holds for few counts and for bunched light, if the record is much longer than a bunch;
        a shorter record needs less than the time given. The threshold is a whole number, and is
        not randomised. Where it exceeds 1000, a time that is about 1% shorter may do too.
        """
        false_alarm, miss = checks.error_rates(false_alarm, miss)
        part, rest = split(e.signal, wrt)
        light = FilteredLight(self, e)
        absent = light.total(rest)
        present = light.total(e.signal)
        signal_rate = light.rate(part)

        # Normal counts would need the signal to span the standard deviations of both errors.
        sigmas = -scipy.special.ndtri([false_alarm, miss])
        gap = sigmas @ np.sqrt([absent.variance, present.variance])
        normal_time = float(max(gap, 0) / signal_rate) ** 2
        if absent.variance * normal_time > (NORMAL * present.bunch) ** 2:
            return normal_time

        def threshold(time: float) -> float:
            return absent.after(time).threshold(false_alarm)

        def time_to_pass(bar: Callable[[float], float], guess: float) -> float:
            """When the count with the signal exceeds bar(time) in all but `miss` of the records."""

            def margin(time: float) -> float:
                return math.log(miss) - present.after(time).log_below(bar(time))

            return first_reaching(margin, guess, checks.SMALLEST, 0.0, TIME_TOLERANCE)

        time = time_to_pass(threshold, normal_time - math.log(miss) / signal_rate)
        # Misses jump whenever the threshold steps up, so a lower one may have done sooner.
        while 0 < (current := threshold(time)) < MANY:
            sooner = time_to_pass(lambda _: current - 1, time)
            if threshold(sooner) >= current:
                break
            time = sooner
        return time

    @property
    def _half_width(self) -> float:
        return (self.linewidth or 1.0) / 2  # any width serves where there is no cavity

    def _one_cavity(self, detuning: Array) -> Array:
        """The amplitude response, at a frequency measured from the passband's centre."""
        return 1 / (1 + 1j * detuning / self._half_width)


class FilteredLight:
    """The light that reaches the detector, on a grid of positive frequencies.

    Attributes:
        flux: N, the photons per unit time that the counter would register without a filter.
        stray_rate: The counts per unit time from the carrier and in the dark.
        omega: The grid's nodes.
        modes: The modes per unit time that each node stands for: its weight over 2 pi.
        response: That of one cavity, with the axes (upper or lower sideband, node).
        gain: 2 N G, which turns S into the mean count of a pair of sidebands.
    """

    def __init__(self, counter: FilteredCounter, e: Experiment) -> None:
        if not e.signal.is_rational:
            raise ValueError(
                "a filtered counter does not cover a CustomSignal; use a Sum of built-in signals"
            )
        self.counter = counter
        self.signal = e.signal
        self.flux = e.flux * e.efficiency * e.counter_efficiency
        self.carrier_rate = counter.carrier * self.flux * float(counter.transmission(0.0))
        self.stray_rate = self.carrier_rate + counter.dark_rate

        # Panels double in width away from the passband, and away from the signal's own peaks.
        passband = counter.offset + np.outer([-1, 1], counter._half_width * OCTAVES)
        edges = np.union1d(passband.clip(min=0), np.append(0, e.signal.spectrum_landmarks()))

        # A Gauss rule on each gives the nodes, with the axes (panel, node) until flattened.
        left_edges = edges[:-1, None]
        radii = np.diff(edges)[:, None] / 2
        from_edge = radii * (1 + NODES)
        self.omega = (left_edges + from_edge).ravel()
        self.modes = (radii * WEIGHTS).ravel() / math.tau

        # Each sideband's detuning. Taking the offset off the edge first keeps every digit in a
        # narrow passband.
        upper = (left_edges - counter.offset + from_edge).ravel()
        lower = -self.omega - counter.offset
        self.response = counter._one_cavity(np.array([upper, lower]))
        self.gain = self.flux * (abs(self.response) ** (2 * counter.cavities)).sum(axis=0)

    def levels(self, signal: Signal | None) -> Array:
        """x = 2 N G S: the mean count in a pair of sidebands. None stands for no signal."""
        return self.gain * (signal.spectrum(self.omega) if signal else 0.0)

    def rate(self, signal: Signal | None) -> float:
        """The counts per unit time that a signal, or a part of it, causes."""
        return float(self.modes @ self.levels(signal))

    def slope(self, wrt: str) -> float:
        """The derivative of the count rate in one parameter."""
        checks.choice("wrt", wrt, self.signal.parameters)
        terms = self.modes * sensitivity(self.signal, wrt, self.levels)
        total = float(terms.sum())
        return total if abs(total) > FLAT * abs(terms).sum() else 0.0

    def total(self, signal: Signal | None) -> "Total":
        """The long-time count, if `signal` is all that modulates the beam."""
        return Total(self.levels(signal), self.modes, self.stray_rate)

    def variance(self, duration: float) -> float:
        """The count's variance at any T: its mean, plus 2 N^2 int_0^T (T - t)(|R|^2 + |P|^2) dt.

        R(t) = <Y(t) Y*(0)> and P(t) = <Y(t) Y(0)> are the covariances of the filtered signal Y.
        For t > 0 each is `output` exp(`drift` t) `start`. The state has an entry for each
        exponential of the signal's covariance, and then one for each cavity. It is taken in the
        frame that turns at the offset, which changes no modulus.
        """
        cavities = self.counter.cavities
        half_width = self.counter._half_width
        sizes, rates = self.signal.exponential_terms()
        sizes = np.append(sizes, np.conj(sizes)) / 2  # a real part is half a sum with its conjugate
        rates = np.append(rates, np.conj(rates))
        turning = 1j * self.counter.offset

        # The signal drives the first cavity, and each cavity the next.
        drift = -np.diag(np.append(rates + turning, [half_width] * cavities))
        entries = np.arange(len(drift))
        output = entries < rates.size
        for cavity in entries[rates.size :]:
            drift[cavity] += half_width * output
            output = entries == cavity

        # The state's covariances at t = 0, with the axes (R or P, entry).
        passed = self.response**cavities
        partners = np.array([passed.conj(), passed[::-1]])  # the responses of Y* and of Y
        power = self.modes * self.signal.spectrum(self.omega)
        of_signal = sizes / (1 + (rates + [[turning], [-turning]]) / half_width) ** cavities
        of_cavities = [
            (self.response ** (cavity + 1) * partners).sum(axis=1) @ power
            for cavity in range(cavities)
        ]
        start = self.flux * np.column_stack([of_signal, *of_cavities])

        integral = _tapered_integral(drift, start.T @ start.conj(), duration)
        mean = (self.rate(self.signal) + self.stray_rate) * duration
        return mean + 2 * float((output @ integral @ output).real)


class Total:
    """The total count at long times: a Bose-Einstein number from each pair, and a Poisson one.

    A pair is the two sidebands at one frequency, and its level is their mean count.

    Attributes:
        variance: Its variance per unit time, to which a pair of level x adds x (1 + x).
        bunch: About the most photons that arrive together.
    """

    def __init__(self, levels: Array, modes: Array, stray_rate: float) -> None:
        self.stray_rate = stray_rate
        self.variance = float(modes @ (levels * (1 + levels))) + stray_rate
        self.bunch = 1 + float(levels.max())

        # Thousands of nodes become a few pools. Each pool's level and modes are chosen to keep
        # the mean, sum(modes x), and the variance's excess over it, sum(modes x^2).
        pools = (np.log(np.maximum(levels / POOL_FLOOR, 1)) / POOL_WIDTH).astype(int)
        means = np.bincount(pools, modes * levels)
        excesses = np.bincount(pools, modes * levels**2)
        used = excesses > 0
        self.levels = excesses[used] / means[used]
        self.modes = means[used] / self.levels

    def after(self, duration: float) -> Lattice:
        """Its distribution, whose cumulant generating function is

        K(s) = T (e^s - 1) stray_rate - T sum(modes ln(1 - (e^s - 1) x)).
        """

        def cumulants(s: Array) -> Array:
            grown = np.expm1(s)
            thermal = log1p(-np.outer(grown, self.levels)) @ self.modes
            return duration * (grown * self.stray_rate - thermal)

        return Lattice(cumulants, self.bunch)


def _tapered_integral(drift: Array, start: Array, duration: float) -> Array:
    """W(T) = int_0^T (T - t) E(t) start E(t)^H dt, for E(t) = exp(drift t) and a triangular drift.

    With U the same integral without the factor T - t, doubling the time gives

        W(2t) = W + t U + E W E^H,     U(2t) = U + E U E^H,     E(2t) = E^2.

    Only positive matrices are added, and no difference of rates is divided by. So a short record,
    or a cavity that matches the signal's line exactly, loses nothing.
    """
    doublings = math.ceil(math.log2(1 + abs(drift).max() * duration / FIRST_STEP))
    time = duration / 2**doublings
    evolution = drift * time
    plain = start * time
    tapered = plain * time / 2
    for _ in range(doublings):
        # The diagonal is known exactly. Squaring it would double its rounding error each time.
        np.fill_diagonal(evolution, np.exp(drift.diagonal() * time))
        adjoint = evolution.conj().T
        tapered = tapered + time * plain + evolution @ tapered @ adjoint
        plain = plain + evolution @ plain @ adjoint
        evolution = evolution @ evolution
        time *= 2
    return tapered
