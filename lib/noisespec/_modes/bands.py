"""Neighbouring modes, grouped so that their number does not grow with time; and draws of them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .._model.checks import Array
from .._model.experiment import Experiment
from .._model.light import effective_snr
from .._model.signals import Signal
from .grid import Grid, block_rule, peaks, with_real_modes
from .structure import structure

# The change in ln(spectrum) across a band. A band loses width^2 / 12 of its information at most.
NARROWEST, WIDEST = 0.075, 0.7
ORDER = 6  # nodes in a band
CLOSE = 1e-3  # a draw needs few digits, so only a pole this near a mode needs care


@dataclass(frozen=True)
class Bands:
    """Mode 0, the bands of complex modes, and the Nyquist mode if there is one.

    `shape` is half the number of real amplitudes in each.
    """

    grid: Grid
    edges: Array
    shape: Array

    def total(self, values: Array) -> Array:
        """Each band's sum of a smooth function, given at the grid's nodes (last axis)."""
        starts = np.append(0, np.arange(1, self.grid.index.size, ORDER))
        return np.add.reduceat(self.grid.weight * values, starts, axis=-1)

    def mean(self, values: Array) -> Array:
        return self.total(values * self.grid.shape) / self.shape

    def matrix(self, signal: Signal, dt: float, close: float) -> tuple[Array, Array, Array]:
        """Covariance / variance with one variance for each band.

        That variance; each band's share of the low-rank part's vectors, with the axes (block,
        band, node, vector); and each block's core.
        """
        modes = structure(signal, dt, self.grid, close)
        weighted = (modes.vectors * np.sqrt(self.grid.weight)).mT
        # A real mode has one node, so zeros fill it up to a band's number.
        padding = np.zeros((2, ORDER - 1, weighted.shape[-1]))
        nodes = np.concatenate([padding, weighted, padding], axis=1)[:, : ORDER * self.shape.size]
        shares = nodes.reshape(2, self.shape.size, ORDER, -1)
        return self.mean(modes.diagonal), shares, modes.core


def bands(e: Experiment) -> Bands:
    """Each pole gets edges of its own, so that a weak line is resolved on any background."""
    # Bands widen once the signal has sunk below the noise, where little information lies.
    knee, end = 2 * (1 + effective_snr(e)), float((e.samples + 1) // 2)
    places = [np.array([1, end])]
    for centre, width in peaks(e.signal, e.dt, e.samples):
        contrast = 1 / np.tanh(np.pi * width / e.samples) ** 2 - 1
        depths = [0.0]
        while depths[-1] < np.log1p(contrast):
            depths.append(
                depths[-1] + min(NARROWEST * (1 + np.exp(depths[-1]) / knee) ** 0.4, WIDEST)
            )
        reach = np.arcsin(np.sqrt(np.expm1(depths[1:-1]) / contrast)) * (e.samples / np.pi)
        around = np.abs(np.concatenate([centre - reach, [centre], centre + reach]))
        places.append(np.ceil(np.minimum(around, float(e.samples) - around)))
    edges = np.unique(np.clip(np.concatenate(places), 1, end))
    grid = with_real_modes(e.samples, *(x.ravel() for x in block_rule(edges, ORDER)))
    return Bands(grid, edges, np.concatenate([[0.5], np.diff(edges), [0.5] * (1 - e.samples % 2)]))


@dataclass(frozen=True)
class BandSampler:
    """Draws each band's sum of squared amplitudes, with the finite-time correlations.

    In each block only a few coordinates of a band feel the record's ends, and `used` marks those
    that exist. The band's other amplitudes add up to a chi-squared variable. In units of the
    bands' deviations, the coordinates have the variance 1 + `change` along `directions`.
    """

    shape: Array
    variance: Array
    used: Array
    directions: Array
    change: Array

    def __call__(self, rng: Generator, trials: int) -> Array:
        z = rng.standard_normal((2, trials, self.used[0].size))
        z *= self.used.reshape(2, 1, -1)
        added = np.maximum(self.change, 0) * [[0], [1]]  # the sines gain by noise of their own
        shifts = z @ self.directions * (np.sqrt(1 + self.change - added) - 1)[:, None]
        shifts[1] += rng.standard_normal(shifts[1].shape) * np.sqrt(added[1])
        z += shifts @ self.directions.mT
        others = np.maximum(self.shape - self.used.sum(axis=(0, 1)) / 2, 0)
        energy = rng.standard_gamma(others, (trials, others.size))
        energy *= 2
        z = z.reshape(2, trials, -1, others.size)
        energy += np.einsum("btkn,btkn->tn", z, z)
        energy *= self.variance
        return energy


def band_sampler(e: Experiment, grouped: Bands, strength: float, floor: float) -> BandSampler:
    """For amplitudes whose covariance is floor + strength * covariance / variance."""
    diagonal, shares, core = grouped.matrix(e.signal, e.dt, CLOSE)
    variance = floor + strength * diagonal
    # A band's coordinates lie along the singular vectors of its share. Their signs are left to
    # rounding, so we fix them: otherwise a seed gives other draws on another processor.
    _, lengths, axes = np.linalg.svd(shares, full_matrices=False)
    largest = np.take_along_axis(axes, abs(axes).argmax(axis=-1, keepdims=True), axis=-1)
    axes *= np.sign(largest)
    amplitudes = grouped.total(grouped.grid.waves > 0).round()
    used = np.arange(lengths.shape[-1])[:, None] < amplitudes[:, None]
    lengths *= np.sqrt(strength / variance)[:, None] * used.mT
    vectors = (axes * lengths[..., None]).swapaxes(1, 2).reshape(2, -1, core.shape[-1])
    basis, triangle = np.linalg.qr(vectors)
    change, turn = np.linalg.eigh(triangle @ core @ triangle.mT)
    directions = basis @ turn * used.reshape(2, -1, 1)
    directions *= np.where(directions.sum(axis=1, keepdims=True) < 0, -1, 1)
    return BandSampler(grouped.shape, variance, used, directions, np.maximum(change, -1))
