"""The Fourier modes of a record, and sums over them that need no array of every mode."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.polynomial import chebyshev

from .._model.checks import Array

ORDER = 12
GROWTH = 0.25  # a block is at most this fraction of its distance from a peak
LISTED_SAMPLES = 2048  # up to here, condensing gains nothing


@dataclass(frozen=True)
class Grid:
    """Mode numbers m and weights: sum(weight * f(m)) is the sum of f over modes 0 to M // 2.

    `shape` is half the number of real amplitudes in a mode: 1/2 for mode 0 and the Nyquist mode,
    which come first and last, and 1 for the rest.
    """

    samples: int
    index: Array
    weight: Array
    shape: Array


def _with_real_modes(samples: int, index: Array, weight: Array) -> Grid:
    nyquist = [samples / 2] * (1 - samples % 2)
    shape = np.ones(1 + index.size + len(nyquist))
    shape[0] = shape[-1 if nyquist else 0] = 0.5
    weight = np.concatenate([[1.0], weight, np.ones(len(nyquist))])
    return Grid(samples, np.concatenate([[0.0], index, nyquist]), weight, shape)


def every_mode(samples: int) -> Grid:
    index = np.arange(1.0, (samples + 1) // 2)
    return _with_real_modes(samples, index, np.ones(index.size))


def block_rule(edges: Array) -> tuple[Array, Array]:
    """Gauss's rule for sums over the integers from each edge up to the next: nodes and weights."""
    size, k = np.diff(edges)[:, None], np.arange(1, ORDER)
    jacobi = np.zeros((size.size, ORDER, ORDER))
    jacobi[:, k, k - 1] = k / 2 * np.sqrt(np.maximum(1 - (k / size) ** 2, 0) / (4 * k**2 - 1))
    nodes, vectors = np.linalg.eigh(jacobi)
    return edges[:-1, None] + (size - 1) / 2 + size * nodes, size * vectors[:, 0] ** 2


def block_grid(samples: int, edges: Array) -> Grid:
    """ORDER nodes for each block of complex modes."""
    nodes, weights = block_rule(edges)
    return _with_real_modes(samples, nodes.ravel(), weights.ravel())


def summation_grid(samples: int) -> Grid:
    """O(log M) nodes that sum any function as smooth as a Lorentzian to rounding error."""
    start, end = 32, (samples + 1) // 2
    index, weight = [], []
    while end - start >= 16:
        # The longest power of two that fits, and that is no longer than its distance from mode 0.
        size = 1 << (min(start, end - start).bit_length() - 1)
        nodes, weights = _rule_from_zero(size)
        index.append(nodes + float(start))
        weight.append(weights)
        start += size
    singles = np.array([*range(1, min(32, end)), *range(start, end)], float)
    index, weight = [singles, *index], [np.ones(singles.size), *weight]
    return _with_real_modes(samples, np.concatenate(index), np.concatenate(weight))


@cache
def _rule_from_zero(size: int) -> tuple[Array, Array]:
    nodes, weights = block_rule(np.array([0.0, float(size)]))
    return nodes[0], weights[0]


def _edges(samples: int, peak: float) -> Array:
    """Blocks that widen with distance from mode 0 and from mode `peak`."""
    end = float((samples + 1) // 2)
    steps = np.ceil(np.log(end) / np.log1p(GROWTH))
    reach = np.append(np.arange(0, 48, ORDER), 48 * (1 + GROWTH) ** np.arange(steps))
    edges = np.round(np.concatenate([reach, peak + reach, peak - reach, [end]]))
    return np.unique(np.clip(edges, 1, end))


def condense(data: Array, samples: int, peak: float = 0) -> tuple[Grid, Array]:
    """Move data on every mode (last axis) to O(log M) nodes, keeping each sum(f(m) data[m]).

    It holds for any f that is smooth away from modes 0 and `peak`, because a polynomial through
    a block's nodes then matches f to rounding error on the whole block.
    """
    if samples <= LISTED_SAMPLES:
        return every_mode(samples), data
    edges = _edges(samples, peak)
    index, weight, parts = [], [], [data[..., :1]]
    blocks = zip(edges[:-1].astype(int), edges[1:].astype(int), *block_rule(edges), strict=True)
    for start, stop, nodes, weights in blocks:
        modes, part = np.arange(start, stop, dtype=float), data[..., start:stop]
        if modes.size <= 2 * ORDER:
            nodes, weights = modes, np.ones(modes.size)
        else:
            middle, radius = (start + stop - 1) / 2, modes.size / 2
            moments = part @ chebyshev.chebvander((modes - middle) / radius, ORDER - 1)
            at_nodes = chebyshev.chebvander((nodes - middle) / radius, ORDER - 1)
            part = moments @ np.linalg.inv(at_nodes)
        index.append(nodes)
        weight.append(weights)
        parts.append(part)
    parts.append(data[..., int(edges[-1]) :])
    grid = _with_real_modes(samples, np.concatenate(index), np.concatenate(weight))
    return grid, np.concatenate(parts, axis=-1)


def energies(records: Array) -> Array:
    """The sum of the squared orthonormal amplitudes of each mode."""
    samples = records.shape[-1]
    transform = scipy.fft.rfft(records)
    return (transform.real**2 + transform.imag**2) * (2 * every_mode(samples).shape / samples)


def amplitudes(records: Array) -> tuple[Array, Array]:
    """Orthonormal cosine and sine amplitudes about the record's centre, times (-1)^m."""
    samples = records.shape[-1]
    grid = every_mode(samples)
    transform = scipy.fft.rfft(records)
    transform *= np.sqrt(2 * grid.shape / samples) * np.exp(-1j * np.pi / samples * grid.index)
    return transform.real, transform.imag
