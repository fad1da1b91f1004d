"""A signal, the light that probes it, and the time spent looking.

An `Experiment` checks its values once, when it is made, and the engine relies on those checks.

Its light is squeezed by the factor s, modulated by the signal, and then attenuated to the fraction
eta. That leaves the two quadratures with the variances eta / s + 1 - eta and eta s + 1 - eta.
`Light` holds them, and the noise of every readout follows.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from . import checks
from .calculus import without_rounding_noise
from .catalogue import parse_signal
from .checks import MAX_RECORD, Array
from .ou import OrnsteinUhlenbeck
from .signals import Signal, checked_signal

MAX_BACKGROUND = 1e4  # dark counts in a mode; the likelihood sums over every possible number
MAX_SQUEEZING = 40  # decibels, far beyond any laboratory's
MAX_SAMPLES = 1e40  # the squares of the modes' frequencies, and their products, still fit a double
STEP_ROUNDING = 1e-9  # a duration this little below dt was meant to equal it
PHOTON_RANGE = (1e-40, 1e20)  # in one sample; their fourth powers still fit a double


@dataclass(frozen=True)
class Experiment:
    """One measurement, in any consistent units. Immutable.

    Args:
        signal: The phase modulation, in radians.
        flux: Photons per unit time in the beam.
        duration: The observation time. It is rounded to a multiple of ``dt``, and the attribute
            holds the value used.
        dt: The time between samples.
        efficiency: The fraction of the light that survives from the signal to the readout, before
            any unsqueezer. It multiplies the flux for every readout and for the quantum limit,
            which then bounds any use of the surviving light.
        background: The mean number of dark counts in each spectral mode. It affects counting alone.
        squeezing: Broadband squeezing of the phase quadrature in decibels, before the loss.
            Counting first unsqueezes the light, until without a signal it is vacuum or, after
            loss, thermal. For counting with the squeezer off, set this to zero.
        counter_efficiency: The fraction of the photons that the spectrometer and its detectors
            register. This loss comes after the unsqueezer, and affects counting alone.

    >>> e = ns.Experiment(ns.OrnsteinUhlenbeck(), flux=0.125, duration=5.004, dt=0.01)
    >>> e.duration, e.samples, e.snr
    (5.0, 500, 1.0)
    """

    signal: Signal
    flux: float
    duration: float
    dt: float
    efficiency: float = 1.0
    background: float = 0.0
    squeezing: float = 0.0
    counter_efficiency: float = 1.0

    def __post_init__(self) -> None:
        """Check each value and store it as a plain float; then check the photons that they give."""
        checked_signal(self.signal)
        values = {n: checks.positive(n, getattr(self, n)) for n in ("flux", "duration", "dt")}
        for name in ("efficiency", "counter_efficiency"):
            values[name] = checks.positive(name, getattr(self, name), most=1)
        values["background"] = checks.within("background", self.background, 0, MAX_BACKGROUND)
        values["squeezing"] = checks.within("squeezing", self.squeezing, 0, MAX_SQUEEZING)
        values["duration"] = rounded_duration(values["duration"], values["dt"])
        vars(self).update(values)
        photons = photons_per_sample(self)
        checks.within("efficiency * flux * variance * dt", photons, *PHOTON_RANGE)
        registered = self.counter_efficiency * photons
        checks.within(
            "counter_efficiency * efficiency * flux * variance * dt", registered, *PHOTON_RANGE
        )

    @classmethod
    def from_snr(
        cls,
        snr: float,
        duration: float,
        dt: float = 0.01,
        efficiency: float = 1.0,
        background: float = 0.0,
        *,
        signal: Signal | str | None = None,
        squeezing: float = 0.0,
        counter_efficiency: float = 1.0,
    ) -> Self:
        """The experiment with the flux that makes C = ``snr``.

        ``signal`` is the paper's by default, with unit variance and unit rate. It may be any
        signal, or text such as ``"drift=ou(rate=0.1) + mirror=oscillator(frequency=10)"``, in
        which a parameter that is left out takes its default.
        """
        if isinstance(signal, str):
            signal = parse_signal(signal)[0]
        signal = OrnsteinUhlenbeck() if signal is None else checked_signal(signal)
        flux = checks.positive("snr", snr) / (4 * signal.spectrum_maximum())
        return cls(
            signal, flux, duration, dt, efficiency, background, squeezing, counter_efficiency
        )

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed."""
        for name in changes:
            checks.choice("an argument's name", name, vars(self))
        return type(self)(**vars(self) | changes)

    @property
    def samples(self) -> int:
        """The number of samples, the paper's M."""
        return round(self.duration / self.dt)

    @property
    def snr(self) -> float:
        """The spectrum's peak over a laser's shot noise, before any loss, which is 4 flux max(S).

        For the OU signal it is the paper's C = 8 variance flux / rate.
        """
        return 4 * self.flux * self.signal.spectrum_maximum()

    @property
    def times(self) -> Array:
        """The time of each sample, from zero."""
        require_record(self)
        return np.arange(self.samples) * self.dt

    @property
    def frequencies(self) -> Array:
        """The angular frequency of each mode, m = 0 to M // 2."""
        require_record(self)
        return np.arange(self.samples // 2 + 1) * (2 * np.pi / self.duration)


def rounded_duration(duration: float, dt: float) -> float:
    """The nearest whole number of steps."""
    if duration < dt * (1 - STEP_ROUNDING):
        raise ValueError(f"duration must be at least dt = {dt:g}, not {duration:g}")
    rounded = round(checks.within("duration / dt", duration / dt, 0, MAX_SAMPLES)) * dt
    tidy = without_rounding_noise(rounded)
    return tidy if round(tidy / dt) == round(rounded / dt) else rounded


def photons_per_sample(e: Experiment) -> float:
    """The mean number of signal photons that reach the readout in one dt."""
    return e.efficiency * e.flux * e.signal.variance * e.dt


def require_ou(e: Experiment, what: str, way_out: str = "") -> OrnsteinUhlenbeck:
    if not isinstance(e.signal, OrnsteinUhlenbeck):
        kind = type(e.signal).__name__
        raise ValueError(f"{what} needs an OrnsteinUhlenbeck signal, not a {kind}{way_out}")
    return e.signal


def require_record(e: Experiment, way_out: str = "shorten the duration or raise dt") -> None:
    if e.samples > MAX_RECORD:
        raise ValueError(
            f"duration / dt is {e.samples:,} samples, and a record may have {MAX_RECORD:,}; "
            f"{way_out}. For a fast resonance, {checks.LOCK_IN}"
        )


class Light(NamedTuple):
    """Without a signal. Variances are in units of the vacuum's, so laser light is (1, 1, 0)."""

    phase: float
    amplitude: float
    excess: float  # phase * amplitude - 1, which is zero for a pure state

    @property
    def impurity(self) -> float:
        """1 - purity^2, with which the quantum limit goes over into the homodyne information."""
        return self.excess * (2 + self.excess) / (1 + self.excess) ** 2

    @property
    def gain(self) -> float:
        """The factor by which unsqueezing multiplies the signal's photons."""
        return math.sqrt(self.amplitude / self.phase)

    @property
    def thermal(self) -> float:
        """The photons that unsqueezing leaves in each mode: (sqrt(phase amplitude) - 1) / 2."""
        return self.excess / (2 * math.sqrt(1 + self.excess) + 2)


def light(e: Experiment) -> Light:
    kept = e.efficiency
    more = math.expm1(e.squeezing * math.log(10) / 10)  # s - 1, which keeps its digits near 0 dB
    return Light(
        phase=1 - kept * more / (1 + more),
        amplitude=1 + kept * more,
        excess=kept * (1 - kept) * more**2 / (1 + more),
    )


def shot_noise(e: Experiment) -> float:
    """The variance of the noise in one homodyne sample."""
    return light(e).phase / (4 * e.efficiency * e.flux * e.dt)


def signal_to_noise(e: Experiment) -> float:
    """The signal's variance over that noise: the paper's Q theta."""
    return 4 * photons_per_sample(e) / light(e).phase


def effective_snr(e: Experiment) -> float:
    """The spectrum's peak over the noise of this light: C, after squeezing and loss."""
    return e.efficiency * e.snr / light(e).phase


def require_signal_only(e: Experiment, what: str, way_out: str) -> None:
    """Refuse photons that are not the signal's."""
    if e.background:
        raise ValueError(
            f"{what} does not cover dark counts, and background is {e.background:g}; {way_out}"
        )
    require_pure(e, what, way_out)


def require_pure(e: Experiment, what: str, way_out: str) -> None:
    """Refuse squeezed light that loss has left in a mixed state."""
    if light(e).excess:
        raise ValueError(
            f"{what} does not cover squeezing with loss, and squeezing is {e.squeezing:g} dB at "
            f"efficiency {e.efficiency:g}; {way_out}"
        )
