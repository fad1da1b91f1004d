"""The quantum limit, and the homodyne information as its extreme case, at any time.

Let phi be the eigenvalues of the signal's covariance over the noise of the phase quadrature, and D
its derivatives in that eigenbasis. The light is Gaussian, and its quantum Fisher information is

    J = sum over j, k of D_jk D'_jk / (2 (phi_j phi_k + phi_j + phi_k + impurity)).

With impurity 0 this is the paper's extended-convexity bound. Homodyne detection ignores the other
quadrature, as if it were infinitely noisy, which is impurity 1. At long times the eigenmodes are
Fourier modes, and the sum is an integral. See "Homodyne and the quantum limit" in docs/methods.md.
"""

import math
from collections.abc import Callable

import numpy as np

from .._model.calculus import TINY, panels_of
from .._model.checks import AccuracyError, Array
from .._model.experiment import Experiment, effective_snr, light, signal_to_noise
from .._model.ou import OrnsteinUhlenbeck
from .._model.parameters import VARIANCE, Names, sensitivity
from .._modes.resolved import eigenvalues, require_range, resolved
from .hypotheses import best_exponent, thermal_gap

# The relative error of a long-time integral: of an exact spectrum, and of one with rounding noise.
EXACT_TOLERANCE = 1e-12
NOISY_TOLERANCE = 1e-8
# A spectrum below this many times its rounding noise is uncertain by over 1%. At most this share
# of the information may rest on it.
DOUBTFUL = 100
MAX_DOUBTFUL_SHARE = 1e-3


def information(e: Experiment, names: Names, impurity: float) -> Array:
    """J at finite time, for a rational signal."""
    q = signal_to_noise(e)
    if names == VARIANCE and impurity in (0, 1):
        # D is then phi itself. So 2 J variance^2 is the sum of (phi / (1 + phi))^2 for homodyne
        # detection, and of phi / (2 + phi) for a pure state.
        matrix = resolved(e)[0]
        trace = matrix.share_traces(q)[1] if impurity else matrix.share_traces(q / 2)[0]
        return np.array([[trace / (2 * e.signal.variance**2)]])

    def weight(phi_j: Array, phi_k: Array) -> Array:
        return q**2 / 2 / (phi_j * phi_k + phi_j + phi_k + impurity)

    # The modes that do not feel the record's ends are eigenmodes already.
    matrix, *slopes = resolved(e, names)
    phi = q * matrix.diagonal
    diagonals = np.array([slope.diagonal for slope in slopes])
    total = diagonals * (matrix.copies * weight(phi, phi)) @ diagonals.T

    for block, *changes in zip(matrix.reduced(), *(s.reduced() for s in slopes), strict=True):
        phi, vectors = np.linalg.eigh(q * block)
        require_range(phi)
        # An eigenvalue below the rounding error must not pass for an exactly dark mode.
        phi = np.maximum(abs(phi), q * matrix.rounding.min())
        # (parameter, j, k), and then with j and k as one axis
        terms = vectors.T @ np.array(changes) @ vectors * np.sqrt(weight(phi[:, None], phi))
        terms = terms.reshape(len(names), phi.size**2)
        total += terms @ terms.T
    return total


def long_time(e: Experiment, names: Names, impurity: float, integrate: bool) -> Array:
    """J at long times: the paper's closed forms where they hold, and otherwise the integral."""
    signal = e.signal
    has_closed_form = names == VARIANCE and impurity in (0, 1)
    if type(signal) is OrnsteinUhlenbeck and has_closed_form and not integrate:
        c = effective_snr(e)
        relative = c**2 / (1 + c) ** 1.5 if impurity else c / math.sqrt(1 + c / 2)
        return np.array([[signal.rate * e.duration / 8 * relative / signal.variance**2]])
    phase_noise = light(e).phase

    def per_pair(photons: Array) -> Array:
        phi = 4 * photons / phase_noise
        return phi / (phi + 2 + impurity / np.maximum(phi, TINY))

    return over_sidebands(e, names, per_pair)


def over_sidebands(e: Experiment, names: Names, per_pair: Callable[[Array], Array]) -> Array:
    """T / 2 pi times the integral over omega > 0 of per_pair * (d ln S) (d ln S)'.

    `per_pair` is the information about ln S in two sidebands, given efficiency * flux * S. See
    "Long-time integrals".
    """
    signal = e.signal
    landmarks = signal.spectrum_landmarks()
    rounding = signal.spectrum_rounding * signal.spectrum(landmarks).max()

    def density(omega: Array) -> Array:
        spectrum = signal.spectrum(omega)
        return per_pair(e.efficiency * e.flux * np.where(spectrum > rounding, spectrum, 0))

    tolerance = NOISY_TOLERANCE if rounding else EXACT_TOLERANCE
    panels = panels_of(density, "the information density", tolerance, landmarks)
    weights = panels.weights * density(panels.nodes)
    omega = panels.nodes[weights > 0]
    weights = weights[weights > 0]
    spectrum = signal.spectrum(omega)
    if weights[spectrum < DOUBTFUL * rounding].sum() > MAX_DOUBTFUL_SHARE * weights.sum():
        raise AccuracyError(
            "the information lies where the spectrum is too faint to be found from the "
            "covariance; give CustomSignal the spectrum function too"
        )
    slopes = np.array([sensitivity(signal, name, lambda s: s.spectrum(omega)) for name in names])
    slopes /= spectrum
    return e.duration / (2 * np.pi) * (slopes * weights) @ slopes.T


def chernoff(e: Experiment) -> float:
    """The quantum Chernoff exponent, max over s of -ln tr(without^(1 - s) with^s).

    Each eigenmode is a squeezed thermal state. The signal heats it, and squeezes it by
    r = ln(1 + phi) / 4. See "The quantum Chernoff exponent".
    """
    phi, repeats = eigenvalues(e, e.signal)
    impure = light(e).excess
    if not impure:  # the exponent is then the pure state's overlap with the other
        return float(repeats @ np.log1p(phi / 2)) / 2
    # Rows: without the signal, and with it.
    excess = impure + np.array([0 * phi, phi * (1 + impure)])
    thermal = excess / (2 * np.sqrt(1 + excess) + 2)
    sinh_squared = np.sinh(np.log1p(phi) / 4) ** 2

    def exponent(s: float) -> float:
        # A power of a thermal state is thermal too. These are the purities of the two powers.
        a, b = np.tanh(np.log1p(1 / thermal) * np.array([[1 - s], [s]]) / 2)
        by_squeezing = np.log1p(4 * a * b / (a + b) ** 2 * sinh_squared) / 2
        return repeats @ (by_squeezing - np.log1p(-thermal_gap(thermal[0], thermal[1], s)))

    return best_exponent(exponent)
