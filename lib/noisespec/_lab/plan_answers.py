"""What a plan says: a sentence for each question, and then the notes that bear on it.

Every question is a contest between homodyne detection and the best counter that was described. An
`Answer` takes the winner from the plan's table, so it cannot contradict it. Its notes say
first what could overturn the verdict, and then at what level of dark counts the verdict flips.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from .._model.experiment import light
from .._model.parameters import is_variance
from .plan_result import Plan, percentage, rounded
from .plan_rows import FilteredRow, Row, break_even

TIE = 1.01  # a smaller ratio is within the error of a time to detect on a background
POOR = 0.5  # at this precision, two standard deviations reach zero
DARK_TOLERANCE = 0.003  # the dark counts of a tie are shown to two digits


class Answer:
    """To the question how long it takes to measure. The other two questions amend it.

    Attributes:
        figures: The table's column for the question. Less is better.
        counters: The rows that may compete with homodyne detection: the filtered counter if there
            is one, and otherwise counting with the squeezer on and off.
        counter: The best of those, with the dark counts that were given.
        doubts: What could overturn the verdict.
        remarks: What could only widen the winner's lead.
    """

    purpose = "measuring to the given precision"
    merit = "fast"

    def __init__(self, plan: Plan, rows: list[Row], figures: dict[str, float]) -> None:
        self.plan = plan
        self.figures = figures
        self.homodyne, *counters, _ = rows
        self.counters = [row for row in counters if isinstance(row, FilteredRow)] or counters
        self.counter = min(self.counters, key=self.figure)
        self.winner, self.loser = sorted([self.homodyne, self.counter], key=self.figure)
        self.doubts = [*self.too_hopeful(self.winner), *self.too_modest(self.loser)]
        self.remarks = [*self.too_hopeful(self.loser), *self.too_modest(self.winner)]

    def figure(self, row: Row) -> float:
        return self.figures[row.name]

    def shown(self, row: Row) -> str:
        return f"{self.figure(row):.4g}"

    def time(self, row: Row) -> float:
        """The length of the record that the row's figure is about."""
        return self.figure(row)

    def too_hopeful(self, row: Row) -> Iterator[str]:
        """A Cramér-Rao bound can promise a fine precision from records that are mostly empty."""
        time = self.time(row)
        if not row.information_rate:
            yield f"The total count does not change with {self.plan.wrt}, so it cannot measure it."
        elif not row.sees(time):
            yield (
                f"After a time of {time:.4g}, {row.title} cannot even detect the signal in most "
                "records, so it cannot give the precision shown. Ask for the time to detect, with "
                "false_alarm (or --detect)."
            )
        elif row is self.winner and row.information(time) < POOR**-2:
            yield (
                f"A precision worse than {POOR:.0%} gives little more than an upper limit, because "
                "the true value is then within two standard deviations of zero."
            )

    def too_modest(self, row: Row) -> Iterator[str]:
        return row.measuring_notes(self.plan, self.time(row))

    def behind(self, counter: Row, dark: float) -> float:
        """Positive if that counter would lose to homodyne detection, given these dark counts."""
        time = self.time(self.homodyne)
        changed = counter.with_dark(dark)
        changed.limits_only = counter.limits_only  # so that its figure is found as the table's was
        return 1 - changed.information(time) / self.homodyne.information(time)

    def verdict(self, question: str, doubted: bool) -> str:
        ratio = self.figure(self.loser) / self.figure(self.winner)
        comparison = "beats"
        if ratio < TIE:
            comparison = "ties with"
        elif ratio < math.inf:
            comparison = f"is {rounded(ratio, 3)} times as {self.merit} as"
        ending = ", but see the notes" if doubted or self.doubts else ""
        return (
            f"{question}, {self.winner.title} {comparison} {self.loser.title} "
            f"({self.shown(self.winner)} against {self.shown(self.loser)}){ending}."
        )

    def flip(self) -> Iterator[str]:
        """The dark counts at which the verdict flips, unless it is in doubt already.

        Counting wins while any of its rows does. The row that bears the most dark counts need not
        be the one that is best with those that were given.
        """
        if self.doubts:
            return
        given = self.counter.dark
        level, title = max(
            (break_even(partial(self.behind, row), given, row.most_dark, DARK_TOLERANCE), row.title)
            for row in self.counters
        )
        if not level:
            yield f"For {self.purpose}, homodyne detection wins even if there are no dark counts."
        elif level < math.inf:
            yield (
                f"For {self.purpose}, {title} beats homodyne detection if it has fewer than "
                f"{rounded(level, 2)} {self.counter.dark_unit}; you gave {given:g}."
            )


class PrecisionAnswer(Answer):
    """To the question how precise each readout is after the plan's duration."""

    purpose = "measuring in the given time"
    merit = "precise"

    def shown(self, row: Row) -> str:
        return percentage(self.figure(row))

    def time(self, row: Row) -> float:
        return self.plan.duration or 0


class DetectionAnswer(Answer):
    """To the question how long it takes to detect the signal."""

    purpose = "detecting"

    def too_hopeful(self, row: Row) -> Iterator[str]:
        yield from ()  # its error rates are those of a real test

    def too_modest(self, row: Row) -> Iterator[str]:
        return row.detecting_notes(self.plan, self.time(row))

    def behind(self, counter: Row, dark: float) -> float:
        time = self.time(self.homodyne)
        changed = counter.with_dark(dark)
        return changed.lateness(time, self.plan.false_alarm or 0, self.plan.miss or 0)


def answered(plan: Plan, rows: list[Row], doubts: list[str]) -> Plan:
    """The plan with its answers and notes. The `doubts` bear on every question."""
    signal = rows[0].base.signal
    parts = [name for name in signal.parameters if "." in name and is_variance(name)]
    whole_sum = len(parts) > 1 and plan.wrt == "variance"
    detected = "the whole sum" if whole_sum else "the signal"
    part, _, parameter = plan.wrt.rpartition(".")
    if part:
        detected = f"the part '{part}'"
    measure = f"To measure the {parameter} of {detected}"
    unknown = f", with {' and '.join(plan.unknown)} unknown" if plan.unknown else ""

    answers: dict[str, Answer] = {}
    if plan.duration:
        question = f"{measure} in a time of {plan.duration:g}{unknown}"
        answers[question] = PrecisionAnswer(plan, rows, plan.precision)
    if plan.target:
        question = f"{measure} to {percentage(plan.target)}{unknown}"
        answers[question] = Answer(plan, rows, plan.time_needed)
    if plan.time_to_detect:
        question = f"To detect {detected}{', with every parameter known' if unknown else ''}"
        answers[question] = DetectionAnswer(plan, rows, plan.time_to_detect)
    verdicts = [answer.verdict(question, bool(doubts)) for question, answer in answers.items()]

    # The most important come first.
    notes = doubts + [note for answer in answers.values() for note in answer.doubts]
    if whole_sum:
        notes.append(
            "These figures are for the whole sum. To ask about one part, with the others known, "
            f"set wrt (or --wrt) to {' or '.join(parts)}."
        )
    notes += [note for answer in answers.values() for note in answer.flip()]
    for answer in answers.values():
        if isinstance(winner := answer.winner, FilteredRow):
            notes += winner.calibration(answer.purpose, answer.time(winner))
        notes += answer.remarks
    notes.append(answer.counter.description)  # the same for every answer
    notes += _notes_on_the_table(plan, rows)
    return replace(plan, answers=tuple(verdicts), notes=tuple(dict.fromkeys(notes)))


def _notes_on_the_table(plan: Plan, rows: list[Row]) -> Iterator[str]:
    """How the figures were found, and why a row is where it is."""
    base = rows[0].base
    probe = light(base)
    if probe.excess:
        yield (
            f"After the loss, squeezing divides the homodyne noise by {1 / probe.phase:.3g}. The "
            "row 'counting' undoes the squeezing, but the loss then leaves thermal photons, which "
            "act like dark counts. A loss inside the counter leaves no such photons, so give that "
            "part of the loss as counter_efficiency (or --counter-efficiency)."
        )
        if plan.duration or plan.target:
            yield (
                "The quantum limit holds for the squeezed light alone, so counting with the "
                "squeezer off can beat it."
            )
    elif base.squeezing:
        yield (
            f"Squeezing multiplies the flux, in effect, by {probe.gain:.3g}. To get that gain, "
            "counting needs a second squeezer that undoes the first."
        )
    if rows[0].limits_only:
        yield rows[0].limits_only
