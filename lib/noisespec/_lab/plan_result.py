"""The answer that `plan` gives, and how it prints.

Its fields are also the keys of the command's JSON. It prints as a table with a column for each
question that was asked, then a few lines that say what the table is about, and then the notes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from . import table

MAX_BREAK_EVEN = 100.0  # dark counts per mode: more than any usable detector has, and slow to sum
MAX_PERCENTAGE = 99  # a worse precision would fill the column with digits
SQUEEZER_OFF = "counting_squeezer_off"


@dataclass(frozen=True)
class Plan:
    """What :func:`plan` returns. Printing it gives a table.

    Attributes:
        duration: The duration used, or None.
        target: The precision asked for, or None.
        precision: The Cramér-Rao standard deviation of ``wrt``, over its value, after
            ``duration``. Its keys are ``"homodyne"``, ``"counting"`` (from Stein's bound) and
            ``"quantum_limit"``; ``"counting_squeezer_off"`` for squeezing with loss; and
            ``"filtered_counter"`` for a ``counter``. It is infinite where the data say nothing.
        long_time_precision: The same from the long-time limits.
        time_needed: The duration at which each reaches ``target``.
        break_even_background: See :func:`break_even_background`.
        notes: How the numbers were found, and when to doubt them.
        wrt: The parameter that is measured.
        unknown: The other parameters that are not known.
        exact_counting: Where Stein's bound is loose and the exact counting information can be
            simulated in a moment, the ``"precision"`` that it gives after a ``"duration"``, with
            its ``"standard_error"``. Otherwise None.
        false_alarm: The false-alarm probability asked for, or None.
        miss: The miss probability that goes with it, or None.
        time_to_detect: The duration that each readout needs for those.
    """

    duration: float | None
    target: float | None
    precision: dict[str, float]
    long_time_precision: dict[str, float]
    time_needed: dict[str, float]
    break_even_background: float
    notes: tuple[str, ...]
    wrt: str = "variance"
    unknown: tuple[str, ...] = ()
    exact_counting: dict[str, float] | None = None
    false_alarm: float | None = None
    miss: float | None = None
    time_to_detect: dict[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return "\n".join([self._table(), "", *self._summary(), *self.notes])

    def _table(self) -> str:
        """A line for each way of measuring, and a column for each question."""
        rows = list(self.precision or self.time_needed or self.time_to_detect)
        columns = {"": [label(row) for row in rows]}
        if self.duration:
            columns[f"precision after {self.duration:g}"] = _percentages(self.precision)
            columns["(long-time limit)"] = _percentages(self.long_time_precision)
        if self.target:
            columns[f"time to {100 * self.target:g}%"] = _times(self.time_needed, rows)
        if self.time_to_detect:
            columns["time to detect"] = _times(self.time_to_detect, rows)
        return table(columns)

    def _summary(self) -> Iterator[str]:
        """What the table is about, and the figures that have no place in it."""
        if self.unknown:
            yield f"The parameter measured is {self.wrt}, with {', '.join(self.unknown)} unknown."
        elif self.wrt != "variance":
            yield f"The parameter measured is {self.wrt}."
        if self.time_to_detect:
            yield f"To detect: false alarms {self.false_alarm:.3g}, misses {self.miss:.3g}."
        if exact := self.exact_counting:
            yield (
                f"The exact counting information gives {100 * exact['precision']:.3g}% "
                f"(+/- {100 * exact['standard_error']:.1g}%) after {exact['duration']:.4g}."
            )
        yield self._break_even()

    def _break_even(self) -> str:
        level = self.break_even_background
        counting = "counting"
        if SQUEEZER_OFF in self.precision | self.time_needed | self.time_to_detect:
            counting = "counting after unsqueezing"  # the level is not that of the other row
        if not level:
            return f"At long times homodyne beats {counting}, even in the dark."
        shown = f"{level:.4g}" if level < math.inf else f"more than {MAX_BREAK_EVEN:g}"
        return f"At long times {counting} beats homodyne up to {shown} dark counts per mode."


def label(row: str) -> str:
    """A row's key in words."""
    return row.replace("_squeezer", ", squeezer").replace("_", " ")


def _percentages(precisions: dict[str, float]) -> list[str]:
    return [
        f"{100 * value:.4g}%" if value < MAX_PERCENTAGE else f"{value:.3g} times"
        for value in precisions.values()
    ]


def _times(times: dict[str, float], rows: list[str]) -> list[str]:
    return [f"{times[row]:.4g}" if row in times else "" for row in rows]
