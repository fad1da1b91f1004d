"""What a competent user would write for speed, in NumPy, SciPy and celerite2.

``noisespec.paper`` has the same recipes written for reading, and is slower at each. Timing the
engine against it would flatter the engine. ``library.plain_way`` measures that margin, and checks
that these give its numbers.
"""

import numpy as np
from celerite2 import GaussianProcess, terms
from numpy.typing import NDArray
from scipy import fft, linalg, optimize, signal, stats

DT = 0.01


def informations(snr: float, samples: int) -> tuple[float, float, float]:
    """One eigenvalue problem serves homodyne and the quantum limit; FFTs apply V."""
    photons = snr / 8 * DT
    correlation = linalg.toeplitz(np.exp(-DT * np.arange(samples)))
    x = photons * linalg.eigvalsh(correlation)
    half = photons * fft.fft(correlation, axis=0)
    a, b = fft.ifft(half, axis=1), fft.fft(half, axis=1) / samples
    mean = a.diagonal().real
    covariance = np.diag(mean) + a.real**2 + a.imag**2 + b.real**2 + b.imag**2
    stein = mean @ linalg.cho_solve(linalg.cho_factor(covariance), mean)
    return np.sum((4 * x / (1 + 4 * x)) ** 2) / 2, stein, np.sum(x / (1 + 2 * x))


def monte_carlo(readout: str, snr: float, duration: float, trials: int) -> NDArray[np.float64]:
    """For each trial: filter noise, transform, and seek one peak with no scan for others."""
    rng, samples = np.random.default_rng(0), round(duration / DT)
    photons, memory = snr / 8 * DT, np.exp(-DT)
    spectrum = np.sinh(DT) / (np.cosh(DT) - np.cos(2 * np.pi * fft.rfftfreq(samples)))
    shape = np.ones(spectrum.size)
    shape[[0, -1]] = 0.5

    def whittle(variance: float, energy: NDArray[np.float64]) -> float:
        total = variance * spectrum + 1 / (4 * photons)
        return shape @ (np.log(total) + energy / total)

    def bose_einstein(variance: float, weights: NDArray[np.float64], seen: float) -> float:
        return weights @ np.log1p(2 * photons * variance * spectrum) - seen * np.log(variance)

    estimates = np.empty(trials)
    for trial in range(trials):
        kicks = rng.standard_normal(samples)
        kicks[1:] *= np.sqrt(1 - memory**2)
        record = signal.lfilter([1], [1, -memory], kicks)
        if readout == "homodyne":
            record += rng.standard_normal(samples) / np.sqrt(4 * photons)
        energy = np.abs(fft.rfft(record)) ** 2 / samples
        cost, data = whittle, (energy,)
        if readout == "counting":
            counts = rng.poisson(2 * shape * photons * energy)
            cost, data = bose_einstein, (shape + counts, counts.sum())
        estimates[trial] = optimize.minimize_scalar(cost, bounds=(0, 20), args=data).x
    return estimates


def exact_fit(record: NDArray[np.float64], noise: float) -> float:
    times, diagonal = DT * np.arange(record.size), np.full(record.size, noise)

    def cost(variance: float) -> float:
        process = GaussianProcess(terms.RealTerm(a=variance, c=1.0))
        process.compute(times, diag=diagonal, check_sorted=False)
        return -process.log_likelihood(record)

    return optimize.minimize_scalar(cost, bounds=(0, 20)).x


def interval(estimates: NDArray[np.float64]) -> tuple[float, float]:
    """The errors are squared once, and not again in each resample."""
    result = stats.bootstrap(
        ((estimates - 1) ** 2,), np.mean, n_resamples=10_000, batch=200, rng=0, method="BCa"
    )
    return result.confidence_interval
