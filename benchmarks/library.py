"""The library against the baselines, with one thread on both sides."""

import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import noisespec as ns
from noisespec import paper
from noisespec._model.experiment import shot_noise
from noisespec._modes.bands import band_sampler, bands
from noisespec._modes.resolved import resolved
from noisespec._montecarlo.runner import MAX_CHUNK

from . import baselines
from .measure import beside, faster, heading, seconds, side_by_side

SNR, TRIALS = 1.0, 20 * MAX_CHUNK
READOUTS = ("homodyne", "counting")


MIRROR = ns.DampedOscillator(1, 10, 0.1)


def informations(
    samples: int, signal: ns.Signal | None = None, wrt: Any = "variance", module: Any = ns.fisher
) -> list[Any]:
    resolved.cache_clear()
    e = ns.Experiment.from_snr(SNR, samples * baselines.DT, signal=signal)
    return [module.homodyne(e, wrt), module.counting_bound(e, wrt), module.quantum_limit(e, wrt)]


def megabytes(work: Callable[[], Any]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return peak


def information() -> None:
    np.testing.assert_allclose(informations(2000), baselines.informations(SNR, 2000), rtol=1e-9)
    ours = seconds(lambda: informations(2000), 1000)
    dense = seconds(lambda: baselines.informations(SNR, 2000))
    faster("Three informations, M = 2,000, against dense matrices", ours, dense)
    large = partial(informations, 10**7)
    beside(
        f"The same, M = 1e7 ({megabytes(large):.1f} MB), against M = 2,000",
        seconds(large, 1000),
        ours,
    )


def oscillator() -> None:
    every = tuple(MIRROR.parameters)
    for name, wrt, repeats in (("informations", "variance", 300), ("3×3 matrices", every, 10)):
        fast, dense = (partial(informations, 2000, MIRROR, wrt, m) for m in (ns.fisher, ns.dense))
        ours = seconds(fast, repeats)
        faster(
            f"An oscillator's three {name}, M = 2,000, against `ns.dense`", ours, seconds(dense, 1)
        )
    for quality in (1e2, 1e6):
        large = partial(informations, 10**9, MIRROR.replace(damping=10 / quality), every)
        work = (
            f"The same, M = 1e9, Q = {quality:,.0f} ({megabytes(large):.0f} MB), against M = 2,000"
        )
        beside(work, seconds(large), ours)


def simulate(
    readout: str, duration: float, trials: int = TRIALS, engine: str = "banded", **case: Any
) -> None:
    with ThreadPoolExecutor(1) as one:
        e = ns.Experiment.from_snr(SNR, duration, **case)
        ns.monte_carlo(e, readout, trials, engine=engine, executor=one)


def other_trials() -> None:
    cases: dict[str, dict[str, Any]] = {
        "an oscillator": {"signal": MIRROR},
        "OU with 0.1 dark counts": {"background": 0.1},
    }
    for name, case in cases.items():
        works = [partial(simulate, "counting", duration, 4096, **case) for duration in (1e4, 1e7)]
        long, longest = np.array(side_by_side(*works, rounds=3)) / 4096
        direct = seconds(partial(simulate, "counting", 1e4, 4, "direct", **case)) / 4
        faster(f"A counting trial, {name}, T = 10,000, against the direct engine", long, direct)
        beside("The same, T = 1e7, against T = 10,000", longest, long)


def random_numbers(readout: str, duration: float) -> Callable[[], None]:
    """Work that draws the same random numbers, and does nothing else."""
    e = ns.Experiment.from_snr(SNR, duration)
    draw, rng = (
        band_sampler(e, bands(e), e.flux * e.dt, 0.0),
        np.random.Generator(np.random.SFC64(0)),
    )
    size, shape = (MAX_CHUNK, draw.pairs.size), np.maximum(draw.pairs - 1, 0)
    means = 2 * draw.pairs * draw.variance

    def work() -> None:
        for _ in range(TRIALS // MAX_CHUNK):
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
        for ours, duration, trials in ((short, 100, 300), (long, 1e4, 5)):
            recipe = (
                seconds(partial(baselines.monte_carlo, readout, SNR, duration, trials)) / trials
            )
            work = f"A {readout} trial, T = {duration:,.0f}, against the paper's recipe"
            faster(work, ours, recipe)
        beside("The same, T = 1e7, against T = 10,000", longest, long)
        beside("The same, T = 10,000, against its random numbers", long, floor)


def exact_fit() -> None:
    e = ns.Experiment.from_snr(SNR, duration=1e4)
    record = ns.simulate(e, "homodyne")
    ours = partial(ns.estimate, e, "homodyne", record, likelihood="exact")
    theirs = partial(baselines.exact_fit, record, shot_noise(e))
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-4)
    faster("Exact homodyne fit, M = 1e6, against celerite2", seconds(ours), seconds(theirs))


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
    faster(work, seconds(ours), count * each)


def plain_informations(samples: int) -> list[float]:
    functions = (paper.homodyne_information, paper.stein_bound, paper.quantum_limit)
    return [function(1, SNR / 8, samples * baselines.DT, baselines.DT) for function in functions]


def plain_errors(duration: float, trials: int) -> paper.Pair:
    return paper.monte_carlo(1, SNR / 8, duration, baselines.DT, trials, np.random.default_rng(0))


def plain_way() -> None:
    """The baselines give the numbers of paper.py, and are kept only while they are faster."""
    np.testing.assert_allclose(plain_informations(200), baselines.informations(SNR, 200), rtol=1e-9)
    homodyne, _ = plain_errors(100, 1)  # the first record has the same random numbers in both
    baseline = baselines.monte_carlo("homodyne", SNR, 100, 1)
    np.testing.assert_allclose(homodyne + 1, baseline, rtol=1e-4)

    errors = np.random.default_rng(0).normal(0, 0.1, 10_000)
    pairs: dict[str, tuple[Callable[[], Any], ...]] = {
        "three informations, M = 1,000": (
            partial(plain_informations, 1000),
            partial(baselines.informations, SNR, 1000),
        ),
        "100 trials of both readouts, T = 100": (
            partial(plain_errors, 100, 100),
            lambda: [baselines.monte_carlo(readout, SNR, 100, 100) for readout in READOUTS],
        ),
        "one interval from 10,000 trials": (
            partial(paper.error_bar, paper.mse, errors, rng=np.random.default_rng(0)),
            partial(baselines.interval, errors + 1),
        ),
    }
    for name, works in pairs.items():
        beside(f"`paper.py`: {name}, against the baseline", *side_by_side(*works, rounds=2))


def report() -> None:
    heading("Work", "Ours", "Reference", "Ratio")
    with threadpool_limits(1):
        for benchmark in (information, oscillator, monte_carlo, other_trials, exact_fit, intervals):
            benchmark()
        plain_way()
