"""Gaussian averages of products of Laguerre polynomials."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .._model.checks import AccuracyError, Array

MAX_NODES = 100_000
MAX_WORK = 3e9  # steps of the polynomials' recurrence, some ten seconds
MAX_EXACT_PHOTONS = 120
MAX_EXACT_CARRIER = 5_000
BLOCK = 40_000  # table entries that stay in the processor's cache


@dataclass(frozen=True)
class Factors:
    """Polynomials L_count^(shape - 1)(a u^2 - b w^2), each scaled to 1 at zero.

    They are sorted by falling count. `used` has a row for each trial, and a one for each of its
    factors. `width` is the typical spread of the integrand in w.
    """

    used: Any
    count: Array
    shape: Array
    a: Array
    b: Array
    width: float


def average_on_grid(factors: Factors) -> tuple[Array, Array]:
    """ln E[product] for each trial over standard normal u and w, and its estimated error.

    The trapezoid rule is exact but for the integrand's Fourier transform at 2 pi / step. That
    falls as a Gaussian of variance 1 + 2 sum(count a / shape) or faster, which sets the step.
    """
    f, trials = factors, factors.used.shape[0]
    spreads = [1 + 2 * (f.used @ (f.count * x / f.shape)).max() for x in (f.a, f.b)]
    steps = 2 * np.pi / (np.array([8.5, 7.5]) * np.sqrt(spreads))
    reach = np.array([8.5, 2 + 7.5 * f.width])
    recurring = f.count[f.count * f.a > 0.5].sum()
    while (nodes := np.prod(reach / steps + 1)) < MAX_NODES and nodes * recurring < MAX_WORK:
        u, w = (np.arange(0, end + step, step) for end, step in zip(reach, steps, strict=True))
        with np.errstate(all="ignore"):  # an overflow shows as an error that is not small
            terms, peak = _integrand(f, u, w)
            terms[:, 0] /= 2
            terms[:, :, 0] /= 2
            total = terms.sum(axis=(1, 2))
            np.abs(terms, out=terms)
            size = terms.sum(axis=(1, 2))
            edges = np.array([terms[:, -1].sum(axis=1), terms[:, :, -1].sum(axis=1)])
            short = (edges > 1e-15 * size + 1e-11 * np.abs(total)).any(axis=1)
            if not short.any():
                rounding = 2e-16 * (20 + np.sqrt(f.used @ f.count) + np.abs(peak))
                errors = np.where(total > 0, (rounding * size + edges.sum(axis=0)) / total, np.inf)
                return peak + np.log(total * steps.prod() * 2 / np.pi), errors
        reach[short] *= 1.4
    return np.full(trials, -np.inf), np.full(trials, np.inf)


def _integrand(f: Factors, u: Array, w: Array) -> tuple[Array, Array]:
    """The signed integrand over its largest size, and the logarithm of that size."""
    trials = f.used.shape[0]
    logs = np.tile(-(u[:, None] ** 2 + w**2).ravel() / 2, (trials, 1))
    flips = np.zeros(logs.shape, np.int8)
    rows = max(1, BLOCK // logs.shape[1])
    batch = rows * (50 if trials > 1 else 8)
    for start in range(0, f.count.size, batch):
        stop = min(start + batch, f.count.size)
        parts = (slice(first, min(first + rows, stop)) for first in range(start, stop, rows))
        table = np.concatenate([_polynomials(f, part, u, w) for part in parts])
        used, negative = f.used[:, start:stop].tocsr(), table < 0
        crossing = np.flatnonzero(negative.any(axis=1))
        if crossing.size:
            flips += used[:, crossing].astype(np.int8) @ negative[crossing].view(np.int8)
        logs += used @ np.log(np.abs(table, out=table), out=table)
    peak = logs.max(axis=1)
    logs -= peak[:, None]
    terms = np.exp(np.maximum(logs, -700, out=logs), out=logs)
    terms *= 1 - 2 * (flips & 1)
    return terms.reshape(trials, u.size, w.size), peak


def _polynomials(f: Factors, part: slice, u: Array, w: Array) -> Array:
    n, k, a, b = (x[part, None] for x in (f.count, f.shape, f.a, f.b))
    z = ((a * u**2)[:, :, None] - (b * w**2)[:, None, :]).reshape(len(n), -1)
    # The power series is short, but cancels once the polynomial oscillates within reach of u.
    oscillating = (n * a > 0.5).ravel()
    largest = np.where(oscillating[:, None], 0, np.maximum(a * u[-1] ** 2, b * w[-1] ** 2))
    ratios, term, size = [], np.ones(n.shape), np.ones(n.shape)
    for j in range(n.max()):
        ratios.append(-np.maximum(n - j, 0) / ((k + j) * (j + 1)))
        term = term * -ratios[-1] * largest
        size += term
        if not (term > 1e-17 * size).any():
            break
    values = np.ones(z.shape)
    for ratio in reversed(ratios):
        values *= z
        values *= ratio
        values += 1
    for row in np.flatnonzero(oscillating):
        degree, order = n[row, 0], k[row, 0] - 1
        x = z[row] if b[row] else z[row, :: w.size]  # mode 0 does not depend on w
        found = scipy.special.eval_genlaguerre(degree, order, x)
        values[row] = np.repeat(found, z.shape[1] // x.size)
        values[row] /= scipy.special.eval_genlaguerre(degree, order, 0.0)
    return values


def average_exactly(factors: Factors) -> float:
    """The same for one trial, by multiplying the polynomials out in high precision."""
    import mpmath

    carrier = factors.b == 0
    photons, in_carrier = factors.count[~carrier].sum(), factors.count[carrier].sum()
    if photons > MAX_EXACT_PHOTONS or in_carrier > MAX_EXACT_CARRIER:
        raise AccuracyError(
            "the exact likelihood would lose its digits: these counts are far larger than the "
            "experiment predicts, or too many. Check flux and variance, or use "
            "likelihood='whittle' with spectrum='expected'"
        )
    mp = mpmath.mp.clone()
    mp.dps = 50 + 2 * int(photons)
    product = np.ones((1, 1), object)  # the coefficient of u^2i w^2j
    columns = (factors.count, factors.shape, factors.a, factors.b)
    for n, k, a, b in zip(*(x[~carrier].tolist() for x in columns), strict=True):
        term, product = product, np.pad(product, (0, n))
        for j in range(n):
            ratio = -mp.mpf(n - j) / ((k + j) * (j + 1))
            grown = np.zeros((len(term) + 1,) * 2, object)
            grown[1:, :-1] += term * (ratio * a)
            grown[:-1, 1:] -= term * (ratio * b)
            term = grown
            product[: len(term), : len(term)] += term
    # Mode 0 is averaged in closed form, against each power of u.
    moments = np.array([mp.fac2(2 * i - 1) for i in range(len(product))])
    pull = 2 * float(factors.a[carrier].sum())
    with_carrier = [mp.hyp2f1(-int(in_carrier), i + 0.5, 0.5, pull) for i in range(len(product))]
    return float(mp.log((moments * with_carrier) @ product @ moments))
