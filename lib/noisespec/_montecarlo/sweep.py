"""Monte-Carlo runs of the maximum-likelihood estimator.

Every point is checked before any is run, so that a mistake in the last does not cost the others'
time. Each is then taken from the checkpoint, or else made into a `Job`: a way to draw data, and a
way to reduce them to estimates. The direct engine draws whole records, as the paper does. The
banded one draws only what the likelihood needs of each band, whatever the duration.
"""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from typing import Any

from .._model import checks
from .._model.checks import Array, warn_once
from .._model.experiment import Experiment, require_record
from .._model.parameters import Wrt, estimated, is_variance, variance_of
from .._model.sampling import warn_if_coarse
from .._modes.bands import bands
from .._readouts import named
from .._readouts.independent import solver
from .._readouts.readout import Method, Readout
from .checkpoint import Checkpoint, describe
from .results import MonteCarloResult
from .runner import MAX_CHUNK, Job, checked_run, entropy, record_chunk, running

# In standard deviations of the variance. A fainter signal can be outshone by a peak of the noise.
CLEARLY_SEEN = 3

ENGINES = ("auto", "direct", "banded")
# Beyond these a band's fluctuation drowns in the rounding of the score, or of the likelihood.
MAX_BANDED_SAMPLES = 1e18
MAX_CLIMBED_SAMPLES = 1e12
# Slow trials come in smaller chunks, so that a chunk still takes a fraction of a second.
CHUNK_WORK = 200_000  # the data of all its trials' histograms
SINGLY_SLOWER = 16  # how much longer a trial takes if it cannot share its likelihood
CLIMBED_CHUNK = 32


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
    wrt: str = "variance",
    unknown: Wrt = (),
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
            modes, at a cost that does not grow with the duration; it covers the built-in signals
            and their sums, with the long-time likelihoods. ``"auto"`` prefers it.
        executor: Any :class:`concurrent.futures.Executor`. The default is one thread per core.
        checkpoint: A folder in which a finished run is kept, and found again by a later call with
            exactly the same settings.
        progress: Whether to show a progress bar. By default a terminal or a live notebook gets
            one after two seconds.
        wrt: The parameter to estimate, such as ``"line.variance"`` in a :class:`Sum`.
        unknown: Other parameters that each trial must estimate too. A variance on its own is
            found at the likelihood's global maximum. Anything more is found by going uphill from
            the true values, as when the experimenter knows roughly where to look. The result's
            ``search`` then says ``"local"``, and a warning tells if the signal is too faint for
            that to be trusted.

    >>> r = ns.monte_carlo(ns.Experiment.from_snr(1.0, duration=1e6), "counting")
    >>> round(r.efficiency, 1)
    1.0
    """
    (result,) = sweep(
        [e],
        readout,
        trials,
        seed,
        spectrum=spectrum,
        likelihood=likelihood,
        engine=engine,
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
        wrt=wrt,
        unknown=unknown,
    )
    return result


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
    wrt: str = "variance",
    unknown: Wrt = (),
) -> list[MonteCarloResult]:
    """:func:`monte_carlo` for each experiment, with one progress bar.

    No result depends on which other experiments are in the list. With ``checkpoint``, a sweep that
    was killed resumes after its last finished point.

    >>> points = [ns.Experiment.from_snr(1.0, duration) for duration in (1e2, 1e4)]
    >>> [round(r.mse * r.experiment.duration, -1) for r in ns.sweep(points, "counting")]
    [10.0, 10.0]
    """
    trials, seed = checked_run(trials, seed, least=1)
    detector = named(readout)
    points = []
    for e in experiments:
        method = Method(likelihood, spectrum, estimated(e.signal, wrt, unknown))
        points.append((e, choose_engine(e, detector, method, engine)))
        _warn_if_unseen(e, detector, method)
    if not points:
        return []
    warn_if_coarse((e for e, _ in points), method.names)

    store = None if checkpoint is None else Checkpoint(checkpoint)
    options: dict[str, Any] = {
        "readout": readout,
        "likelihood": likelihood,
        "spectrum": spectrum,
        "seed": seed,
        "wrt": wrt,
        "unknown": method.names[1:],
    }

    def estimates_of(e: Experiment, chosen: str) -> tuple[str, Array]:
        """The engine that made them, and the estimates."""
        if store:
            # "auto" takes a kept run of whole records too, which is at least as exact.
            for kept in ("direct", chosen) if engine == "auto" else (chosen,):
                settings = describe(e, options | {"engine": kept, "trials": trials})
                if (estimates := store.load(settings)) is not None:
                    runner.bar.update(trials)
                    return kept, estimates
        estimates = runner.run(job(e, detector, method, chosen, seed), trials)
        estimates *= e.signal.parameters[wrt]
        if store:
            store.save(settings, estimates)
        return chosen, estimates

    search = "local" if method.climbs else "global"
    results = []
    with running(executor, trials * len(points), progress) as runner:
        for e, chosen in points:
            used, estimates = estimates_of(e, chosen)
            estimates.flags.writeable = False
            results.append(
                MonteCarloResult(e, engine=used, estimates=estimates, search=search, **options)
            )
    return results


def _warn_if_unseen(e: Experiment, readout: Readout, method: Method) -> None:
    """A search that starts at the true shape stays near it, even if the data say nothing."""
    shapes: dict[str, str] = {}  # for each part's variance, the first shape parameter sought
    for name in method.names:
        if not is_variance(name):
            shapes.setdefault(variance_of(name), name)
    for variance, name in shapes.items():
        try:
            information = readout.long_time(e, (variance,)).item()
        except (checks.AccuracyError, NotImplementedError):
            return  # a user's signal may have no long-time limit
        if information * e.signal.parameters[variance] ** 2 < CLEARLY_SEEN**2:
            warn_once(
                f"The search for {name} is local: it starts at the true value. But a record of "
                f"duration {e.duration:g} does not show the signal clearly, so a real search could "
                "end far away, and these errors are too small. Lengthen the duration."
            )
            return


def choose_engine(e: Experiment, readout: Readout, method: Method, engine: str) -> str:
    """The engine that will run, "direct" or "banded". What neither can do is refused here."""
    readout.check(e, method)
    checks.choice("engine", engine, ENGINES)
    obstacle = readout.obstacle(e)
    if method.exact:
        obstacle = "likelihood='exact'"
    elif not e.signal.is_rational:
        obstacle = "a CustomSignal"
    if engine == "banded" and obstacle:
        raise ValueError(f"engine='banded' does not cover {obstacle}; use engine='direct'")
    if engine != "direct" and not obstacle:
        most = MAX_CLIMBED_SAMPLES if method.climbs else MAX_BANDED_SAMPLES
        checks.within("duration / dt", e.samples, 1, most)
        return "banded"
    lacking = f", which does not cover {obstacle}" if obstacle else ""
    require_record(e, f"longer times need engine='banded'{lacking}")
    return "direct"


def job(
    e: Experiment, readout: Readout, method: Method, engine: str, seed: int, truth: float = 1.0
) -> Job:
    """Its results are estimates over e's own value. The data have `truth` times e's variance."""
    source = (
        e.replace(signal=e.signal.replace(variance=truth * e.signal.variance)) if truth != 1 else e
    )
    if engine == "direct":
        draw = readout.sampler(source)
        reduce = readout.estimator(e, method)
        chunk = record_chunk(e)
        if readout.solves_singly(e):
            chunk //= SINGLY_SLOWER
    else:
        grouped = bands(e)
        draw, likelihood = readout.banded(source, grouped)
        solve = solver(e.signal, method.names, readout.levels(e, method.spectrum, grouped))
        reduce = partial(solve, likelihood)
        chunk = min(CHUNK_WORK // max(likelihood.work, 1), MAX_CHUNK)
    if method.climbs:
        chunk = min(chunk, CLIMBED_CHUNK)
    return Job(draw, reduce, max(chunk, 1), entropy(e, readout.name, seed))
