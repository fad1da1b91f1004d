"""Which column holds the data, and which one orders it?

The readers of text and of binary files both describe what they find as `Column`s. `choose`
picks the data, and `axis_of` their *axis*: the column of times or row numbers. Every column is
looked at, by its heading and by how its values rise. Where that leaves a doubt, the file is
refused. The reader then loads the two columns, and returns them as a `Table`.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from os.path import commonprefix
from typing import TypeVar

import numpy as np

from ..._model import checks
from ..._model.checks import MAX_RECORD, Array
from ..units import seconds
from .settings import PER_TIME, TIME_UNIT, Setting, agree, time_unit

# Headings that start with one of these words, in small letters.
TIME = re.compile(
    r"(t|s|sec|seconds|zeit|temps|tiempo|years?|date|(\w+[ _])?time\w*)(?![^\W_])"
    r"(?! *[(\[/] *(m?k|°?c|[cmµμun]?m)\b)"  # T (K) is a temperature, and s (mm) a distance
)
INDEX = re.compile(r"(i|m|n|no|nr|#|idx|index|samples?|sequence|modes?|row|points?)(?![^\W_])")
# What instruments and programs call the axis, whatever it measures.
AXIS_HEADING = re.compile(r"(?i)(x|x_value|x-axis|t|tt|ts|tvec|times?|timestamps?)\d*$")
# The axis of a spectrum, by its name or its unit.
FREQUENCY = re.compile(
    rf"""(?ix) (?! .* (?<!per) [ (\[] {TIME_UNIT} [)\]]? [ ]* $ )  # `Frequenz (ms)` is a time
    (?: (?:f|nu|ν|w) [ ]* $ | fr[eé][qck] | omega | ω | wave(length|number)
      | \D* (?: {PER_TIME} | per[ ]{TIME_UNIT} ) \b )  # but not `Ticks (60 MHz)`"""
)

HEAD = 5_000  # rows that decide a file's layout and a column's role: more than any preamble
MAX_BYTES = 2_000_000_000  # what the longest record takes as text, at 100 bytes a row
JITTER = 0.01  # of a step: steps that differ by less are even
# In steps. A time further than this from its place lies nearer to another sample's.
HALF_STEP = 0.5
# The rows that may share a time: a minimum and a maximum, or a few channels in turn. A value that
# stands more often numbers a block of rows, or is a time with its last digits cut off.
REPEATS = range(2, 9)
LEAST_RAMP = 4  # rises in a row that make a ramp: noise gives fewer too often
# The share of an axis's steps that must rise. Noise has half. It is below 1 so that an axis with
# a fault is still recognised, and the fault reported.
RISING = 0.9
# Between random arrivals, one gap in four is over 3 times the one before; a detector's dead time
# makes that rarer. In a drifting record that is steep enough never to fall, under one in 20 is.
LONG_GAP = 3
LONG_GAP_SHARE = 1 / 8
LEAST_ARRIVALS = 100  # in fewer, a drifting record has that share too often by chance
MOST_LISTED = 8  # columns that a message names

IS_A_SPECTRUM = (
    "is a frequency, so this looks like a spectrum. A fit needs the record against time from which "
    "the spectrum was computed, or, with readout set to counting, the photons counted in each mode"
)


class Refusal(ValueError):
    """Our own message about a file, as opposed to a library's."""


def check_size(rows: int = 0, unpacked: int = 0) -> None:
    if rows > MAX_RECORD:
        raise Refusal(f"it has more than {MAX_RECORD:,} rows, which is the limit; fit it in pieces")
    if unpacked > MAX_BYTES:
        raise Refusal(f"it holds more than {MAX_BYTES:,} bytes, which is the limit")


@dataclass(eq=False, kw_only=True)
class Column:
    """A column of a text table, or of a variable, dataset or channel. Each reader has a subclass.

    Attributes:
        position: Its place among the columns, from 0.
        names: What the user may call it, the main name first.
        headings: Those of its names that say what it holds, unlike the words of a comment.
        leads: Whether it stands where an axis would, and so is one if it rises.
        timestamps: Whether it holds dates with times, which are read as seconds.
        origin: What is taken off large times, so that a float keeps their last digits.
        path: Where it is in a binary file, as in `run1/y`.
        size: Its length in a binary file.
    """

    position: int
    names: list[str]
    headings: list[str]
    leads: bool
    timestamps: bool
    origin: float = 0.0
    path: str = ""
    size: int = 0

    @cached_property
    def head(self) -> Array:
        """Its first values, less `origin`. They are loaded only if they are needed."""
        raise NotImplementedError

    def __str__(self) -> str:
        """As a message names it."""
        if self.path:
            return repr(self.path)
        return f"{self.position + 1} ({self.names[0]!r})" if self.names else f"{self.position + 1}"

    @property
    def unit(self) -> str | None:
        """Its unit of time, if it names one."""
        return "s" if self.timestamps else next(filter(None, map(time_unit, self.headings)), None)

    def is_within(self, group: str) -> bool:
        return not group or f"{self.path}/".startswith(f"{group}/")

    def is_headed(self, pattern: re.Pattern[str]) -> bool:
        return any(pattern.match(heading.lower()) for heading in self.headings)

    @property
    def says_time(self) -> bool:
        """By its heading or its unit. The s of `Sample(s)` or `omega_rad_s` is no unit of time."""
        has_unit = bool(self.unit) and not self.is_headed(INDEX) and not self.is_frequency
        return self.timestamps or self.is_headed(TIME) or has_unit

    @cached_property
    def repeats(self) -> int:
        """How many rows in turn hold each value: 2 for 0, 0, 1, 1, and 1 for most columns."""
        runs = np.diff(np.flatnonzero(np.diff(self.head)))
        return next((n for n in REPEATS if np.sum(runs == n) > RISING * runs.size > LEAST_RAMP), 1)

    @cached_property
    def steps(self) -> Array:
        """From each value to the next. Constant ends, where an array was not filled, are cut."""
        return np.trim_zeros(np.diff(self.head[np.isfinite(self.head)][:: self.repeats]))

    @property
    def rises(self) -> bool:
        return self.steps.size > 1 and bool(np.mean(self.steps > 0) > RISING)

    @property
    def step(self) -> float:
        """Its mean step if it rises steadily, or else 0. A few gaps and some jitter are allowed."""
        steps = self.steps
        if steps.size < LEAST_RAMP or not self.rises:
            return 0.0
        usual = steps[abs(steps / np.median(steps) - 1) < HALF_STEP]
        return usual.mean() if usual.size > RISING * steps.size else 0.0

    def steps_by(self, step: float) -> bool:
        """Whether this is its step, in its own unit or in seconds."""
        return agree(self.step, step) or agree(self.step * seconds(self.unit), step)

    @property
    def is_time(self) -> bool:
        """A short heading such as T could mean other things, so its column must also rise."""
        spelt_out = self.leads and "time" in "".join(self.headings[:1]).lower()
        return self.says_time and (self.timestamps or spelt_out or self.rises)

    @property
    def is_frequency(self) -> bool:
        """Whether it is swept, unlike a frequency that is measured again and again."""
        return bool(FREQUENCY.match(" ".join(self.headings))) and self.rises

    @property
    def is_arrivals(self) -> bool:
        """Whether it never falls and rises at random, as the times of a counter's clicks do."""
        gaps = self.steps
        if gaps.size < LEAST_ARRIVALS or gaps.min() < 0:
            return False
        return self.rises and bool(np.mean(gaps[1:] > LONG_GAP * gaps[:-1]) > LONG_GAP_SHARE)

    @property
    def is_axis(self) -> bool:
        """Whether it orders the data, as times or as row numbers."""
        return self.is_time or ((self.leads or self.is_headed(INDEX)) and self.rises)

    @property
    def is_ramp(self) -> bool:
        """Whether it rises evenly, as no data do."""
        return self.step > 0 and np.ptp(self.steps) < JITTER * self.step

    @property
    def is_index(self) -> bool:
        """Whether it numbers the rows, and so says nothing about time."""
        first = (self.head[:2] + self.origin).tolist()
        counts = first in ([0, 1], [1, 2]) or (self.is_headed(INDEX) and first[0] % 1 == 0)
        return counts and not self.says_time


AnyColumn = TypeVar("AnyColumn", bound=Column)
Wanted = str | int | None  # the user's choice of a column: its name, its position from 1, or none


@dataclass
class Table:
    """What was found in a file, before any check of its values.

    Attributes:
        values: The data.
        axis: The column that orders them, if there is one.
        axis_values: Its values, less its origin.
        axis_unit: The axis's unit as a setting writes it, if one does.
        place: Names a row, counted from 0, for a message: `line 12`.
        settings: The steps that the file states for the data.
        notes: What was chosen or skipped.
    """

    values: Array
    axis: Column | None
    axis_values: Array
    axis_unit: str
    place: Callable[[int], str]
    settings: list[Setting]
    notes: list[str]


def few(things: Iterable[object]) -> str:
    """A list that is short enough for a message."""
    labels = list(map(str, things))
    if len(labels) > MOST_LISTED:
        return f"{', '.join(labels[:MOST_LISTED])} and {len(labels) - MOST_LISTED:,} more"
    return ", ".join(labels)


def group_of(path: str) -> str:
    return path.rpartition("/")[0]


def choose(columns: list[AnyColumn], wanted: Wanted) -> AnyColumn:
    """The data's column."""
    pool = columns if wanted is None else _find(columns, str(wanted).strip())
    candidates = pool
    if len(pool) > 1:
        candidates = [c for c in pool if not (c.is_axis or c.is_ramp)]
    elif wanted is None and pool[0].is_ramp:  # alone, data may rise, but not evenly
        candidates = []
    if len(candidates) > 1:
        doubt = f"the data could be in any of the columns {few(candidates)}; set column"
        for column in pool:
            if column.is_frequency and not any(other.is_time for other in pool):
                raise Refusal(f"column {column} {IS_A_SPECTRUM}. If the file holds either, {doubt}")
        raise Refusal(doubt)
    for column in candidates or pool:
        _refuse_arrivals(column)
    if not candidates:
        raise Refusal(f"column {pool[0]} is a time or an index, and no column holds data")
    return candidates[0]


def _refuse_arrivals(column: Column) -> None:
    if column.is_arrivals:
        raise Refusal(
            f"column {column} rises by random steps, like a list of photon arrival times. A fit "
            "needs an evenly sampled homodyne record, or the count in each frequency mode"
        )


def axis_of(
    data: AnyColumn, columns: list[AnyColumn], dt: float | None, settings: list[Setting]
) -> AnyColumn | None:
    """Among the columns of the data's length, in its group or one above, the one that orders them.

    A column that is named as a time comes first. Failing that, any that rises steadily could be
    the time, or could be something else that is swept, such as a stage's position. The step that
    the user or the file gives decides between them.
    """
    known = [dt] if dt else [each.step for each in settings if not each.fault]

    def has_known_step(column: Column) -> bool:
        return any(map(column.steps_by, known))

    axes = [
        c
        for c in columns
        if c is not data and c.size == data.size and data.is_within(group_of(c.path))
        if c.is_axis or c.is_frequency or (has_known_step(c) if known else c.step)
    ]
    if not axes:
        return None

    # Where each channel has axes of its own, they start at `own`, on its left.
    places = {axis.position for axis in axes}
    own = max((p for p in places if p < data.position and p - 1 not in places), default=0)

    def kind(axis: Column) -> tuple[bool, ...]:
        """Sorts times above frequencies, those above unknown axes, and row numbers last."""
        return axis.is_time, axis.is_frequency, not axis.is_headed(INDEX)

    def nearness(axis: Column) -> tuple[int, ...]:
        shared_ending = commonprefix([axis.path[::-1], data.path[::-1]])  # t2 belongs to y2
        return *kind(axis), len(group_of(axis.path)), len(shared_ending), axis.position >= own

    axis = max(axes, key=nearness)
    # Its rivals are of its kind, and would give another step. Those that have its name, such as t1
    # beside t2, belong to other channels.
    rivals = [axis] + [
        c
        for c in axes
        if kind(c) == kind(axis) and c.rises and not c.steps_by(axis.step * seconds(axis.unit))
        if not (c.names and _stem(c) == _stem(axis))
    ]
    axis = max(rivals, key=has_known_step)
    if rivals[1:] and not (dt or has_known_step(axis) or axis.is_frequency):
        steps = few(f"column {c} steps by {np.median(c.steps):g}" for c in rivals)
        raise Refusal(f"which column is the time? {steps}; set dt to the time between samples")

    _refuse_arrivals(axis)
    if axis.repeats > 1:
        raise Refusal(
            f"each time in column {axis} stands in {axis.repeats} rows, so the rows are not one "
            "evenly sampled record. They may be an oscilloscope's minimum and maximum in each "
            "step, or channels in turn; save one sample for each time, with enough digits to tell "
            "the times apart"
        )
    return axis


def _stem(column: Column) -> str:
    """Its names without their digits."""
    return re.sub(r"\d", "", str(column.names))


def _find(columns: list[AnyColumn], text: str) -> list[AnyColumn]:
    """The one column of this name or position, or all those in the group of this name."""
    path = _plain_path(text.strip("/"))
    # From the strictest way to match to the loosest. The first that finds anything decides.
    ways: list[Callable[[AnyColumn], bool]] = [
        lambda c: text.strip("/") == c.path != "",  # the whole path
        lambda c: text in c.names[:1],  # the main name
        lambda c: text.lower() in map(bare, c.names[:1]),  # the same without its unit
        lambda c: text in c.names or text.lower() in map(bare, c.names),  # any name
        lambda c: bool(c.path) and _plain_path(c.path).endswith(path),  # the end of the path
        lambda c: str(c.position + 1) == text,
    ]
    for way in ways:
        found = list(filter(way, columns))
        if len(found) > 1:
            raise Refusal(f"there is more than one column {text!r}: {few(found)}")
        if found:
            return found
    if in_group := [c for c in columns if f"{path}/" in _plain_path(c.path)]:
        return in_group
    hint = checks.suggestion(text, [name for column in columns for name in column.names])
    raise Refusal(f"there is no column of numbers {text!r}; the columns are {few(columns)}.{hint}")


def _plain_path(path: str) -> str:
    """MATLAB's `Run.Y` as `/run/y`."""
    return f"/{path}".replace(".", "/").lower()


def bare(name: str) -> str:
    """A heading without its bracketed unit or capitals."""
    return re.sub(r"\s*[(\[].*", "", name).lower()
