"""An experiment's matrices on the few nodes that stand for all its modes.

The informations and detection start here. So this is also where a result that would be lost in
rounding error is refused. See "Sums over modes" in docs/methods.md.
"""

from functools import lru_cache

import numpy as np
import scipy

from .._model.calculus import EPSILON
from .._model.checks import AccuracyError, Array, Pair
from .._model.experiment import Experiment, signal_to_noise
from .._model.parameters import MATRIX_ACCURACY, VARIANCE, Names, owner
from .._model.signals import Signal, covariance_matrix
from .grid import peaks, summation_grid
from .structure import Structure, structure, structures

MIN_DECAY = 5e-9  # over a record, for its shape to show above the rounding of the eigenvalues
# A mode's frequency is rounded, which shifts it across a line that is resolved more finely than
# 1 part in 1e9. The last digit lets a quality factor of just 1e9 through.
MAX_SHARPNESS = 1.000000001e9


@lru_cache(maxsize=2)  # the three informations of one experiment share them
def resolved(e: Experiment, names: Names = ()) -> list[Structure]:
    """As `structures`. Raises AccuracyError if an information would lose its digits."""
    poles = e.signal.spectrum_poles().tolist()
    sharpness = max(abs(pole.imag) * min(e.duration, 0.5 / pole.real) for pole in poles)
    if sharpness > MAX_SHARPNESS:
        raise AccuracyError(
            f"a line is resolved to 1 part in {sharpness:.3g}, and finite-time results stop at "
            f"{MAX_SHARPNESS:g}; use the long-time limits in noisespec.splot"
        )
    grid = summation_grid(e.samples, peaks(e.signal, e.dt, e.samples))
    matrices = structures(e.signal, e.dt, grid, names)
    matrix, *slopes = matrices
    # The derivative in the variance is the matrix itself.
    for name, slope in zip(names or VARIANCE, slopes or matrices, strict=True):
        _require_digits(e, name, matrix, slope)
    return matrices


def _require_digits(e: Experiment, name: str, matrix: Structure, slope: Structure) -> None:
    """Refuse if rounding could change sum(weight * slope^2), the modes' information."""
    level = matrix.mean_energy + matrix.rounding
    with_noise = level + 2 / signal_to_noise(e)
    # One row for counting, and one for homodyne detection.
    weights = matrix.grid.weight / (np.array([level, with_noise]) * with_noise)
    change = abs(slope.mean_energy)
    error = (
        slope.rounding * (2 * change + slope.rounding) + change**2 * matrix.rounding / with_noise
    )
    part, own_name = owner(e.signal, name)
    brief = own_name != "variance" and e.duration * part.spectrum_poles().real.min() < MIN_DECAY
    if brief or not np.all(weights @ error <= MATRIX_ACCURACY * (weights @ change**2)):
        raise AccuracyError(
            f"the information about {name} would be lost in rounding error: the record is too "
            "short to show the signal's shape, or the flux is too high"
        )


def require_range(values: Array) -> None:
    """Eigenvalues, in units of the noise, are found only to a fraction of the largest."""
    if values.size and EPSILON * values.max() > 2 * MATRIX_ACCURACY * (1 + values.min()):
        raise AccuracyError(
            f"the brightest mode is {values.max():.2g} times the noise, and the faintest would be "
            "lost in rounding error"
        )


def _require_pivots(noise: Array) -> None:
    """Bright modes in the noise cost no digits, unless they leak into the faint ones.

    Cholesky's method takes that leak out of each diagonal entry, and what is left is the pivot.
    """
    factor, failed = scipy.linalg.lapack.dpotrf(noise)
    if failed or np.any(EPSILON * noise.diagonal() > MATRIX_ACCURACY * factor.diagonal() ** 2):
        raise AccuracyError("the other parts leak so much light that rounding error hides this one")


def eigenvalues(e: Experiment, part: Signal, rest: Signal | None = None) -> Pair:
    """The eigenvalues phi of a part of the signal over the noise and the `rest`, and their repeats.

    They solve det(P - phi (I + R)) = 0, with both covariances in units of the shot noise. A
    rational signal gives O(log M) of them, which serve for any smooth sum.
    """
    blocks, diagonal, copies = _over_noise(e, part)
    noises: list[Array | None] = [None] * len(blocks)
    if rest:
        rest_blocks, rest_diagonal, _ = _over_noise(e, rest)
        noises = [block + np.eye(len(block)) for block in rest_blocks]
        diagonal = diagonal / (1 + rest_diagonal)
    found = []
    for block, noise in zip(blocks, noises, strict=True):
        if block.size:
            if noise is not None:
                _require_pivots(noise)
            found.append(scipy.linalg.eigvalsh(block, noise))
            require_range(found[-1])
    single = np.concatenate(found)
    copied = copies != 0
    values = np.maximum(np.append(single, diagonal[copied]), 0)
    return values, np.append(np.ones(single.size), copies[copied])


def _over_noise(e: Experiment, part: Signal) -> tuple[list[Array], Array, Array]:
    """A part's covariance over the shot noise: dense blocks, further eigenvalues, their copies."""
    scale = signal_to_noise(e) / e.signal.variance
    if not e.signal.is_rational:
        way_out = "describe the signal as a Sum of built-in ones"
        return [scale * covariance_matrix(part, e.dt, e.samples, way_out)], np.zeros(0), np.zeros(0)
    matrix = structure(part, e.dt, resolved(e)[0].grid)
    scale *= part.variance
    return [scale * block for block in matrix.reduced()], scale * matrix.diagonal, matrix.copies
