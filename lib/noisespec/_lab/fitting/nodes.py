"""Data on every mode, moved to O(log M) nodes wherever the spectrum's peaks are.

On a stretch of modes, a smooth function matches its polynomial through the Chebyshev nodes. So the
data can be moved onto those nodes, and sum(f(m) data[m]) stays the same. `grid.condense` does that
in O(M), for peaks that stay put. A fit moves its peaks, so here stretches of every size 2^k are
condensed once, and a set of peaks only has to pick among them. See "Nodes for moving peaks" in
docs/fitting.md.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ..._model.checks import Array, Pair
from ..._modes.grid import ORDER, Grid, Peak, interpolation

LEAF = 32  # modes in the shortest stretch: half of it would save little over its ORDER nodes
CLEARANCE = 2  # a stretch is at least this many of its lengths from any peak: 1e-12 is then lost
FEW_MODES = 400  # about as many as there would be nodes, so condensing them gains nothing
CHUNK = 1 << 14  # modes whose arrays stay in the processor's cache
PLACES = (1 + chebyshev.chebpts1(ORDER)) / 2  # of the nodes, as fractions of a stretch
FROM_MODES = interpolation(PLACES, (np.arange(LEAF) + 0.5) / LEAF)
FROM_HALVES = interpolation(PLACES, np.append(PLACES, 1 + PLACES) / 2)


@dataclass(frozen=True, eq=False)
class Nodes(Grid):
    """A grid that may skip modes, with data on it: `rows` is (kind of datum, node)."""

    rows: Array

    __hash__ = object.__hash__  # so that work on the same nodes can be cached

    def chunks(self) -> Iterator["Nodes"]:
        """The nodes a few at a time. A chunk's rows are a view, through which they can change."""
        for start in range(0, self.index.size, CHUNK):
            own = slice(start, start + CHUNK)
            yield Nodes(
                self.samples, self.index[own], self.weight[own], self.pairs[own], self.rows[:, own]
            )

    def tabulate(self, function: Callable[["Nodes"], list[Array]]) -> Array:
        """The function's arrays for every node, as (array, node), found a chunk at a time.

        They are filled in place, since joining the chunks would double a fit's largest arrays.
        """
        for number, arrays in enumerate(map(function, self.chunks())):
            if number == 0:
                table = np.empty((len(arrays), self.index.size))
            table[:, number * CHUNK : (number + 1) * CHUNK] = arrays
        return table


def listed(samples: int, index: Array, rows: Array) -> Nodes:
    """One node for each of these modes."""
    pairs = np.where((index == 0) | (2 * index == samples), 0.5, 1.0)
    return Nodes(samples, index.astype(float), np.broadcast_to(1.0, index.shape), pairs, rows)


class Tree:
    """The listed `modes`, condensed in stretches of LEAF, 2 LEAF, 4 LEAF, ... modes.

    Attributes:
        first: The mode at which stretch 0 starts.
        real: Where mode 0 and the Nyquist mode are in `modes`. They belong to no stretch.
        leaves: (row, stretch, mode). Row 0 is the weight, which is 0 for a mode that is left out.
        tiers: For each length of stretch, (row, stretch, node). Empty if there are few modes.
    """

    def __init__(self, modes: Nodes) -> None:
        self.modes = modes
        self.tiers: list[Array] = []
        if modes.index.size <= FEW_MODES:
            return
        self.real = np.flatnonzero(modes.pairs != 1)
        self.first = int(modes.index[0])

        # Lay the rows out on every mode from the first, in whole stretches.
        place = modes.index.astype(int) - self.first
        rows = 1 + len(modes.rows)
        spread = np.zeros((rows, (place[-1] // LEAF + 1) * LEAF))
        for row, values in zip(spread, [modes.weight, *modes.rows], strict=True):
            row[place] = values
        spread[:, place[self.real]] = 0

        # Condense the modes of each shortest stretch, and then the nodes of each pair of stretches.
        self.leaves = spread.reshape(rows, -1, LEAF)
        self.tiers.append(self.leaves @ FROM_MODES)
        while (stretches := self.tiers[-1].shape[1]) > 1:
            even = np.pad(self.tiers[-1], ((0, 0), (0, stretches % 2), (0, 0)))
            self.tiers.append(even.reshape(rows, -1, 2 * ORDER) @ FROM_HALVES)

    def around(self, peaks: Sequence[Peak]) -> Nodes:
        """Nodes for any function that is smooth away from mode 0 and the peaks."""
        if not self.tiers:
            return self.modes
        stretches = self._clear_stretches(len(self.tiers) - 1, 0, [(0, 0), *peaks])
        index, rows = map(np.hstack, zip(*stretches, strict=True))
        modes = self.modes
        return Nodes(
            modes.samples,
            np.append(index, modes.index[self.real]),
            np.append(rows[0], modes.weight[self.real]),
            np.append(np.ones(index.size), modes.pairs[self.real]),
            np.append(rows[1:], modes.rows[:, self.real], axis=1),
        )

    def _clear_stretches(self, tier: int, stretch: int, peaks: list[Peak]) -> Iterator[Pair]:
        """A stretch's nodes and rows; or, if it is near a peak, its halves'; at last, its modes."""
        condensed = self.tiers[tier]
        if stretch >= condensed.shape[1] or not condensed[0, stretch].any():
            return
        length = LEAF << tier
        start = self.first + stretch * length
        # A peak is a pole, which lies its half width away from the real axis.
        distance = min(
            math.hypot(max(start - centre, centre - start - length, 0), width)
            for centre, width in peaks
        )
        if distance >= CLEARANCE * length:
            yield start - 0.5 + length * PLACES, condensed[:, stretch]
        elif tier:
            for half in (2 * stretch, 2 * stretch + 1):
                yield from self._clear_stretches(tier - 1, half, peaks)
        else:
            kept = np.flatnonzero(self.leaves[0, stretch])
            yield start + kept, self.leaves[:, stretch, kept]
