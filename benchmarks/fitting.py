"""The fits that are hardest to make quick."""

import warnings
from functools import partial

import numpy as np

import noisespec as ns

from .measure import seconds, waited


def report() -> None:
    records = np.random.default_rng(0).normal(size=(10, 10_000))
    for signal in ("ou", "oscillator"):
        times = [seconds(partial(ns.fit, record, 1.0, signal=signal), 2) for record in records]
        waited(f"Fit of pure noise, {signal}, 1e4 samples, slowest of 10", max(times))

    signal = ns.Sum(drift=ns.OrnsteinUhlenbeck(2, 50), peak=ns.DampedOscillator(0.1, 2000, 0.1))
    e = ns.Experiment(signal, flux=250, duration=1e4, dt=1e-3)
    with warnings.catch_warnings(action="ignore", category=ns.CoarseStepWarning):  # as if sampled
        record = ns.simulate(e, "homodyne")
    record += 10 * np.sin(2002.01 * e.times)
    bands = {
        "a narrow band beside a strong line": {"signal": "oscillator", "band": (1998, 2002)},
        "a third of the spectrum, detrended": {"band": (0, 1000), "detrend": True},
    }
    for name, options in bands.items():
        work = partial(ns.fit, record, e.dt, **options)  # type: ignore[arg-type]
        waited(f"Fit of 1e7 samples over {name}", seconds(work, 2))
