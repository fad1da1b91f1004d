"""The one matrix: a sum of exponentials is diagonal plus low rank in Fourier modes.

Take the covariance exp(-x |j - k|), whose step x = rate * dt may be complex. Among the cosines,
and again among the sines, it is

    diag(d) -+ (1 - exp(-x M)) u u^T,

where d is the sampled spectrum and the vector u comes from the record's two ends. A signal is a
sum of such terms, and a derivative in its parameters adds the vectors du/dx. See "One matrix" in
docs/methods.md.

The axes are named as follows. `matrix`: the covariance, then its derivative in each parameter.
`block`: cosines, then sines. `term`: the exponentials. `order`: a value, then its derivative in x.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._model.calculus import EPSILON, TINY
from .._model.checks import AccuracyError, Array, Pair
from .._model.parameters import Names
from .._model.signals import Signal, any_term_slopes
from .grid import Grid

SIGNS = np.array([-1.0, 1.0])  # the record's ends take from the cosines and add to the sines
MIN_STEP = 1e-50  # below this, powers of the spectrum's peak overflow
MAX_STEP = 700  # beyond this exp(-x) underflows, and the signal is white noise anyway

# Distances between a pole and a mode, in units of 1 / duration. Within NEAR, d and u u^T cancel
# enough to cost digits, so the mode gets a row of its own. Within VERY_NEAR that row is itself
# found as a mean over CIRCLE, which passes between this mode and the next at 2 pi.
NEAR = 4.0
VERY_NEAR = 1.0
CIRCLE = 2 * np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)  # 24 points reach rounding error


@dataclass(frozen=True)
class Structure:
    """Covariance / variance, or a derivative of the covariance over the variance.

    Cosines do not couple to sines. Block b is

        diag(diagonal) + vectors[b].T @ core[b] @ vectors[b].

    Attributes:
        grid: The modes, or the nodes that stand for them.
        diagonal: What a periodic signal would have, for each node.
        vectors: (block, vector, node).
        core: (block, vector, vector).
        rounding: An estimate of the diagonal's error.
    """

    grid: Grid
    diagonal: Array
    vectors: Array
    core: Array
    rounding: Array

    @cached_property
    def ends(self) -> Array:
        """The variance that the low-rank part adds to each amplitude: (block, node)."""
        return (self.core @ self.vectors * self.vectors).sum(axis=1)

    @cached_property
    def mean_energy(self) -> Array:
        """The variances of a mode's cosine and sine, added."""
        return 2 * self.grid.pairs * self.diagonal + self.ends[0] + self.ends[1]

    def gram(self, factors: Array) -> Array:
        """vectors @ diag(factors) @ vectors.T in each block, summed over every mode."""
        return self.vectors * (self.grid.weight * factors)[..., None, None, :] @ self.vectors.mT

    def share_traces(self, scale: float) -> tuple[float, float]:
        """The traces of S and S^2, where S = sF / (I + sF) is the signal's share of the record.

        By `woodbury`, S = diag(share) + R V^T N V R, with R = diag(rest). A trace of the second
        term moves inside, to small matrices. See "Homodyne and the quantum limit".
        """
        rest = 1 / (1 + scale * self.diagonal)
        share = scale * self.diagonal * rest
        grams = self.gram(np.array([rest, rest**2, rest**2 * share]))
        low_rank, crossed = woodbury(scale * self.core, grams[0]) @ grams[1:]
        return (
            self.grid.degrees @ share + np.einsum("bii->", low_rank),  # the trace of both blocks
            self.grid.degrees @ share**2 + np.einsum("bii->", 2 * crossed + low_rank @ low_rank),
        )

    def reduced(self) -> list[Array]:
        """Each block as a dense matrix with one row for each node.

        Of the modes for which a node stands, one combination feels the record's ends. So the
        whole matrix is these two, and further `copies` of each diagonal entry.
        """
        blocks = []
        for block, present in enumerate(self.grid.waves > 0):
            vectors = (self.vectors[block] * np.sqrt(self.grid.weight))[:, present]
            blocks.append(vectors.T @ self.core[block] @ vectors + np.diag(self.diagonal[present]))
        return blocks

    @property
    def copies(self) -> Array:
        """How many of each node's amplitudes `reduced` leaves out."""
        return 2 * (self.grid.weight - 1)


def woodbury(core: Array, gram: Array) -> Array:
    """N in (D + V^T K V)^-1 = D^-1 - D^-1 V^T N V D^-1, from K and V D^-1 V^T."""
    return np.linalg.solve(np.eye(core.shape[-1]) + core @ gram, core)


class Terms(NamedTuple):
    """A covariance and its derivatives, over the variance, as sums of exponentials.

    Attributes:
        steps: x = rate * dt, for each term.
        sizes: (matrix, term): the factor of each exponential.
        moves: (matrix, term): the factor of its derivative in x.
        moving: Whether any move is not zero. Derivatives in x are skipped otherwise.
    """

    steps: Array
    sizes: Array
    moves: Array
    moving: bool

    def diagonals(self, spectra: list[Array]) -> Pair:
        """From `sampled_spectra`, the diagonal and its rounding error: (matrix, node)."""
        diagonal = (self.sizes @ spectra[0]).real
        rounding = abs(self.sizes) @ abs(spectra[0].real)
        if self.moving:
            diagonal += (self.moves @ spectra[1]).real
            rounding += abs(self.moves) @ abs(spectra[1])
        rounding *= EPSILON
        diagonal[0] = np.maximum(diagonal[0], rounding[0] + TINY)  # a variance stays positive
        return diagonal, rounding


def terms_of(signal: Signal, dt: float, names: Names) -> Terms:
    sizes, rates = signal.exponential_terms()
    # (matrix, size or rate, term)
    table = np.array([(sizes, 0 * rates), *[any_term_slopes(signal, name) for name in names]])
    steps = rates * dt
    moves = table[:, 1] * (sizes * dt)
    if (slowest := steps.real.min()) < MIN_STEP:
        raise AccuracyError(f"a decay rate times dt is {slowest:g}; the least is {MIN_STEP:g}")
    steps = np.where(steps.real < MAX_STEP, steps, MAX_STEP)
    return Terms(steps, table[:, 0] / signal.variance, moves / signal.variance, bool(moves.any()))


def sampled_spectra(steps: Array, grid: Grid, with_slope: bool) -> list[Array]:
    """d = h / (h^2 cos^2 + sin^2) with h = tanh(x / 2), and perhaps dd/dx: (order, term, node)."""
    cos, sin = grid.waves
    h = np.tanh(steps / 2)[..., None]
    h_cos_squared = (h * cos) ** 2
    response = 1 / (h_cos_squared + sin**2)
    spectra = [h * response]
    if with_slope:
        cosh = np.cosh(steps / 2)[..., None]
        spectra.append((sin**2 - h_cos_squared) * (response / cosh) ** 2 / 2)
    return spectra


def _end_vectors(steps: Array, grid: Grid, spectrum: Array, with_slope: bool) -> list[Array]:
    """u, and perhaps du/dx: (order, block, term, node).

    u = d sqrt(pairs / M) times cos / cosh(x / 2) for the cosines, sin / sinh(x / 2) for the sines.
    """
    h = np.tanh(steps / 2)[..., None]
    cosh = np.cosh(steps / 2)[..., None]
    cos, sin = grid.waves * np.sqrt(grid.pairs / float(grid.samples))
    u = np.array([spectrum / cosh * cos, spectrum / (cosh * h) * sin])
    if not with_slope:
        return [u]
    log_slope = np.array([1 / h, h]) / 2 - spectrum
    return [u, log_slope * u]


def structure(signal: Signal, dt: float, grid: Grid, near: float = NEAR) -> Structure:
    return structures(signal, dt, grid, (), near)[0]


def structures(
    signal: Signal, dt: float, grid: Grid, names: Names, near: float = NEAR
) -> list[Structure]:
    """The matrix, then its derivative in each named parameter. They share their vectors.

    A mode within `near` / duration of a pole gets a row of its own.
    """
    terms = terms_of(signal, dt, names)
    samples = float(grid.samples)
    spectra = sampled_spectra(terms.steps, grid, terms.moving)
    diagonal, rounding = terms.diagonals(spectra)
    vectors = np.concatenate(_end_vectors(terms.steps, grid, spectra[0], terms.moving), axis=1)
    core = _core(terms, samples)

    # Each pole's place among the modes, and its distance from the nearest.
    turns = terms.steps.imag / (2 * np.pi)
    places = abs(turns - turns.round()) * samples
    gaps = np.hypot(terms.steps.real * samples, 2 * np.pi * (places - places.round()))
    if modes := sorted({min(round(x), grid.samples // 2) for x in places[gaps < near].tolist()}):
        index = np.array(modes, float)
        core, means, errors = _with_own_rows(core, terms, grid.samples, index, gaps < VERY_NEAR)
        own = grid.index == index[:, None]  # a unit vector for each of those modes
        far = ~own.any(axis=0)
        diagonal = diagonal * far + means @ own
        rounding = np.where(far, rounding, errors)
        vectors = np.concatenate([vectors * far, own * (grid.waves[:, None] > 0)], axis=1)

    if np.iscomplexobj(core):  # a complex vector becomes two real ones: u = Re u + i Im u
        ringing = np.flatnonzero(np.tile(terms.steps.imag, len(spectra)))
        identity = np.eye(vectors.shape[1])
        mix = np.hstack([identity, 1j * identity[:, ringing]])
        core = (mix.T @ core @ mix).real
        vectors = np.concatenate([vectors.real, vectors.imag[:, ringing]], axis=1)
    return [Structure(grid, diagonal[i], vectors, core[i], rounding[i]) for i in range(len(core))]


def _core(terms: Terms, samples: float) -> Array:
    """The factors of u u^T, and of u du^T + du u^T: (matrix, block, vector, vector).

    The vectors are each term's u, and then each term's du/dx.
    """
    identity = np.eye(terms.steps.size)
    decayed = -np.expm1(-terms.steps * samples)
    decayed_slope = samples * np.exp(-terms.steps * samples)
    core = (terms.sizes * decayed + terms.moves * decayed_slope)[..., None] * identity
    if terms.moving:
        cross = (terms.moves * decayed)[..., None] * identity
        core = np.block([[core, cross], [cross, 0 * cross]])
    return core[:, None] * SIGNS[:, None, None]


def _with_own_rows(
    core: Array, terms: Terms, samples: int, index: Array, very_near: Array
) -> tuple[Array, Array, Array]:
    """The core with a row and a column more for each of the modes in `index`.

    The caller zeroes the old vectors at these modes and adds a unit vector for each. The core is
    then [[old, side], [side^T, corner]]: `side` couples these modes to the others, and `corner` to
    each other. Their mean variance moves from the corner to the diagonal, and is returned with its
    rounding error, as (matrix, mode). See "A pole close to a mode".
    """
    pairs = np.where(2 * index % float(samples), 1, 0.5)
    modes = Grid(samples, index, np.ones(index.size), pairs)
    links, entries = _links_and_entries(terms.steps, modes, very_near)

    # o: order, p: matrix, b: block, j: term, m and n: modes.
    factors = [terms.sizes, terms.moves]
    side = np.einsum("opj,objn->pbjn", factors, links)
    if terms.moving:  # the derivative of link * u has the term link * du too
        side = np.concatenate([side, np.einsum("pj,bjn->pbjn", terms.moves, links[0])], axis=2)
    corner = np.einsum("opj,objmn->pbmn", factors, entries).real
    means = np.einsum("pbnn->pn", corner) / (2 * pairs)
    corner = corner - means[:, None, :, None] * np.eye(index.size)

    # An exponential's entry is at most M, and its derivative M^2 / 3. A few roundings act on it.
    largest = samples * (abs(terms.sizes) + samples / 3 * abs(terms.moves)).sum(1, keepdims=True)
    return np.block([[core, side], [side.mT, corner]]), means, 4 * EPSILON * largest


def _links_and_entries(steps: Array, modes: Grid, very_near: Array) -> Pair:
    """Each exponential's rows at these modes.

    Returns:
        links: (order, block, term, mode). -+(1 - exp(-x M)) u, which times u at any other mode is
            the entry between the two.
        entries: (order, block, term, mode, mode). diag(d) + link u^T among these modes.

    d and u diverge as a pole reaches a mode, but links and entries are entire functions of x. So
    for the `very_near` terms each is found as its mean over a circle about x, far from the mode.
    """
    samples = float(modes.samples)
    # A new first axis goes round the circle. It is axis 2 of the results.
    points = steps + CIRCLE[:, None] * very_near / samples if very_near.any() else steps[None]
    spectra = sampled_spectra(points, modes, with_slope=True)
    u, du = _end_vectors(points, modes, spectra[0], with_slope=True)
    signs = SIGNS[:, None, None, None]
    factor = -signs * np.expm1(-points * samples)[..., None]
    factor_slope = (signs - factor) * samples
    links = np.array([factor * u, factor * du + factor_slope * u])

    entries = links[..., :, None] * u[..., None, :]
    entries[1] += links[0][..., :, None] * du[..., None, :]  # the product rule
    identity = (modes.waves > 0)[:, None, None, :, None] * np.eye(modes.index.size)
    entries += np.array(spectra)[:, None, ..., None] * identity

    links = links.mean(axis=2)
    entries = entries.mean(axis=2)
    return (links, entries) if np.iscomplexobj(steps) else (links.real, entries.real)
