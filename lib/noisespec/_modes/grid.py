"""The Fourier modes of a record, and sums over them that need no array of every mode.

Away from its peaks a spectrum is smooth. So a long stretch of modes can be summed from a dozen
nodes with weights, as an integral is by Gauss's rule. See "Sums over modes" in docs/methods.md.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import scipy
from numpy.polynomial import chebyshev

from .._model.checks import Array, Pair
from .._model.signals import Signal

ORDER = 12  # nodes in a stretch
LISTED = 16  # a stretch of up to this many modes gains nothing by nodes, and lists its modes
# A stretch's length over its distance from a peak, for errors near rounding. Gauss's rule is exact
# to twice the degree of a polynomial through its nodes, so a sum can take far longer stretches.
SUMMED_LENGTH = 3.0
INTERPOLATED_LENGTH = 1 / 3

Peak = tuple[float, float]  # a resonance's place and half width, in modes
Stretch = tuple[int, int]  # its first mode, and its number of modes


@dataclass(frozen=True)
class Grid:
    """Mode numbers m and weights: sum(weight * f(m)) is the sum of f over modes 0 to M // 2.

    `pairs` is half the number of real amplitudes in a mode. It is 1 for a cosine and a sine, and
    1/2 for the real modes, 0 and the Nyquist mode, which come first and last.
    """

    samples: int
    index: Array
    weight: Array
    pairs: Array

    @cached_property
    def waves(self) -> Array:
        """cos(pi m / M) and sin(pi m / M). Each is exactly zero where a mode has no such wave."""
        return np.sin(
            np.array([self.samples / 2 - self.index, self.index]) * (np.pi / self.samples)
        )

    @cached_property
    def degrees(self) -> Array:
        """The degrees of freedom, or real amplitudes, for which each node stands."""
        return 2 * self.pairs * self.weight


def with_real_modes(samples: int, index: Array, weight: Array) -> Grid:
    """The grid of these nodes for the complex modes, with the real modes around them."""
    nyquist = [] if samples % 2 else [samples / 2]
    index = np.concatenate([[0.0], index, nyquist])
    weight = np.concatenate([[1.0], weight, np.ones(len(nyquist))])
    pairs = np.ones(index.size)
    pairs[0] = 0.5
    if nyquist:
        pairs[-1] = 0.5
    return Grid(samples, index, weight, pairs)


def every_mode(samples: int) -> Grid:
    index = np.arange(1.0, (samples + 1) // 2)
    return with_real_modes(samples, index, np.ones(index.size))


def peaks(signal: Signal, dt: float, samples: int) -> list[Peak]:
    """Where the sampled signal resonates: aliases are folded back."""
    turns = (signal.spectrum_poles() * (dt / (2 * np.pi))).tolist()
    return [(samples * abs(x.imag - round(x.imag)), samples * x.real) for x in turns]


def stretch_rule(edges: Array, order: int) -> Pair:
    """Gauss's rule for sums over the integers from each edge up to the next.

    The nodes and weights have a row for each stretch. They come from the eigenvectors of the
    recurrence of the discrete Legendre polynomials (Golub and Welsch's way).
    """
    length = np.diff(edges)[:, None]
    k = np.arange(1, order)
    jacobi = np.zeros((length.size, order, order))
    jacobi[:, k, k - 1] = k / 2 * np.sqrt(np.maximum(1 - (k / length) ** 2, 0) / (4 * k**2 - 1))
    nodes, vectors = np.linalg.eigh(jacobi)
    return edges[:-1, None] + (length - 1) / 2 + length * nodes, length * vectors[:, 0] ** 2


@cache
def _rule(length: int) -> Pair:
    """The nodes and weights of a stretch that starts at zero."""
    if length <= LISTED:
        return np.arange(float(length)), np.ones(length)
    nodes, weights = stretch_rule(np.array([0, length], float), ORDER)
    return nodes[0], weights[0]


def _stretches(samples: int, avoided: list[Peak], ratio: float) -> list[Stretch]:
    """The complex modes, in stretches at most `ratio` times their distance from each peak."""
    start, end = 1, (samples + 1) // 2
    stretches = []
    while start < end:
        # A stretch may be as long as the peak is wide, or grow past it, or shrink towards it.
        room = min(
            max(min(ratio, 1) * width, ratio * max(start - at, (at - start) / (1 + ratio)))
            for at, width in avoided
        )
        # Powers of two, so that few rules are ever needed.
        length = 1 << (int(min(max(room, LISTED), end - start)).bit_length() - 1)
        if length <= LISTED:
            length = min(LISTED, end - start)
        stretches.append((start, length))
        start += length
    return stretches


def _stretch_grid(samples: int, stretches: list[Stretch]) -> Grid:
    index = [_rule(length)[0] + float(start) for start, length in stretches]
    weight = [_rule(length)[1] for _, length in stretches]
    return with_real_modes(samples, np.concatenate([[], *index]), np.concatenate([[], *weight]))


def summation_grid(samples: int, resonances: list[Peak]) -> Grid:
    """O(log M) nodes that sum any function as smooth as the spectrum to rounding error."""
    return _stretch_grid(samples, _stretches(samples, resonances, SUMMED_LENGTH))


def interpolation(nodes: Array, places: Array) -> Array:
    """Each node's Lagrange polynomial at each place: (place, node). Both lie from 0 to 1."""
    at_nodes, at_places = (chebyshev.chebvander(2 * x - 1, ORDER - 1) for x in (nodes, places))
    return at_places @ np.linalg.inv(at_nodes)


def condense(data: Array, samples: int, resonances: list[Peak]) -> tuple[Grid, Array]:
    """Move data on every mode (last axis) to O(log M) nodes, keeping each sum(f(m) data[m]).

    It holds for any f as smooth as the spectrum, because a polynomial through a stretch's nodes
    then matches f to rounding error on the whole stretch.
    """
    stretches = _stretches(samples, resonances, INTERPOLATED_LENGTH)
    parts = [data[..., :1]]
    for start, length in stretches:
        part = data[..., start : start + length]
        if length > LISTED:
            nodes = (_rule(length)[0] + 0.5) / length
            part = part @ interpolation(nodes, (np.arange(length) + 0.5) / length)
        parts.append(part)
    nyquist = data[..., (samples + 1) // 2 :]
    return _stretch_grid(samples, stretches), np.concatenate([*parts, nyquist], axis=-1)


def energies(records: Array) -> Array:
    """The sum of the squared orthonormal amplitudes of each mode."""
    samples = records.shape[-1]
    transform = scipy.fft.rfft(records)
    return (transform.real**2 + transform.imag**2) * (2 * every_mode(samples).pairs / samples)


def amplitudes(records: Array) -> Pair:
    """Orthonormal cosine and sine amplitudes about the record's centre, times (-1)^m."""
    samples = records.shape[-1]
    grid = every_mode(samples)
    transform = scipy.fft.rfft(records)
    transform *= np.sqrt(2 * grid.pairs / samples) * np.exp(-1j * np.pi / samples * grid.index)
    return transform.real, transform.imag
