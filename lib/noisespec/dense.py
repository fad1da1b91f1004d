"""The paper's equations with full matrices: any signal, any parameters, up to 5,000 samples.

They cost O(M^3), and are the reference for the fast paths of :mod:`noisespec.fisher`.
"""

from collections.abc import Callable, Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ._model import checks
from ._model.calculus import EPSILON
from ._model.checks import MAX_DENSE, Array, Pair
from ._model.experiment import Experiment, light, shot_noise
from ._model.parameters import Wrt, as_requested, number_or_matrix, owner, requested, sensitivity
from ._model.sampling import warn_if_coarse
from ._model.signals import EIGENVALUE_ROUNDING, covariance_matrix

__all__ = ["count_moments", "counting_bound", "homodyne", "quantum_bound", "quantum_limit"]

_WAY_OUT = "use the long-time limits in noisespec.splot"
# The least change of the covariance, over the variance, that a doubling of a parameter must make.
# The numerical derivative then keeps seven digits.
_LEAST_EFFECT = 1e-9
_ASYMMETRY = 1e-10  # of the largest entry: more than rounding can explain
# In the quantum bound: an eigenvalue below this share of the largest is rounding noise; a
# derivative below this share of its largest entry is absent; and the bound's own relative accuracy.
_NOISE = 1e-14
_ABSENT = 1e-5
_BOUND_ACCURACY = 1e-6


def _matrices(e: Experiment, wrt: Wrt) -> tuple[Array, list[Array]]:
    """The signal's covariance Gamma, and its derivative in each parameter."""
    names = requested(e.signal, wrt)
    covariance = covariance_matrix(e.signal, e.dt, e.samples, _WAY_OUT)
    warn_if_coarse([e], names)
    slopes = [sensitivity(e.signal, name, lambda s: s.covariance(e.times)) for name in names]
    for name, slope in zip(names, slopes, strict=True):
        part, own = owner(e.signal, name)
        if 0 < np.abs(slope * part.parameters[own]).max() < _LEAST_EFFECT * part.variance:
            raise checks.AccuracyError(
                f"{name} changes the covariance by too little to be measured"
            )
    return covariance, [scipy.linalg.toeplitz(slope) for slope in slopes]


def _solver(matrix: Array) -> Callable[[Array], Array]:
    """The function that multiplies by the inverse of a positive definite matrix."""
    try:
        factor = scipy.linalg.cho_factor(matrix)
    except np.linalg.LinAlgError:
        raise checks.AccuracyError(
            "the flux is too high for dense matrices: the shot noise is below their rounding error"
        ) from None
    return lambda right: scipy.linalg.cho_solve(factor, right)


@number_or_matrix
def homodyne(e: Experiment, wrt: Wrt = "variance") -> float | Array:
    r"""The homodyne information, with the factor 1/2 that the paper omits.

    .. math:: J_{\mu\nu} = \tfrac12 \operatorname{tr}
              (\Sigma^{-1} \partial_\mu\Sigma \, \Sigma^{-1} \partial_\nu\Sigma)
    """
    covariance, slopes = _matrices(e, wrt)
    solve = _solver(covariance + shot_noise(e) * np.eye(e.samples))
    ratios = [solve(slope) for slope in slopes]
    return as_requested(np.array([[np.sum(a * b.T) / 2 for a in ratios] for b in ratios]), wrt)


def _in_modes(e: Experiment, matrix: Array) -> Pair:
    """The flux times the paper's A = V matrix V† and B = V matrix V^T. The FFT applies V."""
    flux = e.flux * e.efficiency * light(e).gain * e.counter_efficiency
    half = scipy.fft.fft(matrix, axis=0) * (flux * e.dt)
    return scipy.fft.ifft(half, axis=1), scipy.fft.fft(half, axis=1) / e.samples


def _sideband_moments(e: Experiment, covariance: Array) -> Pair:
    """The mean of each sideband's count L_m, and their covariance: the paper's E."""
    a, b = _in_modes(e, covariance)
    # Thermal light has no phase, so it adds nothing to B.
    a += e.counter_efficiency * light(e).thermal * np.eye(e.samples)
    mean = a.diagonal().real + e.background
    return mean, np.diag(mean) + np.abs(a) ** 2 + np.abs(b) ** 2


def count_moments(e: Experiment) -> Pair:
    r"""The mean and covariance of the counts :math:`N_m = L_m + L_{-m}`, m = 0 to M // 2.

    >>> mean, _ = ns.dense.count_moments(ns.Experiment.from_snr(8.0, duration=2.0))
    >>> round(float(mean.sum()), 9)  # flux * variance * duration
    2.0
    """
    mean, covariance = _sideband_moments(
        e, covariance_matrix(e.signal, e.dt, e.samples, "use mode_spectrum for the mean")
    )
    warn_if_coarse([e])
    m = np.arange(e.samples)
    fold = scipy.sparse.csr_array((np.ones(e.samples), (np.minimum(m, e.samples - m), m)))
    return fold @ mean, fold @ (fold @ covariance).T


@number_or_matrix
def counting_bound(e: Experiment, wrt: Wrt = "variance") -> float | Array:
    r"""Stein's bound :math:`D^\top E^{-1} D`, from the mean and covariance of the counts."""
    covariance, slopes = _matrices(e, wrt)
    gradient = np.array([_in_modes(e, slope)[0].diagonal().real for slope in slopes]).T
    solve = _solver(_sideband_moments(e, covariance)[1])
    return as_requested(gradient.T @ solve(gradient), wrt)


@number_or_matrix
def quantum_limit(e: Experiment, wrt: Wrt = "variance") -> float | Array:
    r"""The quantum Fisher information of the detected light. For a laser and the variance,

    .. math:: J = \frac{1}{2\theta^2} \operatorname{tr}
              \left[I - (I + 2\mathcal N \delta t\, \Gamma)^{-1}\right].
    """
    covariance, slopes = _matrices(e, wrt)
    impurity = light(e).impurity
    if wrt == "variance" and not impurity:
        scaled = covariance / (2 * shot_noise(e))
        # (I + A)^-1 A, because I - (I + A)^-1 cancels when the signal is weak.
        trace = np.trace(_solver(np.eye(e.samples) + scaled)(scaled))
        return float(trace) / (2 * e.signal.variance**2)
    return as_requested(_optimised_bound(covariance, slopes, 1 / shot_noise(e), impurity), wrt)


def quantum_bound(covariance: ArrayLike, derivatives: Sequence[ArrayLike], q: ArrayLike) -> Array:
    r"""The extended-convexity matrix, minimised over h, for any probe.

    With :math:`\phi_j` the eigenvalues of :math:`Q^{1/2} \Gamma Q^{1/2}`, and :math:`D_\mu`
    the matrices :math:`Q^{1/2} \partial_\mu\Gamma \, Q^{1/2}` in its eigenbasis,

    .. math:: J_{\mu\nu} = \sum_{jk}
              \frac{D_{\mu,jk} D_{\nu,jk}}{2(\phi_j\phi_k + \phi_j + \phi_k)}.

    Args:
        covariance: The signal's covariance matrix, the paper's Gamma.
        derivatives: Its derivative with respect to each parameter.
        q: The paper's Q, the scaled covariance of the generators. Positive semidefinite.

    >>> ns.dense.quantum_bound([[1.0]], [[[1.0]]], q=[[2.0]]).round(6)
    array([[0.25]])
    """
    gamma = _symmetric("covariance", covariance, None)
    slopes = [_symmetric(f"derivatives[{i}]", d, gamma.shape) for i, d in enumerate(derivatives)]
    if not slopes:
        raise ValueError("derivatives must hold one matrix for each parameter, not none")
    values, vectors = np.linalg.eigh(_symmetric("q", q, gamma.shape))
    root = vectors * np.sqrt(_non_negative(values, "q"))
    return _optimised_bound(root.T @ gamma @ root, [root.T @ d @ root for d in slopes], 1.0, 0.0)


def _symmetric(name: str, values: ArrayLike, shape: tuple[int, ...] | None) -> Array:
    matrix = checks.real_array(name, values)
    if matrix.ndim != 2 or not matrix.size or matrix.shape != (shape or matrix.T.shape):
        wanted = f"have the shape {shape}" if shape else "be a square matrix"
        raise ValueError(f"{name} must {wanted}, but has the shape {matrix.shape}")
    if len(matrix) > MAX_DENSE:
        raise ValueError(f"{name} has {len(matrix):,} rows, and the limit is {MAX_DENSE:,}")
    if np.abs(matrix - matrix.T).max() > _ASYMMETRY * np.abs(matrix).max():
        raise ValueError(f"{name} must be symmetric")
    return matrix


def _non_negative(values: Array, name: str) -> Array:
    """Eigenvalues with rounding noise below zero removed."""
    if values.min() < -EIGENVALUE_ROUNDING * np.abs(values).max():
        raise ValueError(f"{name} is not valid: it has the negative eigenvalue {values.min():g}")
    return np.maximum(values, 0)


def _optimised_bound(covariance: Array, slopes: list[Array], q: float, impurity: float) -> Array:
    """The sum of `quantum_bound`, for Q = qI. Impure light adds its impurity to phi_j + phi_k."""
    phi, vectors = np.linalg.eigh(q * covariance)
    phi = _non_negative(phi, "the covariance")
    rotated = np.array([vectors.T @ (q * slope) @ vectors for slope in slopes])  # (parameter, j, k)
    sums = phi[:, None] + phi + impurity
    # Where both eigenvalues are rounding noise, the signal is absent. Its derivative must be too.
    present = sums > _NOISE * phi.max()
    terms = rotated[:, present] / np.sqrt(2 * (np.outer(phi, phi) + sums)[present])
    left_out = np.abs(rotated[:, ~present]).max(axis=1, initial=0)
    lost = left_out > _ABSENT * np.abs(rotated).max(axis=(1, 2))
    rounding = terms**2 @ (EPSILON * phi.max() / sums[present])
    if (lost | (rounding > _BOUND_ACCURACY * (terms**2).sum(axis=1))).any():
        raise checks.AccuracyError(
            "the bound rests on eigenvalues that dense matrices lose in rounding; for a built-in "
            "signal use noisespec.fisher.quantum_limit"
        )
    return terms @ terms.T
