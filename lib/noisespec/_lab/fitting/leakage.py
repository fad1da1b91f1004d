"""What the frequencies that are left out leak into those that are fitted.

A record's sharp ends spread a sinusoid over every mode. Across the fitted modes, that leak is a
smooth vector with a pole at the sinusoid's frequency, and a few such vectors span the leak of a
whole range. A fit treats their amplitudes as unknown. A ramp is the pole at zero, in the sines.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from ..._model.checks import Array
from ..._modes.grid import Grid
from .nodes import NODES

TOLERATED = 2.0  # the energy of a leak that is let through, in units of one amplitude's variance
TAPER = 6  # differences of this order between modes apply the window sin^6 to the record


def leak(block: int, poles: Array, grid: Grid) -> Array:
    """A row for each pole: the leak into the cosines (block 0) or sines (1), per unit amplitude."""
    angle, source = (x * (np.pi / grid.samples) for x in (grid.index, poles[:, None]))
    tan, pole = np.tan(angle), np.tan(source)  # unlike sines, they tell modes apart at both ends
    size = 2 / (grid.samples * np.cos(source)) * (np.sqrt(grid.pairs) / np.cos(angle))
    return size * (tan if block else pole) / (tan**2 - pole**2)


def ramp_sines(grid: Grid) -> Array:
    return leak(1, np.zeros(1), grid)[0]


def tapered_energy(amplitudes: Array, index: Array) -> Array:
    """The variance of one amplitude near these modes, estimated free of distant leaks."""
    steps = np.arange(TAPER + 1)
    window = scipy.special.comb(TAPER, steps) * (-1.0) ** steps
    last = amplitudes.shape[1] - 1
    near = np.clip(index, TAPER // 2, last - TAPER // 2)[..., None] + steps - TAPER // 2
    return np.mean((amplitudes[:, np.clip(near, 0, last)] @ window) ** 2, 0) / (window @ window)


@dataclass(frozen=True)
class Leakage:
    """For cosines and sines, the poles, and the matrix that makes their leaks orthonormal."""

    poles: tuple[Array, ...]
    mixing: tuple[Array, ...]

    @property
    def count(self) -> int:
        return sum(poles.size for poles in self.poles)

    def regressors(self, grid: Grid) -> Array:
        """Two blocks of rows. The block with fewer poles ends in rows of zeros."""
        rows = np.zeros((2, max(poles.size for poles in self.poles), grid.index.size))
        for block, (poles, mixing) in enumerate(zip(self.poles, self.mixing, strict=True)):
            if poles.size:
                rows[block, : poles.size] = mixing @ leak(block, poles, grid)
        return rows


def find_leakage(
    amplitudes: Array, kept: Array, nodes: Grid, gaps: list[tuple[int, int]], ramp: bool
) -> Leakage:
    """The fewest poles that leave no leak above the noise. `nodes` must resolve each gap's ends."""
    sources = [source for gap in gaps for source in _sources(amplitudes, nodes.samples, *gap)]
    # The median of 33 neighbours, of which the strongest line spoils only a few.
    first = np.clip(np.searchsorted(kept, nodes.index) - 16, 0, max(kept.size - 33, 0))
    near = kept[first[:, None] + np.arange(0, min(33, kept.size), 2)]
    level = (
        np.median(tapered_energy(amplitudes, near), axis=1) if sources else np.ones(near.shape[0])
    )
    root = np.sqrt(nodes.weight)
    whiten = root / np.sqrt(np.maximum(level, 1e-24 * max([1e-200, *(e for _, e in sources)])))

    chosen, mixing = [], []
    for block in (0, 1):
        poles, energies = [np.zeros(int(ramp and block))], [np.ones(int(ramp and block))]
        for places, energy in sources:
            if (
                energy * np.sum((leak(block, places[[0, -1]], nodes) * whiten) ** 2, 1).max()
                > TOLERATED
            ):
                poles.append(places)
                energies.append(np.full(places.size, energy))
        candidates = np.concatenate(poles)
        leaks = leak(block, candidates, nodes) * whiten * np.sqrt(np.concatenate(energies))[:, None]
        chosen.append(candidates[_pivots(leaks, poles[0].size)])
        if chosen[-1].size > max(kept.size - 2, poles[0].size):
            raise ValueError(
                f"the {kept.size} modes that are kept cannot be told from what leaks into them; "
                "widen the band"
            )
        triangle = np.linalg.qr((leak(block, chosen[-1], nodes) * root).T, "r")
        mixing.append(np.linalg.inv(triangle).T)
    return Leakage(tuple(chosen), tuple(mixing))


def _sources(amplitudes: Array, samples: int, start: int, stop: int) -> list[tuple[Array, float]]:
    """A gap's frequencies in stretches that double away from its ends, with each one's energy."""
    ends = [(start - 1, 1)] * (start > 1) + [(stop, -1)] * (stop <= samples // 2)
    span = (
        (stop - start + 1) / 2
        if len(ends) == 2
        else stop
        if start == 1
        else samples / 2 - start + 1
    )
    steps = np.append(2.0 ** np.arange(-2, np.log2(span) - 1e-9), span)
    found = []
    for edge, direction in ends:
        for near, far in pairwise(steps):
            low, high = sorted([edge + direction * int(near), edge + direction * int(far + 1)])
            part = amplitudes[:, max(low, start) : min(high + 1, stop)]
            places = edge + direction * (near + (far - near) * NODES)
            found.append((places, float(np.vecdot(part, part).sum())))
    return found


def _pivots(rows: Array, forced: int) -> list[int]:
    """Pick the largest row and take it out of the others, until none is left that matters."""
    picked: list[int] = []
    while len(picked) < min(rows.shape):
        sizes = np.vecdot(rows, rows)
        best = len(picked) if len(picked) < forced else int(sizes.argmax())
        if len(picked) >= forced and sizes[best] <= TOLERATED:
            break
        picked.append(best)
        rows -= np.outer(rows @ rows[best] / sizes[best], rows[best])
    return picked
