"""The library against the baselines, with one thread on both sides."""

import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import noisespec as ns
from noisespec._model.experiment import shot_noise
from noisespec._modes.bands import bands
from noisespec._modes.structure import summation_structure
from noisespec._montecarlo.engines import BANDED_CHUNK
from noisespec._simulation.banded import band_sampler

from . import baselines
from .measure import faster, heading, seconds, side_by_side, within

SNR, TRIALS = 1.0, 20 * BANDED_CHUNK
READOUTS = ("homodyne", "counting")


def informations(samples: int) -> list[float]:
    summation_structure.cache_clear()
    e = ns.Experiment.from_snr(SNR, samples * baselines.DT)
    return [ns.fisher.homodyne(e), ns.fisher.counting_bound(e), ns.fisher.quantum_limit(e)]


def information() -> None:
    np.testing.assert_allclose(informations(2000), baselines.informations(SNR, 2000), rtol=1e-9)
    ours = seconds(lambda: informations(2000), 300)
    dense = seconds(lambda: baselines.informations(SNR, 2000))
    faster("Three informations, M = 2,000, against dense matrices", ours, dense, 3000)
    tracemalloc.start()
    informations(10**7)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    large = seconds(lambda: informations(10**7), 30)
    within(f"The same, M = 1e7 ({peak:.1f} MB), against M = 2,000", large, ours, 5000)


def simulate(readout: str, duration: float) -> None:
    with ThreadPoolExecutor(1) as one:
        ns.monte_carlo(ns.Experiment.from_snr(SNR, duration), readout, TRIALS, executor=one)


def random_numbers(readout: str, duration: float) -> Callable[[], None]:
    """Work that draws the same random numbers, and does nothing else."""
    e = ns.Experiment.from_snr(SNR, duration)
    draw, rng = band_sampler(e, readout, bands(e)), np.random.Generator(np.random.SFC64(0))
    size, shape = (BANDED_CHUNK, draw.shape.size), np.maximum(draw.shape - 1, 0)
    means = 2 * draw.shape * draw.variance

    def work() -> None:
        for _ in range(TRIALS // BANDED_CHUNK):
            rng.standard_normal((2, *size))
            rng.standard_gamma(shape, size)
            if readout == "counting":
                rng.poisson(means, size)

    return work


def monte_carlo() -> None:
    for readout in READOUTS:
        works = [partial(simulate, readout, duration) for duration in (100, 1e4, 1e7)]
        times = side_by_side(*works, random_numbers(readout, 1e4), rounds=10)
        short, long, longest, floor = np.array(times) / TRIALS
        for ours, duration, trials, target in ((short, 100, 300, 30), (long, 1e4, 5, 3000)):
            recipe = (
                seconds(partial(baselines.monte_carlo, readout, SNR, duration, trials)) / trials
            )
            work = f"A {readout} trial, T = {duration:,.0f}, against the paper's recipe"
            faster(work, ours, recipe, target)
        within("The same, T = 1e7, against T = 10,000", longest, long, 1.5)
        within("The same, T = 10,000, against its random numbers", long, floor, 2)


def exact_fit() -> None:
    e = ns.Experiment.from_snr(SNR, duration=1e4)
    record = ns.simulate(e, "homodyne")
    ours = partial(ns.estimate, e, "homodyne", record, likelihood="exact")
    theirs = partial(baselines.exact_fit, record, shot_noise(e))
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-4)
    faster("Exact homodyne fit, M = 1e6, against celerite2", seconds(ours), seconds(theirs), 3)


def intervals() -> None:
    grid = [ns.Experiment.from_snr(c, t) for c in (0.01, 0.1, 1, 10) for t in np.logspace(1, 7, 13)]
    homodyne, counting = (ns.sweep(grid, readout) for readout in READOUTS)

    def ours() -> list[tuple[float, float]]:
        resamples = ns.Bootstrap(homodyne + counting)
        found = [
            resamples.interval(r, s) for r in homodyne + counting for s in ("mse", "efficiency")
        ]
        found += [resamples.interval(run, "bias_share") for run in homodyne]
        return found + [
            resamples.error_ratio(*pair) for pair in zip(homodyne, counting, strict=True)
        ]

    count = len(ours())
    each = np.mean(
        [seconds(partial(baselines.interval, run.estimates), 1) for run in counting[::13]]
    )
    work = f"The second figure's {count} intervals, against SciPy (timed on 4)"
    faster(work, seconds(ours), count * each, 50)


def report() -> None:
    heading("Work", "Ours", "Reference", "Ratio", "Target", "Result")
    with threadpool_limits(1):
        for benchmark in (information, monte_carlo, exact_fit, intervals):
            benchmark()
