"""The restricted likelihood of Gaussian amplitudes, whose covariance is diagonal plus low rank.

A regressor of unknown amplitude is one more low-rank term, of infinite strength. With the vectors
and the regressors in Z, one small matrix K = J + B Z D^-1 Z^T serves both: J is 1 for a vector and
0 for a regressor, and B holds the vectors' core, and 1 for a regressor. What results is the
density of the part of the data that no regressor can change.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._model.checks import Array
from ..._modes.grid import Grid
from ..._modes.structure import Structure
from .nodes import Nodes

UNTRACKED = np.zeros(())  # a likelihood has no use for the diagonal's rounding error


def total(floor: float, grid: Grid, terms: Sequence[tuple[float, Structure]]) -> Structure:
    """White noise, plus each structure times its factor."""
    diagonal, start = np.full(grid.index.size, floor), 0
    rank = sum(term.vectors.shape[1] for _, term in terms)
    vectors, core = np.empty((2, rank, diagonal.size)), np.zeros((2, rank, rank))
    for factor, term in terms:
        own = slice(start, start := start + term.vectors.shape[1])
        diagonal += factor * term.diagonal
        vectors[:, own], core[:, own, own] = term.vectors, factor * term.core
    return Structure(grid, diagonal, vectors, core, UNTRACKED)


class Restricted:
    """`nodes.rows` holds energies, cosine amplitudes and sine amplitudes."""

    def __init__(self, nodes: Nodes, regressors: Array) -> None:
        self.nodes, self.regressors = nodes, regressors
        self.padding = np.asarray(~regressors.any(axis=2))
        self.constant = (nodes.degrees.sum() - np.sum(~self.padding)) * np.log(2 * np.pi)
        self._frames = cache(self._frame)

    def _frame(self, rank: int) -> tuple[Array, Array]:
        """J, and B without the core."""
        identity = np.array([np.eye(rank + self.regressors.shape[1])] * 2)
        plain = identity.copy()
        plain[:, rank:] *= self.padding[..., None]
        return plain, identity

    def _kernel(self, covariance: Structure) -> tuple[Array, Array, Array]:
        """Z D^-1, K and B."""
        vectors, strength = covariance.vectors, covariance.core
        plain, identity = self._frames(rank := vectors.shape[1])
        if self.regressors.size:
            vectors, strength = np.concatenate([vectors, self.regressors], axis=1), identity.copy()
            strength[:, :rank, :rank] = covariance.core
        weighted = vectors / covariance.diagonal
        return weighted, plain + strength @ (weighted * self.nodes.weight @ vectors.mT), strength

    def value(self, covariance: Structure) -> float:
        weighted, kernel, strength = self._kernel(covariance)
        along = weighted @ self.nodes.rows[1:, :, None]
        sign, determinant = np.linalg.slogdet(kernel)
        if sign.min() <= 0:
            return -np.inf
        quadratic = self.nodes.rows[0] @ (1 / covariance.diagonal)
        quadratic -= np.vdot(along, np.linalg.solve(kernel, strength @ along))
        determinant = determinant.sum() + self.nodes.degrees @ np.log(covariance.diagonal)
        return -float(quadratic + determinant + self.constant) / 2

    def explained(self, covariance: Structure) -> tuple[Array, Array]:
        """The best estimate of each row of Z's amplitude, and the matrix K^-1 B behind it."""
        weighted, kernel, strength = self._kernel(covariance)
        inverse = np.linalg.solve(kernel, strength)
        return inverse @ weighted @ self.nodes.rows[1:, :, None], inverse

    def score(self, covariance: Structure, sines: Array) -> float:
        """How many standard errors one more regressor's amplitude would be from zero."""
        weighted = self._kernel(covariance)[0][1]
        amplitudes, inverse = self.explained(covariance)
        along = weighted @ (self.nodes.weight * sines)
        alone = self.nodes.weight * sines @ (sines / covariance.diagonal)
        information = alone - along @ inverse[1] @ along
        if information < 1e-5 * alone:  # the regressors hold it already
            return 0.0
        seen = self.nodes.rows[2] @ (sines / covariance.diagonal) - along @ amplitudes[1, :, 0]
        return float(seen / np.sqrt(information))
