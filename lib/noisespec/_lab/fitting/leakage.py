"""What the frequencies that are left out leak into those that are fitted.

A record's sharp ends spread a sinusoid over every mode. Across the fitted modes, that leak is a
smooth vector with a pole at the sinusoid's frequency, and a few such vectors span the leak of a
whole range. A fit treats their amplitudes as unknown. A ramp is the pole at zero, in the sines.
See "Leakage" in docs/fitting.md.

Frequencies are in modes. The axis `block` is the cosines, then the sines.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import scipy

from ..._model.checks import Array
from ..._modes.grid import Grid
from .nodes import PLACES, Nodes

Gap = list[int]  # the start and stop of modes that are left out
COSINES, SINES = BLOCKS = range(2)

# The energy of a leak that is let through, in units of one amplitude's variance. It is that of one
# mode's own noise. A smaller value would cost more poles, and each pole costs an amplitude.
TOLERATED = 2.0
TAPER = 6  # differences of this order between modes apply the window sin^6 to the record
NEIGHBOURS = 33  # modes behind a local level: a tapered line spoils 7, which a median ignores
NEAREST_OCTAVE = -2  # poles start a quarter of a mode from a kept one; a nearer line is in it
DYNAMIC_RANGE = 1e-24  # a level further below the strongest source is near its rounding error
LEAST_LEVEL = 1e-224  # for modes that hold exactly nothing: leaks over it still fit a double


def leak(block: int, poles: Array, grid: Grid) -> Array:
    """The largest leak of a sinusoid of unit energy, into one block: (pole, node).

    With a = pi mode / M and b = pi pole / M, the leak into the cosines is

        (2 / M) sqrt(pairs) tan(b) / (cos(a) cos(b) (tan(a)^2 - tan(b)^2)).

    That into the sines has tan(a) on top. Unlike sines, tangents keep their digits at both ends of
    the spectrum. See "Leakage" in docs/fitting.md.
    """
    a = grid.index * (np.pi / grid.samples)
    b = poles[:, None] * (np.pi / grid.samples)
    tan_a = np.tan(a)
    tan_b = np.tan(b)
    size = 2 / (grid.samples * np.cos(b)) * (np.sqrt(grid.pairs) / np.cos(a))
    return size * (tan_a if block == SINES else tan_b) / (tan_a**2 - tan_b**2)


def ramp_sines(grid: Grid) -> Array:
    """The sine amplitudes of a straight line, up to a factor. Its cosine amplitudes are zero."""
    return leak(SINES, np.zeros(1), grid)[0]


def tapered_energy(amplitudes: Array, index: Array) -> Array:
    """The variance of one amplitude near these modes, estimated free of distant leaks.

    `amplitudes` is (block, mode), for every mode. A leak is smooth, so differences remove it.
    """
    steps = np.arange(TAPER + 1)
    window = scipy.special.comb(TAPER, steps) * (-1.0) ** steps
    first = np.clip(index - TAPER // 2, 0, amplitudes.shape[1] - 1 - TAPER)
    near = amplitudes.take(first[..., None] + steps, axis=1, mode="clip")
    return np.mean((near @ window) ** 2, axis=0) / (window @ window)


class Leakage:
    """The fewest poles that leave no leak above the noise.

    Args:
        amplitudes: (block, mode), for every mode.
        kept: The modes that are fitted.
        nodes: They stand for those modes, and resolve each gap's ends.
        gaps: The modes that are not fitted.
        ramp: Whether the pole at zero is wanted, however small the slope is.

    Attributes:
        poles: Those of each block.
        mixing: For each block, the matrix that makes its poles' leaks orthonormal.
        sizes: The number of poles in each block.
    """

    def __init__(
        self, amplitudes: Array, kept: Array, nodes: Grid, gaps: list[Gap], ramp: bool
    ) -> None:
        sources = [source for gap in gaps for source in _sources(amplitudes, nodes.samples, *gap)]
        level = np.ones(nodes.index.size)
        if sources:
            least = max(LEAST_LEVEL, *(DYNAMIC_RANGE * energy for _, energy in sources))
            level = _local_level(amplitudes, kept, nodes).clip(least)
        root_weight = np.sqrt(nodes.weight)

        self.poles = []
        self.mixing = []
        for block in BLOCKS:
            forced = int(ramp and block == SINES)
            poles = _needed_poles(block, sources, nodes, root_weight / np.sqrt(level), forced)
            if poles.size > max(kept.size - 2, forced):  # two amplitudes must be left to fit
                raise ValueError(
                    f"the {kept.size} modes that are kept are too few to separate the signal from "
                    "the power that leaks in from the frequencies left out; widen the band"
                )
            triangle = np.linalg.qr((leak(block, poles, nodes) * root_weight).T, "r")
            self.poles.append(poles)
            self.mixing.append(np.linalg.inv(triangle).T)
        self.sizes = [poles.size for poles in self.poles]

    def regressors(self, grid: Grid) -> Array:
        """The orthonormal leaks: (block, regressor, node), with zeros where a block has fewer."""
        rows = np.zeros((2, max(self.sizes), grid.index.size))
        for block, poles in enumerate(self.poles):
            if poles.size:
                rows[block, : poles.size] = self.mixing[block] @ leak(block, poles, grid)
        return rows

    def subtract(self, modes: Nodes) -> None:
        """Take the least-squares leak out of the amplitudes, which are rows 1 and 2.

        It changes no likelihood, but a strong line would otherwise cost digits.
        """
        found = sum(self.regressors(chunk) @ chunk.rows[1:, :, None] for chunk in modes.chunks())
        for chunk in modes.chunks():
            chunk.rows[1:] -= (found * self.regressors(chunk)).sum(axis=1)


def _sources(
    amplitudes: Array, samples: int, start: int, stop: int
) -> Iterator[tuple[Array, float]]:
    """A gap in stretches that double away from the kept modes: each one's poles, and its energy."""
    # The nearest kept mode on each side, the direction into the gap, and how far that reaches.
    if start == 1:
        sides = [(stop, -1)]
        depth = float(stop)
    elif stop > samples // 2:
        sides = [(start - 1, 1)]
        depth = samples / 2 - start + 1
    else:
        sides = [(start - 1, 1), (stop, -1)]
        depth = (stop - start + 1) / 2
    distances = np.append(2.0 ** np.arange(NEAREST_OCTAVE, np.log2(depth)), depth)
    for edge, direction in sides:
        for near, far in pairwise(distances):
            low, high = sorted([edge + direction * int(near), edge + direction * int(far + 1)])
            inside = amplitudes[:, max(low, start) : min(high + 1, stop)]
            yield edge + direction * (near + (far - near) * PLACES), np.vecdot(inside, inside).sum()


def _local_level(amplitudes: Array, kept: Array, nodes: Grid) -> Array:
    """The variance of one amplitude at each node, from every other one of its kept neighbours."""
    size = min(NEIGHBOURS, kept.size)
    first = np.clip(np.searchsorted(kept, nodes.index) - NEIGHBOURS // 2, 0, kept.size - size)
    near = kept[first[:, None] + np.arange(0, size, 2)]
    return np.median(tapered_energy(amplitudes, near), axis=1)


def _needed_poles(
    block: int, sources: list[tuple[Array, float]], nodes: Grid, whiten: Array, forced: int
) -> Array:
    """Pick the largest leak and project it out of the others, until none is left that matters.

    `whiten` puts a leak in units of the noise. `forced` is 1 if the ramp must be the first pick.
    This is a pivoted QR that stops early. SciPy's would go on through thousands of candidates.
    """
    stretches = [np.zeros(forced)]
    rows = [leak(block, stretches[0], nodes) * whiten]
    for poles, energy in sources:
        outermost = leak(block, poles[[0, -1]], nodes) * whiten
        if energy * np.vecdot(outermost, outermost).max() > TOLERATED:
            stretches.append(poles)
            rows.append(leak(block, poles, nodes) * whiten * np.sqrt(energy))
    leaks = np.concatenate(rows)  # (candidate, node)

    picked = []
    for turn in range(min(leaks.shape)):
        energies = np.vecdot(leaks, leaks)
        best = 0 if turn < forced else energies.argmax()
        if turn >= forced and energies[best] <= TOLERATED:
            break
        picked.append(best)
        leaks -= np.outer(leaks @ leaks[best] / energies[best], leaks[best])
    return np.concatenate(stretches)[picked]
