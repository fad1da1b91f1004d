"""One column of a text or binary file and its time step, with nothing dropped in silence.

`read` tells the format from the file's first bytes, and has `text.py` or `binary.py` turn the
file into a `Table`. Both use `columns.py` to choose the data and its axis, and `settings.py`
for the units and steps that the file states. The rest is done here, alike for every format:
check the kind of table and its values, leave out ends that hold no data, and settle `dt` and its
unit.
"""

import gzip
import os
import warnings
import zlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..._model import checks
from ..._model.checks import Array
from ..unfilled import varying_part
from ..units import SECONDS, seconds
from .binary import identify, read_binary
from .columns import (
    AXIS_HEADING,
    HALF_STEP,
    IS_A_SPECTRUM,
    JITTER,
    Column,
    Table,
    Wanted,
    check_size,
    few,
)
from .layout import DECIMALS, DELIMITERS
from .settings import AGREEMENT, Setting, agree, time_unit
from .text import read_text

GZIP = b"\x1f\x8b"  # the first bytes of a gzipped file
FIRST_BYTES = 1 << 16  # enough to tell the format and the encoding
OVERLOAD = 9.9e37  # what SCPI instruments write for a value out of range
# In steps. The most that is put down to rounding, so that a gap cannot pass for it.
MOST_ROUNDING = 0.4
LAST_ROWS = 1000  # enough that their last digits are not all zero by chance
# A double has 16 digits: 13 to try as the last, and 3 more to see that the rest are zeros.
DIGITS_TRIED = 13
ZERO_DIGITS = 1e-3
# A logger that writes whole seconds steps by up to a minute, by a part of a day, or by whole days.
DAY = 86_400
LATEST_SECOND = 1e11  # 3,000 years: no calendar began so long ago


@dataclass(frozen=True)
class Record:
    """What :func:`read` returns.

    Attributes:
        values: The samples, or the counts.
        dt: The time between samples.
        notes: What was chosen or skipped.
        time_unit: The unit of ``dt``, such as ``"ms"``, or None if the file does not tell it.
            Pass it on to :func:`fit`.
    """

    values: Array = field(repr=False)
    dt: float
    notes: tuple[str, ...]
    time_unit: str | None = None

    @property
    def unit_in_seconds(self) -> float:
        """The length of ``time_unit`` in seconds, or 1 if it is not known."""
        return seconds(self.time_unit)


def read(
    path: str | os.PathLike[str],
    dt: float | None = None,
    *,
    readout: str = "homodyne",
    column: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip: int = 0,
) -> Record:
    """Read a homodyne record or a table of counts from a file.

    Args:
        path: A text file (which may be gzipped), .npy, .npz, MATLAB, HDF5, WAV or TDMS.
        dt: The time between samples. A record's time column can give it instead, in that
            column's unit, and so can a setting in the file, such as ``fs`` or ``Delta_X``.
            Beside a time column that names its unit it must agree, in that unit or in seconds.
        readout: ``"homodyne"``, or ``"counting"`` for one count a mode, starting from mode 0.
        column: The data's heading, variable, dataset or channel, or its position counting from 1.
            Needed if several could be it.
        delimiter: ``"comma"``, ``"semicolon"``, ``"tab"``, ``"bar"`` or ``"space"``.
        decimal: ``"point"`` or ``"comma"``. It and the delimiter are detected unless ambiguous.
        skip: Lines to pass over at the start, for a preamble that looks like data.

    Raises:
        ValueError: Naming the line, for a gap, uneven sampling, or a value that is not allowed.
            Also for a spectrum, a list of arrival times, or counts against time; and if
            several columns could be the time, until ``dt`` is given.

    Warns:
        UserWarning: If ``dt`` comes from time stamps that seem to count a clock's ticks, or from
            a column whose heading does not call it a time.
    """
    counting = checks.choice("readout", readout, ("homodyne", "counting")) == "counting"
    dt = None if dt is None else checks.positive("dt", dt)
    delimiter = _mark("delimiter", delimiter, DELIMITERS)
    decimal = _mark("decimal", decimal, DECIMALS)
    skip = checks.whole("skip", skip, 0)
    try:
        with np.errstate(all="ignore"):  # values that overflow are reported with their row
            table = _load(Path(path).expanduser(), column, dt, delimiter, decimal, skip)
            _check_kind(table, counting)
            _check_values(table, counting)
            if not counting:
                _drop_constant_ends(table)
            dt, unit = _time_step(table, dt, counting)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise ValueError(f"{path}: this gzip file is damaged ({error})") from None
    except (OSError, ValueError) as error:
        raise ValueError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    return Record(table.values, dt, tuple(table.notes), unit)


def _mark(name: str, value: str | None, marks: dict[str, str]) -> str | None:
    """A delimiter or decimal mark, given as itself or by its name."""
    if value is None or value in marks.values():
        return value
    return marks[checks.choice(name, value, marks)]


def _load(
    file: Path,
    column: Wanted,
    dt: float | None,
    delimiter: str | None,
    decimal: str | None,
    skip: int,
) -> Table:
    """Tell the format, and hand the file to its reader."""
    check_size(unpacked=file.stat().st_size)
    if not file.is_file():
        raise ValueError("it is not an ordinary file")
    with file.open("rb") as plain:
        zipped = plain.peek().startswith(GZIP)
        stream = gzip.GzipFile(fileobj=plain) if zipped else plain
        start = stream.read(FIRST_BYTES)
        stream.seek(0)
        if not start.strip():
            raise ValueError("it is empty")
        name = identify(start, file.suffix.lower())
        if not name:
            return read_text(stream, start, column, dt, delimiter, decimal, skip)
        if zipped:
            raise ValueError(f"it is a gzipped {name} file; unpack it first")
        if delimiter or decimal or skip:
            raise ValueError(f"delimiter, decimal and skip do not apply to {name} files")
        return read_binary(plain, name, column, dt)


# The values


def _check_kind(table: Table, counting: bool) -> None:
    """A record runs along time, and counts along frequency. The other way round is refused."""
    axis = table.axis
    if axis and axis.is_time:
        if counting:
            raise ValueError(
                f"column {axis} is a time, so these look like counts against time. A fit of "
                "counts needs the count in each frequency mode, as a spectrometer gives them"
            )
    elif not counting and ((axis and axis.is_frequency) or "hz" in table.axis_unit.lower()):
        raise ValueError(f"{f'column {axis}' if axis else 'its axis'} {IS_A_SPECTRUM}")


def _check_values(table: Table, counting: bool) -> None:
    """Refuse the first value that no record or table of counts can hold, naming its row."""
    values = table.values
    if values.size < 2:
        raise ValueError("it needs more than one value")
    faults = [
        (values, ~np.isfinite(values), "value", "is not finite"),
        (table.axis_values, ~np.isfinite(table.axis_values), "time or index", "is not finite"),
        (values, np.abs(values) == OVERLOAD, "value", "is an instrument's mark for an overload"),
    ]
    if counting:
        faults.append((values, values < 0, "count", "is negative"))
        faults.append((values, values != np.floor(values), "count", "is not a whole number"))
    for column, bad, what, fault in faults:
        if bad.any():
            row = int(bad.argmax())
            shown = f"{column[row]:g}".replace("nan", "NaN")
            raise ValueError(f"{table.place(row)}: the {what} {shown} {fault}")


def _check_modes(table: Table, axis: Column) -> None:
    """An axis beside counts holds their modes or frequencies, and must list every one from 0."""
    step, _ = _even_step(table, axis)
    if table.axis_values[0] + axis.origin != 0:
        raise ValueError(
            f"{table.place(0)}: counts must start at mode 0, but column {axis} does not"
        )
    if axis.is_index and step != 1:
        raise ValueError(
            f"{table.place(1)}: every mode needs a count, but column {axis} steps by {step:g}"
        )


def _drop_constant_ends(table: Table) -> None:
    """Leave out, with a note, the ends of an array that was made too long and never filled."""
    values = table.values
    place = table.place

    def stretch(start: int, stop: int) -> str:
        return f"every value from {place(start)} to {place(stop - 1)} is {values[start]:g}"

    if np.ptp(values) == 0:
        raise ValueError(f"the record is constant: {stretch(0, values.size)}")
    start, stop = varying_part(values)
    table.notes += [
        f"A constant stretch was left out: {stretch(first, last)}, as in a file that was not "
        "filled. Go on with the rest, unless the instrument was stuck or overloaded."
        for first, last in ((0, start), (stop, values.size))
        if first < last
    ]
    table.values = values[start:stop]
    table.axis_values = table.axis_values[start:stop]
    table.place = lambda row: place(start + row)


# The time step


def _time_step(table: Table, given: float | None, counting: bool) -> tuple[float, str | None]:
    """dt and its unit: from a record's axis or the user, or else from the file's settings."""
    unused = [f"{each.name!r} was not used: {each.fault}" for each in table.settings if each.fault]
    usable = [each for each in table.settings if not each.fault]
    # A simulation's dx is a length, so it counts only where nothing else is stated.
    usable = [each for each in usable if not each.name.endswith("dx")] or usable

    dt, unit = given, None
    if table.axis and counting:
        _check_modes(table, table.axis)
    elif table.axis:
        dt, unit = _with_axis(table, table.axis, given, usable)
    table.notes += [f"The file's {text}." for text in dict.fromkeys(unused)]
    if dt:
        # A setting with no unit may be in the time column's, or in seconds.
        if others := _disagreeing(usable, dt, dt * seconds(unit)):
            table.notes.append(f"dt = {dt:g} was used, though the file's {others}.")
    elif usable:
        dt = usable[0].step
        source = f"{usable[0].name!r} gives dt = {dt:g}"
        if others := _disagreeing(usable, dt):
            raise ValueError(f"{source}, but {others}; set dt")
        table.notes.append(f"The file's {source}.")
    else:
        lack = "it has no time column and does not state the time between samples, so set dt"
        raise ValueError("; ".join([lack, *unused[:1]]))

    # A step that equals one stated in seconds is in seconds.
    if not unit and _implied_unit(dt, usable) == "s":
        unit = "s"
    return dt, unit


def _with_axis(
    table: Table, axis: Column, given: float | None, settings: list[Setting]
) -> tuple[float | None, str | None]:
    """dt and its unit, after a check of the record's axis. Times give them, or must agree.

    Times without a unit could count anything, such as a clock's ticks, so a given dt prevails.
    """
    may_jitter = given is not None and not axis.is_index
    step, doubt = _even_step(table, axis, may_jitter)
    # A nameless axis in steps of 1, in a file that states its step, numbers the rows.
    if axis.is_index or (step == 1 and table.settings and not axis.is_time):
        return given, None
    unit = axis.unit or time_unit(table.axis_unit) or _implied_unit(step, settings)
    if given is None:
        named = f" {unit}" if unit else ", in a unit that the file does not name"
        table.notes.append(f"Column {axis} gives dt = {step:g}{named}.")
        if not unit and _are_ticks(table.axis_values + axis.origin, step):
            warnings.warn(
                f"column {axis} is in whole numbers that step by {step:g}, and can hardly be in "
                "seconds, as hertz assume. If it counts a clock's ticks, set dt; or name its unit "
                "in its heading, as in t_ms.",
                stacklevel=4,
            )
        elif not (unit or axis.is_time or axis.is_headed(AXIS_HEADING)):
            # It is taken for the time only because it rises. Does anything speak against that?
            if others := _disagreeing(settings, step):
                raise ValueError(f"column {axis} steps by {step:g}, but {others}; set dt")
            if any(axis.headings):
                warnings.warn(
                    f"column {axis} was taken as the time because it rises evenly, though its "
                    "heading does not say so. If it is not the time, every rate is wrong: set dt.",
                    stacklevel=4,
                )
        return step, unit
    # The dt that was given is in the column's unit, or else in seconds.
    for in_column_unit, given_unit in ((given, unit), (given / seconds(unit), "s")):
        if abs(in_column_unit - step) <= AGREEMENT * step + doubt:
            return given, given_unit
    conflict = f"dt is given as {given:g}, but column {axis} steps by {step:g}"
    if unit:
        raise ValueError(f"{conflict} {unit}; leave dt out to use it")
    table.notes.append(
        f"{conflict}. That column is even and names no unit, so the given dt was used."
    )
    return given, None


def _are_ticks(stamps: Array, step: float) -> bool:
    """Whether time stamps are whole numbers, and too large or too oddly spaced for seconds."""
    odd_step = step > SECONDS["min"] and DAY % step and step % DAY
    return bool(odd_step or stamps[0] > LATEST_SECOND) and not np.any(stamps % 1)


def _implied_unit(step: float, settings: list[Setting]) -> str | None:
    """The unit in which a step equals one that the file states in seconds."""
    for unit, length in SECONDS.items():
        if any(each.in_seconds and agree(step * length, each.step) for each in settings):
            return unit
    return None


def _disagreeing(settings: list[Setting], *steps: float) -> str:
    """The settings that give none of these steps, for a message."""
    return few(
        f"{each.name!r} gives {each.step:g}"
        for each in settings
        if not any(agree(each.step, step) for step in steps)
    )


def _even_step(table: Table, axis: Column, may_jitter: bool = False) -> tuple[float, float]:
    """The step of an axis that rises evenly, and how far its scatter leaves the step in doubt."""
    values = table.axis_values
    _check_steps(table, axis, may_jitter)
    intervals = values.size - 1
    step = float(values[-1] - values[0]) / intervals
    drift = np.abs(values - values[0] - step * np.arange(values.size))
    if drift.max() > HALF_STEP * step:
        raise ValueError(
            f"{table.place(int(drift.argmax()))}: column {axis} is uneven: it has drifted by "
            f"{drift.max() / step:.2g} steps of {step:.6g}"
        )
    # Twelve digits drop the rounding of the division. Either end may be off by the drift.
    return float(f"{step:.12g}"), 2 * drift.max() / intervals


def _check_steps(table: Table, axis: Column, may_jitter: bool) -> None:
    """Compare each step with the usual one, allowing for the rounding of the values.

    A logger may sample evenly but stamp each sample a little late. Only the user can vouch for
    that, by giving dt, and then the stamps `may_jitter`.
    """
    steps = np.diff(table.axis_values)
    usual = float(np.median(steps))
    errors = np.abs(steps - usual)
    # The values may have been rounded while they still held the origin.
    rounding = max(_last_digit(table.axis_values), 2 * np.spacing(abs(axis.origin)))
    uneven = errors > JITTER * usual + (1 + JITTER) * min(rounding, MOST_ROUNDING * usual)
    broken = (steps <= 0) | (errors > HALF_STEP * usual)
    refused = broken if may_jitter else broken | uneven
    if refused.any():
        row = int(refused.argmax())
        # After a lone wrong stamp, the next step would make up for the fall.
        if 0 < steps[row + 1 : row + 2].sum() < -steps[row]:
            raise ValueError(
                f"{table.place(row + 1)}: column {axis} goes back and rises again, so a second "
                "trace seems to start there; save each trace in a file of its own"
            )
        if steps[row] <= 0:
            fault = "does not rise"
        else:
            fault = "has a gap" if broken[row] and steps[row] > usual > 0 else "is uneven"
        advice = "" if broken.any() else "; if these are time stamps that only jitter, set dt"
        raise ValueError(
            f"{table.place(row + 1)}: column {axis} {fault}: it steps by {steps[row]:.6g} there, "
            f"and the usual step is {usual:.6g}{advice}"
        )
    if uneven.any():
        table.notes.append(
            f"Column {axis} jitters: its steps differ from the usual one by up to "
            f"{errors.max() / usual:.0%}. The samples were taken as evenly spaced."
        )


def _last_digit(values: Array) -> float:
    """The rounding of a rising column: 0.001 for 0.333, 0.667, 1.000."""
    values = values[-LAST_ROWS:]  # the largest, so a fixed count of digits rounds them most
    largest = np.abs(values).max() or 1.0
    for digit in 10.0 ** (np.floor(np.log10(largest)) - np.arange(DIGITS_TRIED)):
        if np.abs(values / digit - np.round(values / digit)).max() < ZERO_DIGITS:
            return float(digit)
    # No digit is the last, so the values were stored in binary, perhaps in single precision.
    single = np.array_equal(values, values.astype(np.float32))
    return 2 * float(np.spacing(np.float32(largest) if single else largest))
