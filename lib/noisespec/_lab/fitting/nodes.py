"""Data on every mode, moved to O(log M) nodes wherever the spectrum's peaks are.

A smooth function matches its polynomial through a block's Chebyshev nodes. So each block's data
can be moved onto those nodes, and sum(f(m) data[m]) stays the same. Blocks of every size 2^k are
condensed once; a set of peaks then only has to pick among them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ..._model.checks import Array
from ..._modes.grid import ORDER, Grid, Peak

LEAF = 32
CLEARANCE = 2  # a block is at least this many of its lengths from any peak: 1e-12 is then lost
LISTED = 400  # up to this many modes, condensing gains nothing
NODES = (1 + chebyshev.chebpts1(ORDER)) / 2  # as fractions of a block


def _interpolation(positions: Array) -> Array:
    at_nodes = chebyshev.chebvander(2 * NODES - 1, ORDER - 1)
    return chebyshev.chebvander(2 * positions - 1, ORDER - 1) @ np.linalg.inv(at_nodes)


FROM_MODES = _interpolation((np.arange(LEAF) + 0.5) / LEAF)
FROM_HALVES = _interpolation(np.append(NODES, 1 + NODES) / 2)


@dataclass(frozen=True)
class Nodes(Grid):
    """A grid that may skip modes, with the data's rows on it."""

    rows: Array

    def __getitem__(self, part: slice) -> "Nodes":
        index, weight, shape = self.index[part], self.weight[part], self.pairs[part]
        return Nodes(self.samples, index, weight, shape, self.rows[:, part])


class Tree:
    """`modes` holds one node for each mode, in increasing order, perhaps with gaps."""

    def __init__(self, modes: Nodes) -> None:
        self.modes, self.levels = modes, []
        if modes.index.size <= LISTED:
            return
        self.real = np.flatnonzero(modes.pairs != 1)  # mode 0 and the Nyquist mode stay alone
        self.first, last = int(modes.index[0]), int(modes.index[-1])
        self.spread = np.zeros((len(modes.rows) + 1, ((last - self.first) // LEAF + 1) * LEAF))
        place = modes.index.astype(int) - self.first
        for row, values in zip(self.spread, [modes.weight, *modes.rows], strict=True):
            row[place] = values
        self.spread[:, place[self.real]] = 0
        level = self.spread.reshape(len(self.spread), -1, LEAF) @ FROM_MODES
        self.levels.append(level)
        while level.shape[1] > 1:
            level = np.pad(level, ((0, 0), (0, level.shape[1] % 2), (0, 0)))
            level = level.reshape(len(level), -1, 2 * ORDER) @ FROM_HALVES
            self.levels.append(level)

    def around(self, peaks: Sequence[Peak]) -> Nodes:
        """Nodes for any function that is smooth away from mode 0 and the peaks."""
        if not self.levels:
            return self.modes
        index: list[Array] = []
        rows = []
        pending = [(len(self.levels) - 1, 0)]
        while pending:
            depth, block = pending.pop()
            if block >= self.levels[depth].shape[1] or not self.levels[depth][0, block].any():
                continue
            size = LEAF << depth
            start = self.first + block * size
            clear = min(
                math.hypot(max(start - centre, centre - start - size, 0), width)
                for centre, width in [(0, 0), *peaks]
            )
            if clear >= CLEARANCE * size:
                index.append(start - 0.5 + size * NODES)
                rows.append(self.levels[depth][:, block])
            elif depth:
                pending += [(depth - 1, 2 * block + 1), (depth - 1, 2 * block)]
            else:
                leaf = self.spread[:, block * LEAF : (block + 1) * LEAF]
                kept = np.flatnonzero(leaf[0])
                index.append(start + kept)
                rows.append(leaf[:, kept])
        modes, real, joined = self.modes, self.real, np.concatenate(rows, axis=1)
        return Nodes(
            modes.samples,
            np.concatenate([*index, modes.index[real]]),
            np.append(joined[0], modes.weight[real]),
            np.append(np.ones(joined.shape[1]), modes.pairs[real]),
            np.append(joined[1:], modes.rows[:, real], axis=1),
        )
