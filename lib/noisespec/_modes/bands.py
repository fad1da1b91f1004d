"""Neighbouring modes, grouped so that their number does not grow with time; and draws of them.

Within a band the spectrum hardly changes, so a likelihood needs only the band's total energy. That
total is drawn directly, with the correlations of a finite record. See "The banded engine" in
docs/methods.md.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._model.checks import Array
from .._model.experiment import Experiment, effective_snr
from .._model.signals import Signal
from .grid import Grid, peaks, stretch_rule, with_real_modes
from .structure import NEAR, structure

# The change in ln(spectrum) across a band. A band loses width^2 / 12 of its information at most.
NARROWEST = 0.075
WIDEST = 0.7
# Below the noise, widths grow as this power of 1 / spectrum. The information there falls faster,
# so that all the bands together lose under 0.2% of it.
WIDENING = 0.4
ORDER = 6  # nodes in a band, which sum so slow a spectrum with no bias that a run could see
NEAR_FOR_DRAWS = 1e-3  # a draw needs few digits, so only a pole this near a mode needs care


@dataclass(frozen=True)
class Bands:
    """Mode 0, the bands of complex modes, and the Nyquist mode if there is one.

    Attributes:
        grid: One node for each real mode, and `ORDER` for each band between them.
        edges: The first mode of each band of complex modes, and the mode after the last.
        pairs: Half the number of real amplitudes in each band.
    """

    grid: Grid
    edges: Array
    pairs: Array

    def total(self, values: Array) -> Array:
        """Each band's sum of a smooth function, given at the grid's nodes (last axis)."""
        starts = np.append(0, np.arange(1, self.grid.index.size, ORDER))
        return np.add.reduceat(self.grid.weight * values, starts, axis=-1)

    def mean(self, values: Array) -> Array:
        return self.total(values * self.grid.pairs) / self.pairs

    def matrix(self, signal: Signal, dt: float, near: float = NEAR) -> tuple[Array, Array, Array]:
        """Covariance / variance with one variance for each band.

        Returns:
            That variance; each band's share of the low-rank part's vectors, as (block, band, node,
            vector); and the core, as (block, vector, vector).
        """
        matrix = structure(signal, dt, self.grid, near)
        weighted = (matrix.vectors * np.sqrt(self.grid.weight)).mT
        # A real mode has one node, so zeros fill it up to a band's number.
        padding = np.zeros((2, ORDER - 1, weighted.shape[-1]))
        nodes = np.concatenate([padding, weighted, padding], axis=1)[:, : ORDER * self.pairs.size]
        shares = nodes.reshape(2, self.pairs.size, ORDER, -1)
        return self.mean(matrix.diagonal), shares, matrix.core


def bands(e: Experiment) -> Bands:
    """Each pole gets edges of its own, so that a weak line is resolved on any background.

    At k modes from a peak, its spectrum is lower by the factor 1 + contrast sin^2(pi k / M). We
    step down in the logarithm of that factor, its depth, and solve for k.
    """
    samples = float(e.samples)
    end = float((e.samples + 1) // 2)
    knee = 2 * (1 + effective_snr(e))  # the factor at which the signal has sunk below the noise
    places = [np.array([1, end])]
    for centre, width in peaks(e.signal, e.dt, e.samples):
        contrast = 1 / np.tanh(np.pi * width / samples) ** 2 - 1
        depths = [0.0]
        while depths[-1] < np.log1p(contrast):
            step = NARROWEST * (1 + np.exp(depths[-1]) / knee) ** WIDENING
            depths.append(depths[-1] + min(step, WIDEST))
        k = np.arcsin(np.sqrt(np.expm1(depths[1:-1]) / contrast)) * (samples / np.pi)
        around = np.abs(np.concatenate([centre - k, [centre], centre + k]))
        places.append(np.ceil(np.minimum(around, samples - around)))  # aliases fold back
    edges = np.unique(np.clip(np.concatenate(places), 1, end))
    nodes, weights = stretch_rule(edges, ORDER)
    grid = with_real_modes(e.samples, nodes.ravel(), weights.ravel())
    nyquist = [] if e.samples % 2 else [0.5]
    return Bands(grid, edges, np.concatenate([[0.5], np.diff(edges), nyquist]))


@dataclass(frozen=True)
class BandSampler:
    """Draws each band's sum of squared amplitudes, with the finite-time correlations.

    In each block only a few coordinates of a band feel the record's ends. The band's other
    amplitudes add up to a chi-squared variable.

    Attributes:
        pairs: Half the number of real amplitudes in each band.
        variance: That of one amplitude in each band, leaving out the ends.
        used: (block, coordinate, band). Which coordinates exist: a narrow band has fewer.
        directions: (block, coordinate and band, direction). Orthonormal.
        change: (block, direction). Along a direction the variance is 1 + change times the bands'.
    """

    pairs: Array
    variance: Array
    used: Array
    directions: Array
    change: Array

    def __call__(self, rng: Generator, trials: int) -> Array:
        z = rng.standard_normal((2, trials, self.used[0].size))
        z *= self.used.reshape(2, 1, -1)

        # What the sines gain is noise of its own. Every other change stretches or shrinks z.
        added = np.maximum(self.change, 0) * [[0], [1]]
        shifts = z @ self.directions * (np.sqrt(1 + self.change - added) - 1)[:, None]
        shifts[1] += rng.standard_normal(shifts[1].shape) * np.sqrt(added[1])
        z += shifts @ self.directions.mT

        other_pairs = np.maximum(self.pairs - self.used.sum(axis=(0, 1)) / 2, 0)
        energy = rng.standard_gamma(other_pairs, (trials, other_pairs.size))
        energy *= 2
        z = z.reshape(2, trials, -1, other_pairs.size)
        energy += np.einsum("btkn,btkn->tn", z, z)  # block, trial, coordinate, band
        energy *= self.variance
        return energy


def band_sampler(e: Experiment, grouped: Bands, scale: float, floor: float) -> BandSampler:
    """For amplitudes whose covariance is floor + scale * covariance / variance.

    LAPACK leaves the sign of a singular vector or an eigenvector to rounding. We fix each one, or
    a seed would give other draws on another processor.
    """
    diagonal, shares, core = grouped.matrix(e.signal, e.dt, NEAR_FOR_DRAWS)
    variance = floor + scale * diagonal

    # A band's coordinates lie along the singular vectors of its share.
    _, lengths, axes = np.linalg.svd(shares, full_matrices=False)
    axes *= np.sign(np.take_along_axis(axes, abs(axes).argmax(-1, keepdims=True), axis=-1))
    amplitudes = grouped.total(grouped.grid.waves > 0).round()
    used = np.arange(lengths.shape[-1])[:, None] < amplitudes[:, None]
    lengths *= np.sqrt(scale / variance)[:, None] * used.mT
    vectors = (axes * lengths[..., None]).swapaxes(1, 2).reshape(2, -1, core.shape[-1])

    # The coordinates' covariance is I + vectors @ core @ vectors.T. Diagonalise the second term.
    basis, triangle = np.linalg.qr(vectors)
    change, rotation = np.linalg.eigh(triangle @ core @ triangle.mT)
    directions = basis @ rotation * used.reshape(2, -1, 1)
    directions *= np.where(directions.sum(axis=1, keepdims=True) < 0, -1, 1)
    return BandSampler(grouped.pairs, variance, used, directions, np.maximum(change, -1))
