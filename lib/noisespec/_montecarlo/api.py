"""Monte-Carlo runs of the maximum-likelihood estimator."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from .._model import checks
from .._model.experiment import Experiment
from .checkpoint import Checkpoint, describe
from .engines import choose_engine, job
from .results import MonteCarloResult
from .runner import MAX_TRIALS, running


def monte_carlo(
    e: Experiment,
    readout: str,
    trials: int = 10_000,
    seed: int = 0,
    *,
    spectrum: str = "sampled",
    likelihood: str = "whittle",
    engine: str = "auto",
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> MonteCarloResult:
    """Simulate an experiment many times, and estimate the variance from each trial.

    Args:
        e: The experiment.
        readout: ``"homodyne"``, ``"counting"`` or ``"eigenmode"``.
        trials: How many.
        seed: The same seed gives the same estimates with any executor and number of workers.
            With one engine it also gives the same data to every likelihood and spectrum.
        spectrum: See :func:`mode_spectrum`.
        likelihood: See :func:`log_likelihood`.
        engine: ``"direct"`` simulates whole records. ``"banded"`` draws totals over bands of
            modes, at a cost that does not grow with the duration; it covers the OU signal with
            the long-time likelihoods and no dark counts. ``"auto"`` prefers it.
        executor: Any :class:`concurrent.futures.Executor`. The default is one thread per core.
        checkpoint: A folder in which a finished run is kept, and found again by a later call with
            exactly the same settings.
        progress: Whether to show a progress bar. By default a terminal or a live notebook gets
            one after two seconds.

    >>> r = ns.monte_carlo(ns.Experiment.from_snr(1.0, duration=1e6), "counting")
    >>> round(r.efficiency, 1)
    1.0
    """
    options: dict[str, Any] = {"spectrum": spectrum, "likelihood": likelihood, "engine": engine}
    options |= {"executor": executor, "checkpoint": checkpoint, "progress": progress}
    return sweep([e], readout, trials, seed, **options)[0]


def sweep(
    experiments: Iterable[Experiment],
    readout: str,
    trials: int = 10_000,
    seed: int = 0,
    *,
    spectrum: str = "sampled",
    likelihood: str = "whittle",
    engine: str = "auto",
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> list[MonteCarloResult]:
    """:func:`monte_carlo` for each experiment, with one progress bar.

    No result depends on which other experiments are in the list. With ``checkpoint``, a sweep that
    was killed resumes after its last finished point.

    >>> points = [ns.Experiment.from_snr(1.0, duration) for duration in (1e2, 1e4)]
    >>> [round(r.mse * r.experiment.duration, -1) for r in ns.sweep(points, "counting")]
    [10.0, 10.0]
    """
    trials, seed = checks.whole("trials", trials, 1, MAX_TRIALS), checks.whole("seed", seed, 0)
    points = [(e, choose_engine(e, readout, likelihood, spectrum, engine)) for e in experiments]
    store = None if checkpoint is None else Checkpoint(checkpoint)
    results = []
    with running(executor, trials * len(points), progress) as runner:
        for e, chosen in points:
            options: dict[str, Any] = {"readout": readout, "likelihood": likelihood}
            options |= {"spectrum": spectrum, "engine": chosen, "seed": seed}
            settings = describe(e, options | {"trials": trials}) if store else ""
            estimates = store.load(settings) if store else None
            if estimates is None:
                estimates = runner.run(job(e, **options), trials)
                estimates *= e.signal.variance
                if store:
                    store.save(settings, estimates)
            else:
                runner.bar.update(trials)
            estimates.flags.writeable = False
            results.append(MonteCarloResult(e, **options, estimates=estimates))
    return results
