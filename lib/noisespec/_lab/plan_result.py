"""The answer that `plan` gives, and how it prints.

Its fields are also the keys of the command's JSON. It prints as a sentence for each question that
was asked, then a table with a column for each, and then the notes.
"""

from dataclasses import dataclass, field

from . import table


@dataclass(frozen=True)
class Plan:
    """What :func:`plan` returns. Printing it gives the answers, a table and the notes.

    Attributes:
        duration: The duration used, or None.
        target: The precision asked for, or None.
        precision: The Cramér-Rao bound on the standard deviation of ``wrt``, over its value,
            after ``duration``. Its keys are ``"homodyne"``, ``"counting"`` (from Stein's bound)
            and ``"quantum_limit"``; ``"counting_squeezer_off"`` for squeezing with loss; and
            ``"filtered_counter"`` for a ``counter``. It is infinite where the data say nothing.
        long_time_precision: The same from the long-time limits.
        time_needed: The duration at which each reaches ``target``.
        break_even_background: See :func:`break_even_background`.
        notes: What bears on the answers, the most important first.
        wrt: The parameter that is measured.
        unknown: The other parameters that are not known.
        exact_counting: Where Stein's bound is loose and the exact counting information can be
            simulated in a moment, the ``"precision"`` that it gives after a ``"duration"``, with
            its ``"standard_error"``. Otherwise None.
        false_alarm: The false-alarm probability asked for, or None.
        miss: The miss probability that goes with it, or None.
        time_to_detect: The duration that each readout needs for those.
        answers: A sentence for each question: which readout wins, and by how much.
        time_unit: The unit of every time, in words.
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
    answers: tuple[str, ...] = ()
    time_unit: str = "your own unit: seconds, if the flux and the rates are per second"

    def __str__(self) -> str:
        key = f"Times are in {self.time_unit}."
        if self.duration or self.target:
            key += (
                "\nA precision is a standard deviation over the true value, as the Fisher "
                "information predicts it. The quantum limit bounds every measurement of the light."
            )
        if self.duration:
            key += "\nThe long-time limit is the precision that formulas for a long record predict."
        if self.time_to_detect:
            key += (
                f"\nThe time to detect allows a chance of {self.false_alarm:.3g} of a false alarm, "
                f"and a chance of {self.miss:.3g} of missing the signal."
            )
        return "\n".join([*self.answers, "", self._table(), key, "", *self.notes])

    def _table(self) -> str:
        """A line for each way of measuring, and a column for each question."""
        rows = self.precision or self.time_needed or self.time_to_detect
        columns = {"": [row.replace("_squeezer", ", squeezer").replace("_", " ") for row in rows]}
        for heading, figures, shown in (
            (f"precision after {self.duration or 0:g}", self.precision, percentage),
            ("(long-time limit)", self.long_time_precision, percentage),
            (f"time to {percentage(self.target or 0)}", self.time_needed, "{:.4g}".format),
            ("time to detect", self.time_to_detect, "{:.4g}".format),
        ):
            if figures:
                columns[heading] = [shown(figures[row]) if row in figures else "" for row in rows]
        return table(columns)


def rounded(value: float, digits: int) -> str:
    """970, and not 9.7e+02."""
    return f"{float(f'{value:.{digits}g}'):g}"


def percentage(precision: float) -> str:
    return f"{100 * precision:.4g}%"
