"""One measurement: simulate it, weigh it, and estimate the variance from it.

These public functions check their arguments, and leave the physics to the readout that is named.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._model import checks
from .._model.checks import Array
from .._model.experiment import Experiment, require_record
from .._model.parameters import split
from .._model.sampling import warn_if_coarse
from . import READOUTS, named
from .readout import Estimator, Method, Readout

MAX_VALUES = 200_000_000  # in one simulation: 1.6 GB
ROWS_AT_ONCE = 1024  # keeps the tables of a likelihood small


def simulate(e: Experiment, readout: str, trials: int | None = None, seed: int = 0) -> Array:
    """Simulate a measurement. With ``trials``, each row is an independent one.

    Args:
        e: The experiment.
        readout: ``"homodyne"`` gives M samples, ``"counting"`` the counts in modes 0 to M // 2,
            and ``"eigenmode"`` the counts in M eigenmodes, strongest first. ``"signal"`` gives the
            signal itself: the one behind ``"homodyne"`` and ``"counting"`` with the same seed.
        trials: The number of rows, or None for one record.
        seed: The same seed gives the same result.

    >>> e = ns.Experiment.from_snr(10.0, duration=5.0)
    >>> ns.simulate(e, "homodyne").shape, ns.simulate(e, "counting", trials=3).shape
    ((500,), (3, 251))
    """
    detector = READOUTS.get(checks.choice("readout", readout, (*READOUTS, "signal")))
    rows = 1 if trials is None else checks.whole("trials", trials, 1)
    rng = np.random.default_rng(checks.whole("seed", seed, 0))
    require_record(e)
    if rows * e.samples > MAX_VALUES:
        raise ValueError(
            f"trials * samples is {rows * e.samples:,}, and the limit is {MAX_VALUES:,}; "
            "simulate in batches, or use monte_carlo"
        )
    if detector:
        warn_if_coarse([e])
        data = detector.sampler(e)(rng, rows)
    else:
        data = np.sqrt(e.signal.variance) * e.signal.unit_sampler(e.dt, e.samples)(rng, rows)
    return data[0] if trials is None else data


def log_likelihood(
    e: Experiment,
    readout: str,
    data: ArrayLike,
    likelihood: str = "whittle",
    spectrum: str = "sampled",
) -> float | Array:
    """The normalised log-probability of counts, or log-density of a record.

    Args:
        e: The experiment, whose signal holds the parameters to be tried.
        readout: ``"homodyne"``, ``"counting"`` or ``"eigenmode"``.
        data: One measurement as :func:`simulate` gives it, or one in each row.
        likelihood: ``"whittle"`` is the paper's long-time form, which treats Fourier modes as
            independent. ``"exact"`` does not; for counting it needs the OU signal and no
            background light. Eigenmodes are independent, so for them the two are the same.
        spectrum: The spectrum of the long-time form; see :func:`mode_spectrum`.

    Raises:
        AccuracyError: If the exact counting likelihood cannot hold 1e-8 for these counts.

    >>> e = ns.Experiment.from_snr(20.0, duration=1.0, dt=0.25)
    >>> round(ns.log_likelihood(e, "counting", [1, 2, 1], likelihood="exact"), 8)
    -6.58665928
    """
    detector = named(readout)
    method = Method(likelihood, spectrum)
    detector.check(e, method)
    return each_row(e, detector, data, lambda: partial(detector.log_likelihood, e, method=method))


def estimate(
    e: Experiment,
    readout: str,
    data: ArrayLike,
    likelihood: str = "whittle",
    spectrum: str = "sampled",
    *,
    wrt: str = "variance",
) -> float | Array:
    """The variance, zero or more, at the global maximum of the likelihood.

    ``wrt`` may name the variance of one part of a :class:`Sum`. Everything else is taken as known
    from ``e``, whose own value of that variance plays no part. The other arguments are those of
    :func:`log_likelihood`. To fit other parameters too, use :func:`fit`.

    >>> e = ns.Experiment.from_snr(10.0, duration=1000.0)
    >>> round(ns.estimate(e, "counting", ns.simulate(e, "counting", seed=1)), 1)
    1.0
    """
    variance = split(e.signal, wrt)[0].variance
    detector = named(readout)
    method = Method(likelihood, spectrum, (wrt,))
    detector.check(e, method)
    return variance * each_row(e, detector, data, lambda: detector.estimator(e, method))


def each_row(
    e: Experiment, readout: Readout, data: ArrayLike, prepare: Callable[[], Estimator]
) -> float | Array:
    """One number for one measurement, or an array for rows.

    The data are checked before `prepare` makes the function, which may be slow.
    """
    require_record(e)
    rows = readout.checked(e, data)
    function = prepare()
    starts = range(0, len(rows), ROWS_AT_ONCE)
    values = np.concatenate([function(rows[start : start + ROWS_AT_ONCE]) for start in starts])
    return values if np.ndim(data) == 2 else float(values[0])
