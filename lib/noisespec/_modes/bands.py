"""Neighbouring modes of the OU signal, grouped so that their number does not grow with time."""

from dataclasses import dataclass

import numpy as np

from .._model.checks import Array
from .._model.experiment import Experiment, require_ou
from .grid import ORDER, Grid, block_grid

# The change in ln(spectrum) across a band. A band loses width^2 / 12 of its information at most.
NARROWEST, WIDEST = 0.075, 0.7


@dataclass(frozen=True)
class Bands:
    """Mode 0, the bands of complex modes, and the Nyquist mode if there is one."""

    grid: Grid
    edges: Array

    def total(self, values: Array) -> Array:
        """Each band's sum of a smooth function, given at the grid's nodes."""
        starts = np.append(0, np.arange(1, values.size, ORDER))
        return np.add.reduceat(self.grid.weight * values, starts)

    @property
    def shape(self) -> Array:
        """Half the number of real amplitudes in each band."""
        return np.round(2 * self.total(self.grid.shape)) / 2

    def mean(self, values: Array) -> Array:
        return self.total(values * self.grid.shape) / self.shape


def bands(e: Experiment) -> Bands:
    signal = require_ou(e, "engine='banded'", "; use engine='direct'")
    contrast = 1 / np.tanh(signal.rate * e.dt / 2) ** 2 - 1
    # Bands widen once the signal has sunk below the noise, where little information lies.
    knee = 2 * (1 + e.efficiency * e.snr)
    depths = [0.0]
    while depths[-1] < np.log1p(contrast):
        depths.append(depths[-1] + min(NARROWEST * (1 + np.exp(depths[-1]) / knee) ** 0.4, WIDEST))
    inner = np.arcsin(np.sqrt(np.expm1(depths[1:-1]) / contrast)) * (e.samples / np.pi)
    end = float((e.samples + 1) // 2)
    edges = np.unique(np.clip(np.concatenate([[1, end], np.ceil(inner)]), 1, end))
    return Bands(block_grid(e.samples, edges), edges)
