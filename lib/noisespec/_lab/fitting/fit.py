"""What does this record say?"""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..._model import checks
from ..._model.experiment import MAX_BACKGROUND, rounded_duration
from ..._model.ou import OrnsteinUhlenbeck
from ..._model.signals import Signal
from ..._montecarlo.results import Interval
from ..units import SECONDS
from .advice import warnings_and_remedy
from .attempt import Attempt
from .measurement import Measurement, measured_record
from .model import Point, checked_model
from .profile import intervals
from .result import Fit
from .selection import checked_selection

MIN_SAMPLES = 8
MAX_CUSTOM_SAMPLES = 100_000
FEW_DECAYS = 5


def fit(
    data: ArrayLike,
    dt: float,
    *,
    readout: str = "homodyne",
    signal: Signal | type[Signal] | str = OrnsteinUhlenbeck,
    known: Mapping[str, float] | None = None,
    band: tuple[float, float] | None = None,
    exclude: Sequence[tuple[float, float]] | None = None,
    detrend: bool = False,
    flux: float | None = None,
    efficiency: float = 1.0,
    duration: float | None = None,
    background: float = 0.0,
    level: float = 0.95,
    time_unit: str | None = None,
) -> Fit:
    """Fit a signal model to one measurement by maximum likelihood. Warns if it fits poorly.

    Args:
        data: A homodyne record, whose mean is taken as unknown; or the counts in modes 0 to M // 2.
        dt: The time between samples.
        readout: ``"homodyne"`` or ``"counting"``.
        signal: :class:`OrnsteinUhlenbeck` or :class:`DampedOscillator`; or any signal object,
            whose parameters are then a first guess; or text such as
            ``"drift=ou(rate=0.1) + mirror=oscillator"``, whose values are held fixed.
        known: Parameters to hold fixed, by name, such as ``"rate"`` or ``"mirror.damping"``. The
            rest are fitted. A homodyne record has the further parameter ``"noise"``, the variance
            of the white noise in one sample.
        band: Fit only the angular frequencies from ``low`` to ``high``.
        exclude: Ranges ``(low, high)`` of angular frequency to leave out.
        detrend: Take a homodyne record's slope as unknown too.
        flux: Photons per unit time. Counts need it. For a record in radians it fixes the noise.
        efficiency: The fraction of ``flux`` that is detected.
        duration: The observation time. Counts need it.
        background: Dark counts per mode, for counts.
        level: The confidence level of the intervals.
        time_unit: The unit of ``dt``, as :func:`read` gives it: ``"ps"``, ``"ns"``, ``"us"``,
            ``"ms"``, ``"s"``, ``"min"`` or ``"h"``. It changes no estimate, but makes the hertz
            in warnings and plots true. Without it they assume seconds.

    >>> e = ns.Experiment.from_snr(100.0, duration=1000.0)
    >>> record = ns.simulate(e, "homodyne", seed=1) + np.sin(50 * e.times)
    >>> result = ns.fit(record, dt=0.01, exclude=[(49.9, 50.1)])
    >>> {name: round(value) for name, value in result.estimates.items()}
    {'variance': 1, 'rate': 1, 'noise': 2}
    """
    counting = checks.choice("readout", readout, ("homodyne", "counting")) == "counting"
    dt = checks.positive("dt", dt)
    level = checks.confidence("level", level)
    efficiency = checks.positive("efficiency", efficiency, most=1)
    background = checks.within("background", background, 0, MAX_BACKGROUND)
    if time_unit is not None:
        checks.choice("time_unit", time_unit, SECONDS)
    if flux is None and efficiency != 1:
        raise ValueError("efficiency multiplies the flux, so it needs flux")
    photons = None if flux is None else efficiency * checks.positive("flux", flux) * dt
    model = checked_model(signal, known or {}, counting, photons)
    selection = checked_selection(band, exclude, detrend)
    if counting and detrend:
        raise ValueError("counts have no slope to remove; leave out the lowest modes with band")
    if counting:
        measured = _counts(data, dt, photons, duration, background)
    else:
        measured = _record(data, dt, duration, background)
    measured = replace(measured, time_unit=time_unit)
    custom = not all(part.template.is_rational for part in model.parts)
    if custom and measured.samples > MAX_CUSTOM_SAMPLES:
        raise ValueError(
            f"there are {measured.samples:,} samples, and a fit of a CustomSignal stops at "
            f"{MAX_CUSTOM_SAMPLES:,}; fit the record in pieces"
        )

    found = Attempt(measured, model, selection, float(scipy.special.ndtri((1 + level) / 2)))
    ends = intervals(found.search)
    point = _reported(found, ends)
    alarms, remedy = warnings_and_remedy(found)
    for alarm in alarms:
        warnings.warn(alarm, stacklevel=2)
    unseen = [name for part in model.parts if not point[part.variance] for name in part.names[1:]]
    return Fit(
        readout=readout,
        samples=measured.samples,
        dt=dt,
        estimates={name: None if name in unseen else float(point[name]) for name in ends},
        intervals=ends,
        level=level,
        known=model.fixed,
        mean=None if counting else float(measured.values.mean()),
        likelihood=found.likelihood.method,
        log_likelihood=float(found.likelihood(found.search.best.point)),
        p_value=found.verdict.p_value,
        notes=tuple(_notes(found, ends)),
        warnings=tuple(alarms),
        spectrum=found.verdict.spectrum,
        modes=found.kept.index.size,
        remedy=asdict(remedy) if remedy else None,
        time_unit=time_unit,
        **asdict(selection),
    )


def _reported(found: Attempt, ends: dict[str, Interval]) -> Point:
    """The maximum, unless it lies far out on a ridge along which the data cannot choose."""
    search = found.search
    best, tame = search.best.point, search.tame.point
    ridge = any(
        ends[part.variance].high == math.inf
        and found.likelihood.form(part, best).memory > search.longest[part]
        for part in found.model.parts
        if part.variance in ends
    )
    inside = all(low <= tame[name] <= high for name, (low, high) in ends.items())
    return tame if ridge and inside else best


def _sized(name: str, data: ArrayLike, least: int) -> ArrayLike:
    shape = np.shape(data)
    if len(shape) != 1 or not least <= shape[0] <= checks.MAX_RECORD:
        raise ValueError(
            f"{name} must be one column of {least} to {checks.MAX_RECORD:,} values, "
            f"not of shape {shape}"
        )
    return data


def _record(data: ArrayLike, dt: float, duration: float | None, background: float) -> Measurement:
    if background:
        raise ValueError("background is a number of dark counts, and does not apply to homodyne")
    if duration is not None:
        raise ValueError("a homodyne record's duration is its length times dt; leave duration out")
    record = checks.real_array("record", _sized("record", data, MIN_SAMPLES))
    if np.ptp(record) == 0:
        raise ValueError(f"the record is constant: every sample is {record[0]:g}")
    checks.within("the record's range", np.ptp(record), 1e-50, 1e50)
    return measured_record(record, dt)


def _counts(
    data: ArrayLike, dt: float, photons: float | None, duration: float | None, background: float
) -> Measurement:
    if photons is None or duration is None:
        raise ValueError(
            "counts need flux and duration: they show only the product of flux and variance, "
            "and the duration sets the modes' frequencies"
        )
    counts = checks.count_array("counts", _sized("counts", data, 2))
    samples = round(rounded_duration(checks.positive("duration", duration), dt) / dt)
    if counts.size != samples // 2 + 1:
        raise ValueError(
            f"duration / dt is {samples:,} samples, which needs counts for modes 0 to "
            f"{samples // 2:,}, but there are {counts.size:,} counts"
        )
    return Measurement(counts, counts[None], True, samples, dt, photons, background)


def _notes(found: Attempt, ends: dict[str, Interval]) -> Iterator[str]:
    data, model, search = found.data, found.model, found.search
    if not data.counting:
        removed = f"The mean, {data.values.mean():.6g}, was removed"
        if found.selection.detrend:
            times = (np.arange(data.samples) - (data.samples - 1) / 2) * data.dt
            slope = times @ (data.values - data.values.mean()) / (times @ times)
            removed += f", and a slope of {slope:.6g} per unit time"
        yield f"{removed}; the intervals allow for that."
    for low, high in found.selection.exclude:
        if low > np.pi / data.dt:
            yield (
                f"The range {low:.6g} to {high:.6g} lies above the highest angular frequency, "
                f"{np.pi / data.dt:.6g}, and leaves nothing out."
            )
    for part in model.parts:
        name = f"part {part.prefix[:-1]!r}" if part.prefix else "signal"
        searched = bool(model.free_shape(part))
        if part in search.absent:
            yield f"The data are consistent with no {name}: the variance has an upper limit only."
            if searched:
                yield "That limit holds for signals that decay within the record."
            if searched and "noise" in ends:
                yield (
                    "A signal faster than the sampling looks like noise; give its rate, or the "
                    "noise, for a tighter limit."
                )
        elif part.variance in ends and ends[part.variance].high == math.inf:
            yield (
                f"The {name} may be slower than the lowest frequency fitted, so its variance has "
                "no upper limit and its estimates are rough. Record for longer, or give its rate."
            )
        elif FEW_DECAYS * found.likelihood.form(part, search.best.point).memory > data.duration:
            yield (
                f"The record spans fewer than {FEW_DECAYS} decay times of the {name}, so the "
                "intervals may be too narrow."
            )
        if (
            searched
            and part not in search.absent
            and any(part.variance in r for r in search.rivals)
        ):
            yield (
                f"The {name} is weak and its shape was fitted, so noise can mimic it more often "
                "than the intervals suggest."
            )
    if "shape" not in found.verdict.p_values:
        yield "There are too few data to check the shape of the spectrum."
