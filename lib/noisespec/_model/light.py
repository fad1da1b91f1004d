"""The light at the readout: squeezed, then modulated by the signal, then attenuated.

Squeezing by the factor s and then keeping the fraction eta leaves the two quadratures with the
variances eta / s + 1 - eta and eta s + 1 - eta. Everything that a readout needs follows from
those two; the chapter "Squeezing and loss" derives it.
"""

import math
from typing import NamedTuple

from .experiment import Experiment, photons_per_sample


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
