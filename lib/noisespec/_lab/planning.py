"""Would counting win in this laboratory, and how long would each readout take?

`plan` checks the question and makes a row for each way of measuring (plan_rows.py). `_figures` puts
the question to every row. plan_answers.py then says which readout wins, and how far to trust that.
plan_result.py holds it all and prints it.
"""

import math
import warnings
from typing import cast

from .. import splot
from .._model import checks
from .._model.checks import AccuracyError
from .._model.experiment import Experiment, light, rounded_duration
from .._model.parameters import VARIANCE, Names, Wrt, estimated, marginal, owner
from .._model.sampling import CoarseStepWarning, step_advice
from .._model.signals import Signal, checked_signal
from .._readouts.counting.filtered import FilteredCounter
from ..detection import FIVE_SIGMA
from .plan_answers import answered
from .plan_result import Plan
from .plan_rows import (
    MAX_BREAK_EVEN,
    CountingRow,
    FilteredRow,
    HomodyneRow,
    QuantumLimitRow,
    Row,
    SqueezerOffRow,
    break_even,
)

USUAL_MISS = 0.05  # as in `detection.time_needed`
BREAK_EVEN_TOLERANCE = 1e-10  # near the informations' own accuracy


def break_even_background(e: Experiment) -> float:
    """The dark counts per mode at which counting and homodyne tie, at long times.

    Both get the same light, so squeezed light is unsqueezed for counting. Infinite if counting
    still wins at 100 dark counts per mode. Zero if it never does, as can happen after squeezing
    with loss, or with a lossy counter.

    >>> round(ns.break_even_background(ns.Experiment.from_snr(1.0, duration=1.0)), 5)
    0.13346
    """
    return _break_even(e, VARIANCE)


def _break_even(e: Experiment, names: Names) -> float:
    """The root of J_homodyne / J_counting(b) - 1, which rises with the dark counts b."""
    homodyne = marginal(splot.homodyne(e, names))

    def homodyne_lead(background: float) -> float:
        return homodyne / marginal(splot.counting(e.replace(background=background), names)) - 1

    return break_even(homodyne_lead, 0, MAX_BREAK_EVEN, BREAK_EVEN_TOLERANCE)


def plan(
    signal: Signal,
    flux: float,
    *,
    duration: float | None = None,
    precision: float | None = None,
    efficiency: float = 1.0,
    background: float = 0.0,
    squeezing: float = 0.0,
    dt: float | None = None,
    wrt: str = "variance",
    unknown: Wrt = (),
    false_alarm: float | None = None,
    miss: float | None = None,
    counter_efficiency: float = 1.0,
    counter: FilteredCounter | None = None,
) -> Plan:
    """Compare the readouts for measuring a signal, or for detecting it.

    Each answer sets homodyne detection against the ``counter``, or without one against the better
    way of counting every mode.

    The figures hold at finite times, except that those of a :class:`CustomSignal` are long-time
    limits.

    Args:
        signal: The signal that you expect.
        flux: Photons per unit time.
        duration: Ask how precise each readout is after this time.
        precision: Ask how long each takes to reach this relative precision: 0.1 is 10%.
        efficiency: The fraction of the light that survives from the signal to the readout. It acts
            on every row, and before any unsqueezer.
        background: Dark counts in each mode, for the rows that count every mode.
        squeezing: See :class:`Experiment`. With an ``efficiency`` below 1, the plan gains a row
            for counting with the squeezer off.
        dt: The time between samples. By default sampling loses nothing. A step that is too
            coarse gets a note, and one :class:`CoarseStepWarning`.
        wrt: The parameter to measure, such as ``"line.variance"`` in a :class:`Sum`.
        unknown: Other parameters that must be found from the same data.
        false_alarm: Ask how long each readout takes to detect the signal, or the part that
            ``wrt`` belongs to, with this chance of a false alarm; see :mod:`noisespec.detection`.
        miss: The chance of missing it that is then allowed: 0.05 by default. Given alone, it asks
            for a five-sigma detection. The sum of ``false_alarm`` and ``miss`` must be below 1.
        counter_efficiency: The efficiency of the spectrometer or filter and of the photon counter.
            It acts on the counting rows alone, and after any unsqueezer.
        counter: Add the row ``"filtered_counter"``, for this detector behind filter cavities.
            They form a passband; the book's chapter on the spectrometer also treats a notch.

    >>> plan = ns.plan(ns.OrnsteinUhlenbeck(1e-20, 1e6), flux=1e24, precision=0.1)
    >>> {name: round(time, 3) for name, time in plan.time_needed.items()}
    {'homodyne': 0.14, 'counting': 0.01, 'quantum_limit': 0.01}
    """
    if all(asked is None for asked in (duration, precision, false_alarm, miss)):
        raise ValueError(
            "give a duration, a precision or a false_alarm (or --duration, --precision or --detect)"
        )
    if precision is not None:
        precision = checks.precision("precision", precision)
    if duration is not None:
        duration = checks.positive("duration", duration)
    if dt is not None:
        dt = checks.positive("dt", dt)
        duration = duration and rounded_duration(duration, dt)
    names = estimated(checked_signal(signal), wrt, unknown)
    # Either error rate asks for the time to detect, and the other then has its usual value.
    if false_alarm is not None or miss is not None:
        false_alarm, miss = checks.error_rates(
            FIVE_SIGMA if false_alarm is None else false_alarm, USUAL_MISS if miss is None else miss
        )
    if (dt or miss) and not signal.is_rational:
        raise ValueError(
            "a CustomSignal is planned from long-time limits, so dt has no effect and there is no "
            "time to detect; omit dt, false_alarm and miss, or use a Sum of built-in signals"
        )

    # Every row stretches this experiment to the times that it needs.
    memory = owner(signal, wrt)[0].typical_memory()
    base = Experiment(
        signal,
        flux,
        duration=memory,
        dt=memory,
        efficiency=efficiency,
        background=background,
        squeezing=squeezing,
        counter_efficiency=counter_efficiency,
    )
    rows = _rows(base, names, dt, counter)
    doubts = []
    if counter and names[1:]:
        doubts.append(
            "The filtered counter is left out, because it gives one total count, and one number "
            "cannot determine several unknown parameters."
        )
    if dt and (advice := step_advice(base.replace(duration=dt, dt=dt), names)):
        checks.warn_once(advice, CoarseStepWarning)
        doubts.append(advice)

    # The rows would repeat that warning for every time that they try.
    with warnings.catch_warnings(action="ignore", category=CoarseStepWarning):
        return answered(_figures(rows, duration, precision, false_alarm, miss), rows, doubts)


def _rows(base: Experiment, names: Names, dt: float | None, counter: object) -> list[Row]:
    """The ways of measuring, in the order of the table. Homodyne and counting come first."""
    if not isinstance(counter, FilteredCounter | None):
        raise ValueError(f"counter must be a FilteredCounter, not {counter!r}")
    rows = [HomodyneRow(base, names, dt), CountingRow(base, names, dt)]
    if light(base).excess:
        rows.append(SqueezerOffRow(base.replace(squeezing=0.0), names, dt))
    if counter and not names[1:]:
        rows.append(FilteredRow(base, names, counter))
    return [*rows, QuantumLimitRow(base, names, dt)]


def _figures(
    rows: list[Row],
    duration: float | None,
    target: float | None,
    false_alarm: float | None,
    miss: float | None,
) -> Plan:
    """Put the questions that were asked to every row."""
    counting = cast(CountingRow, rows[1])
    try:
        reached = {row.name: _precision(row.information(duration)) for row in rows if duration}
        needed = {row.name: row.time_needed(target) for row in rows if target}
    except AccuracyError as error:
        # If one row cannot give finite-time figures then none does, so that they still compare.
        for row in rows:
            row.limits_only = f"The figures for measuring are long-time limits, because {error}."
        return _figures(rows, duration, target, false_alarm, miss)
    counting_time = duration or needed.get(counting.name)
    return Plan(
        duration=duration,
        target=target,
        precision=reached,
        long_time_precision={
            row.name: _precision(row.information_rate * duration) for row in rows if duration
        },
        time_needed=needed,
        break_even_background=_break_even(counting.base, counting.names),
        notes=(),
        wrt=counting.names[0],
        unknown=counting.names[1:],
        exact_counting=counting.exact(counting_time) if counting_time else None,
        false_alarm=false_alarm,
        miss=miss,
        time_to_detect={
            row.name: row.time_to_detect(false_alarm, miss)
            for row in rows[:-1]  # the quantum limit is no measurement, and so has no test
            if false_alarm and miss
        },
    )


def _precision(information: float) -> float:
    """The Cramér-Rao bound on a standard deviation."""
    return information**-0.5 if information else math.inf
