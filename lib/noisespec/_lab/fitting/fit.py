"""`fit`, and the `Fit` that it returns.

`fit` checks its arguments, has a `Search` find the maximum and the intervals, and collects the
warnings. The rest of this file words the outcome: the notes on how to read it, and its table.
"""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..._model import checks
from ..._model.experiment import MAX_BACKGROUND, rounded_duration
from ..._model.ou import OrnsteinUhlenbeck
from ..._model.signals import Signal
from ..._modes.grid import amplitudes
from ..._montecarlo.results import Interval
from .. import table
from ..units import SECONDS, one_hertz
from .advice import warnings_and_remedy
from .goodness import BandedSpectrum
from .measurement import HomodyneRecord, Measurement, ModeCounts, Range, checked_selection
from .model import FREQUENCIES, Part, checked_model
from .search import Search

MIN_SAMPLES = 8  # they give the four modes that a fit needs, besides the mean
MIN_COUNTS = 2  # mode 0, and one other
MAX_CUSTOM_SAMPLES = 100_000  # a custom signal costs a Fourier transform in each evaluation
RECORD_RANGE = (1e-50, 1e50)  # its square is a variance, which must be within the library's range
FEW_DECAYS = 5  # the OU intervals' coverage was measured down to this many decay times
LEAST_DIGITS = 3  # of an estimate; more are printed until two show the interval's width


@dataclass(frozen=True)
class Fit:
    """What :func:`fit` returns. Printing it gives a table.

    Attributes:
        readout: ``"homodyne"`` or ``"counting"``.
        samples: The number of samples in the observation.
        dt: The time between them.
        estimates: Each fitted parameter by name. If a variance is 0, nothing is learnt about
            that signal's other parameters, and they are None.
        intervals: Their profile-likelihood intervals. An end that the data leave open is 0 or
            infinite. A variance interval that starts at 0 is an upper limit.
        level: The intervals' confidence level.
        known: The parameters that were held fixed.
        mean: The mean removed from a homodyne record, or None for counts.
        likelihood: ``"exact"`` or ``"debiased Whittle"``.
        log_likelihood: Its logarithm at the maximum. For a record it is the restricted
            likelihood, so compare only fits with the same band, exclude and detrend.
        p_value: The chance of a fit this poor if the model is right. It errs on the high side.
        notes: What was done to the data, and how to read the result.
        warnings: Why the result should not be trusted. Empty if the model passes its checks.
        spectrum: Arrays ``omega``, ``measured``, ``fitted`` and ``residual``, one entry a band.
        band: As given to :func:`fit`.
        exclude: Likewise.
        detrend: Likewise.
        modes: The number of Fourier modes that were fitted.
        remedy: If a warning recommends ``band``, ``exclude`` and ``detrend``, their values, to be
            passed on as ``fit(..., **result.remedy)``. Otherwise None.
        time_unit: The unit of ``dt``, or None if it is not known. Rates and angular frequencies
            are per this unit.
    """

    readout: str
    samples: int
    dt: float
    estimates: dict[str, float | None]
    intervals: dict[str, Interval]
    level: float
    known: dict[str, float]
    mean: float | None
    likelihood: str
    log_likelihood: float
    p_value: float
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    spectrum: BandedSpectrum = field(repr=False, compare=False)
    band: Range | None = None
    exclude: tuple[Range, ...] = ()
    detrend: bool = False
    modes: int = 0
    remedy: dict[str, Any] | None = None
    time_unit: str | None = None

    def __str__(self) -> str:
        return report(self, hertz=False)


def fit(
    data: ArrayLike,
    dt: float,
    *,
    readout: str = "homodyne",
    signal: Signal | type[Signal] | str = OrnsteinUhlenbeck,
    known: Mapping[str, float] | None = None,
    band: Range | None = None,
    exclude: Sequence[Range] | None = None,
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
        efficiency: The fraction of ``flux`` that is detected. For counts it includes the counter's
            own loss.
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
        raise ValueError(
            "efficiency is the fraction of the flux that is detected, so it needs flux"
        )
    photons = None if flux is None else efficiency * checks.positive("flux", flux) * dt
    model = checked_model(signal, known or {}, counting, photons)
    selection = checked_selection(band, exclude, detrend)

    measured: Measurement
    if counting:
        if detrend:
            raise ValueError(
                "detrend is for a homodyne record, since counts have no slope to remove; to fit "
                "counts without a slow drift, use band to leave out the lowest frequencies"
            )
        if photons is None or duration is None:
            raise ValueError(
                "counts need flux and duration: the counts measure only the product of the flux "
                "and the variance, and the duration sets the frequency of each mode"
            )
        counts, samples = _checked_counts(data, dt, duration)
        measured = ModeCounts(
            counts, counts[None], samples, dt, selection, time_unit, photons, background
        )
    else:
        record = _checked_record(data, duration, background)
        by_mode = np.array(amplitudes(record - record.mean()))
        measured = HomodyneRecord(record, by_mode, record.size, dt, selection, time_unit)
    custom = not all(part.template.is_rational for part in model.parts)
    if custom and measured.samples > MAX_CUSTOM_SAMPLES:
        raise ValueError(
            f"there are {measured.samples:,} samples, and a fit of a CustomSignal stops at "
            f"{MAX_CUSTOM_SAMPLES:,}; fit the record in pieces"
        )

    search = Search(measured, model, sigmas=float(scipy.special.ndtri((1 + level) / 2)))
    intervals = search.intervals()
    alarms, remedy = warnings_and_remedy(search)
    for alarm in alarms:
        warnings.warn(alarm, stacklevel=2)
    return Fit(
        readout=readout,
        samples=measured.samples,
        dt=dt,
        estimates=_estimates(search, intervals),
        intervals=intervals,
        level=level,
        known=model.fixed,
        mean=measured.mean,
        likelihood=search.likelihood.method,
        log_likelihood=float(search.likelihood(search.best.point)),
        p_value=search.verdict.p_value,
        notes=tuple(_notes(search, intervals)),
        warnings=tuple(alarms),
        spectrum=search.verdict.spectrum(),
        modes=measured.index.size,
        remedy=asdict(remedy) if remedy else None,
        time_unit=time_unit,
        **asdict(selection),
    )


def _column(name: str, data: ArrayLike, least: int) -> ArrayLike:
    shape = np.shape(data)
    if len(shape) != 1 or not least <= shape[0] <= checks.MAX_RECORD:
        raise ValueError(
            f"{name} must be one column of {least} to {checks.MAX_RECORD:,} values, "
            f"not of shape {shape}"
        )
    return data


def _checked_record(data: ArrayLike, duration: float | None, background: float) -> checks.Array:
    if background:
        raise ValueError("background gives dark counts, and does not apply to a homodyne record")
    if duration is not None:
        raise ValueError("a homodyne record's duration is its length times dt; leave duration out")
    if np.iscomplexobj(data):
        raise ValueError(
            f"record must hold real numbers; give one quadrature, and {checks.LOCK_IN}"
        )
    record = checks.real_array("record", _column("record", data, MIN_SAMPLES))
    if np.ptp(record) == 0:
        raise ValueError(f"the record is constant: every sample is {record[0]:g}")
    checks.within("the record's largest value minus its smallest", np.ptp(record), *RECORD_RANGE)
    return record


def _checked_counts(data: ArrayLike, dt: float, duration: float) -> tuple[checks.Array, int]:
    """The counts, and the number of samples in their observation."""
    counts = checks.count_array("counts", _column("counts", data, MIN_COUNTS))
    samples = round(rounded_duration(checks.positive("duration", duration), dt) / dt)
    if counts.size != samples // 2 + 1:
        raise ValueError(
            f"duration / dt is {samples:,} samples, which needs counts for modes 0 to "
            f"{samples // 2:,}, but there are {counts.size:,} counts"
        )
    return counts, samples


def _unbounded(part: Part, intervals: dict[str, Interval]) -> bool:
    """Whether the part's variance was fitted, and has no upper limit."""
    return part.variance in intervals and intervals[part.variance].high == math.inf


def _estimates(search: Search, intervals: dict[str, Interval]) -> dict[str, float | None]:
    """The maximum, unless it lies far out on a ridge along which the data cannot choose."""
    parts = search.model.parts
    on_a_ridge = any(
        _unbounded(part, intervals) and search.memory(part) > search.longest[part] for part in parts
    )
    point = search.best_decaying.point
    inside = all(low <= point[name] <= high for name, (low, high) in intervals.items())
    if not (on_a_ridge and inside):
        point = search.best.point
    unseen = [name for part in parts if not point[part.variance] for name in part.free_shape]
    return {name: None if name in unseen else float(point[name]) for name in intervals}


def _notes(search: Search, intervals: dict[str, Interval]) -> Iterator[str]:
    """What was done to the data, and then how far to trust each part's intervals."""
    yield from search.data.notes()
    if isinstance(search.data, ModeCounts) and not search.data.background:
        yield "Every photon was taken as signal. If the counter has dark counts, set background."
    for part in search.model.parts:
        name = f"part {part.prefix[:-1]!r}" if part.prefix else "signal"
        if part in search.absent:
            yield f"The data are consistent with no {name}: its variance has only an upper limit."
            if part.free_shape:
                yield "That limit holds for a signal whose decay time is shorter than the record."
                if "noise" in intervals:
                    yield (
                        "A signal that decays between one sample and the next looks like white "
                        "noise. For a tighter limit, hold the signal's rate or the noise fixed."
                    )
            continue

        if _unbounded(part, intervals):
            yield (
                f"The {name} may be slower than the lowest frequency fitted, so its variance has "
                "no upper limit and its estimates are rough. Record for longer, or hold its rate "
                "fixed."
            )
        elif FEW_DECAYS * search.memory(part) > search.data.duration:
            yield (
                f"The record spans fewer than {FEW_DECAYS} decay times of the {name}, so the "
                "intervals may be too narrow."
            )
        # Only a weak part with a free shape has rivals.
        if any(part.variance in rival for rival in search.rivals):
            yield (
                f"The {name} is weak, and the shape of its spectrum was fitted too. Noise alone "
                "can imitate such a signal more often than the intervals suggest."
            )
    if "bands" not in search.verdict.chances:
        yield "There are too few data to check the shape of the spectrum."


def _is_angular(name: str) -> bool:
    return name.rpartition(".")[2] in FREQUENCIES


def in_hertz(result: Fit) -> dict[str, object]:
    """Each rate, frequency and range, in hertz, under the name of its attribute."""

    def divided(value: Any) -> object:
        if isinstance(value, dict):
            return {name: divided(each) for name, each in value.items() if _is_angular(name)}
        if isinstance(value, tuple):
            return list(map(divided, value))
        return None if value is None else value / one_hertz(result.time_unit)

    attributes = ("estimates", "intervals", "known", "band", "exclude")
    return {name: divided(getattr(result, name)) for name in attributes}


def report(result: Fit, hertz: bool) -> str:
    """A table of the parameters, and then what was fitted, the notes and the warnings."""
    unit = result.time_unit
    scale = one_hertz(unit)

    def span(ends: Range) -> str:
        low, high = ends
        angular = f"{low:.8g} to {high:.8g}"
        return f"{angular} ({low / scale:.8g} to {high / scale:.8g} Hz)" if hertz else angular

    def cell_in_hertz(name: str) -> str:
        estimate, interval = _cells(result, name, scale)
        if not _is_angular(name) or estimate == "undetermined":
            return ""
        return f"{estimate} Hz" if name in result.known else f"{estimate} Hz, {interval}"

    names = [*result.intervals, *result.known]
    estimates, intervals = map(list, zip(*(_cells(result, name) for name in names), strict=True))
    columns = {"": names, "estimate": estimates, f"{100 * result.level:g}% interval": intervals}
    if hertz:
        columns["in hertz"] = list(map(cell_in_hertz, names))

    step = f"{result.dt:.6g} {unit or ''}".strip()
    lines = [
        f"The observation has {result.samples:,} samples, with dt = {step}. "
        f"The fit used the {result.likelihood} likelihood."
    ]
    if unit:
        lines.append(f"Rates and angular frequencies, and the flux if given, are in 1/{unit}.")
    if result.band or result.exclude:
        inside = f" from {span(result.band)}" if result.band else ""
        without = f", except {', '.join(map(span, result.exclude))}" if result.exclude else ""
        lines.append(
            f"{result.modes:,} Fourier modes were fitted: all angular frequencies{inside}{without}."
        )
    lines += [
        f"Goodness of fit: p = {result.p_value:.2g}, the chance of so poor a fit if the model is "
        "right.",
        *result.notes,
    ]
    lines += [f"Warning: {warning}" for warning in result.warnings]
    return "\n".join([table(columns), "", *lines])


def _cells(result: Fit, name: str, unit: float = 1.0) -> tuple[str, str]:
    """A parameter and its interval, over `unit`, with the digits that the interval warrants."""
    if name in result.known:
        return f"{result.known[name] / unit:.6g}", "(given)"
    estimate = result.estimates[name]
    low, high = (end / unit for end in result.intervals[name])
    widths = max(abs(low), abs(high)) / (high - low) if 0 < high - low < math.inf else 1
    digits = max(LEAST_DIGITS, 2 + math.ceil(math.log10(widths)))
    value = "undetermined" if estimate is None else f"{estimate / unit:.{digits}g}"
    open_below = low in (0, -math.inf)
    if high == math.inf:
        return value, "unconstrained" if open_below else f"above {low:.{digits}g}"
    if open_below:
        return value, f"below {high:.{digits}g} (upper limit)"
    return value, f"{low:.{digits}g} to {high:.{digits}g}"
