"""What `plan` says, read as a user reads it: each sentence against the printed table."""

import re
import shlex
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

import noisespec as ns
from noisespec._cli.main import main
from noisespec._lab.plan_answers import Answer

ROWS = {  # a readout's name in a sentence, and in the table
    "homodyne detection": "homodyne",
    "counting with the squeezer off": "counting, squeezer off",
    "the filtered counter": "filtered counter",
    "counting": "counting",
}
READOUT = f"({'|'.join(ROWS)})"
NUMBER = r"(\d[\d.]*(?:e[+-]\d+)?)"
ANSWER = re.compile(
    rf"To (.*), {READOUT} (?:is {NUMBER} times as (\w+) as|(ties with|beats)) {READOUT} "
    r"\((.+) against (.+)\)(, but see the notes)?\."
)
QUESTIONS = {  # a question's name in a note, and the argument that asks it
    "measuring in the given time": "duration",
    "measuring to the given precision": "precision",
    "detecting": "miss",
}
FLIP = re.compile(
    rf"For ({'|'.join(QUESTIONS)}), (?:homodyne detection wins even if .*|{READOUT} beats "
    rf"homodyne detection if it has fewer than {NUMBER} dark .*; you gave {NUMBER})\."
)


def value(cell):
    return float(cell[:-1]) / 100 if cell.endswith("%") else float(cell)


def read(text):
    """The answers, the table as {heading: {row: cell}}, and the notes."""
    answers, table, notes = text.split("\n\n")
    table, _key = table.split("\nTimes are in ")
    headings, *lines = (re.split(" {3,}", line) for line in table.splitlines())
    columns = {
        heading: {line[0]: line[i] for line in lines if i < len(line)}
        for i, heading in enumerate(headings)
        if i and "limit" not in heading
    }
    return answers.splitlines(), columns, notes.splitlines()


def laboratory(seed):
    """Light from a microwatt to kilowatts, a line or a broad signal, and any of the faults."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(f"{10 ** rng.uniform(low, high):.2g}")

    def one_of(*options):
        return options[rng.integers(len(options))]

    flux, snr, frequency = between(13, 22), between(-4, 2), between(3, 8)
    width = frequency / between(0.5, 3)
    line = ns.DampedOscillator(snr * width / 8 / flux, frequency, width)
    broad = ns.OrnsteinUhlenbeck(line.variance, width)
    drift = ns.OrnsteinUhlenbeck(between(-14, -10), 1)
    signal = line if seed % 4 == 1 else broad
    if seed % 12 == 11:  # a sum takes ten times as long
        signal = ns.Sum(line=line, drift=drift)
    options = {
        "efficiency": one_of(1, 0.9, 0.6),
        "counter_efficiency": one_of(1, 0.5),
        "squeezing": one_of(0, 10),
        "background": one_of(0, between(-6, 0), between(-2, 0)),
        "wrt": "line.variance" if isinstance(signal, ns.Sum) else "variance",
    }
    if seed % 3 == 0:
        offset = width if signal is broad else frequency
        stray = (width * between(-5, 0), one_of(0, 1e-20))
        options["counter"] = ns.FilteredCounter(one_of(1, 4), offset, 3 * width, *stray)
    if seed % 12 in (0, 10):
        return signal, flux, options | {"miss": 0.05}
    asked = {"duration": between(0, 6) / width, "precision": one_of(0.03, 0.1)}
    return signal, flux, options | asked


def check_answer(answer, heading, column):
    """Returns the two rows that it compares, the winner first."""
    question, winner, ratio, merit, word, loser, *figures, _ = ANSWER.fullmatch(answer).groups()
    assert question.startswith("detect") == (heading == "time to detect")
    assert "detect" in heading or f" {heading.split()[-1]}" in question
    rows = [ROWS[winner], ROWS[loser]]
    assert figures == [column[row] for row in rows]

    best, other = map(value, figures)
    assert best <= other
    if ratio:
        assert float(ratio) == pytest.approx(other / best, rel=0.012)
        assert merit == ("precise" if heading.startswith("precision") else "fast")
    else:
        assert other < 1.011 * best if word == "ties with" else other == np.inf

    # The counter is the one that was described, or else the better way of counting.
    (counter,) = set(rows) - {"homodyne"}
    real = [row for row in column if "filtered" in row] or [r for r in column if "counting" in r]
    assert counter in real and value(column[counter]) == min(value(column[row]) for row in real)
    return rows


def with_dark(options, dark):
    """The same arguments of `plan`, with other dark counts for the counter that competes."""
    if "counter" in options:
        return options | {"counter": replace(options["counter"], dark_rate=dark)}
    return options | {"background": dark}


def winner(signal, flux, options, purpose):
    """The readout that wins when `plan` is asked this one question."""
    others = set(QUESTIONS.values()) - {QUESTIONS[purpose]}
    asked = {name: value for name, value in options.items() if name not in others}
    with patch.object(Answer, "flip", return_value=()):  # its search is most of a plan's cost
        (answer,) = ns.plan(signal, flux, **asked).answers
    return ROWS[ANSWER.fullmatch(answer)[2]]


def check_flip(note, signal, flux, options):
    """Ask again on both sides of the level, which the note rounds by up to 5%."""
    purpose, title, level, own = FLIP.fullmatch(note).groups()
    if not level:
        assert winner(signal, flux, with_dark(options, 0), purpose) == "homodyne"
        return
    filtered = "counter" in options
    assert ("per mode" in note) != filtered
    given = options["counter"].dark_rate if filtered else options.get("background", 0)
    assert float(own) == pytest.approx(given, rel=1e-5)
    below, above = (with_dark(options, float(level) * factor) for factor in (0.94, 1.06))
    assert winner(signal, flux, below, purpose) == ROWS[title]
    assert winner(signal, flux, above, purpose) == "homodyne"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_sentence_contradicts_the_table_in_an_ordinary_laboratory(seed):
    signal, flux, options = laboratory(seed)
    answers, columns, notes = read(str(ns.plan(signal, flux, **options)))
    contests = [check_answer(a, *c) for a, c in zip(answers, columns.items(), strict=True)]
    compared = {row for rows in contests for row in rows}

    flips = 0
    for note in notes:
        if FLIP.fullmatch(note):
            check_flip(note, signal, flux, options)
            flips += 1
        elif found := re.match(rf"After a time of {NUMBER}, {READOUT}", note):
            row = ROWS[found[2]]
            times = [column[row] for heading, column in columns.items() if "time" in heading]
            assert row in compared
            assert found[1] in [*times, f"{options.get('duration', 0):.4g}"]
        elif "count rate without the signal" in note:
            assert "filtered counter" in [rows[0] for rows in contests]
        elif found := re.match(rf"The filtered counter gets, per unit time, {NUMBER}", note):
            light = {name: options[name] for name in ("efficiency", "counter_efficiency")}
            e = ns.Experiment(signal, flux, 1e-3, 1e-3, **light)
            rate = options["counter"].count_rates(e, options["wrt"])["signal"]
            assert float(found[1]) == pytest.approx(rate, rel=0.006)
        else:  # any other figure is about the light, or the method
            assert not re.search(r"\d", note) or re.search("queezing|long-time|upper limit", note)
    assert flips == sum(not answer.endswith("see the notes.") for answer in answers)


OU = ns.OrnsteinUhlenbeck()
LOSSY = {"squeezing": 10, "efficiency": 0.8, "counter_efficiency": 0.6, "background": 0.05}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("snr", "options", "expected"),
    [
        # Unsqueezing is the better with the dark counts given, but only the other row can win.
        (0.01, LOSSY | {"precision": 0.1}, "squeezer off beats .* 0.0028 dark"),
        (0.01, LOSSY | {"miss": 0.05, "dt": 0.1}, "squeezer off beats"),
        # The squeezer is better off in the dark, but unsqueezing bears eight times as much.
        (0.001, {"squeezing": 10, "efficiency": 0.9, "precision": 0.1}, "counting beats .* 0.034 "),
        # A short record flips far from the 0.12 of a long one.
        (30, {"duration": 7}, "counting beats .* 0.072 "),
    ],
)
def test_the_level_of_dark_counts_is_that_at_which_the_answer_flips(snr, options, expected):
    note = ns.plan(OU, snr / 8, **options).notes[0]
    assert re.search(expected, note)
    check_flip(note, OU, snr / 8, options)


@pytest.fixture
def said(capsys):
    def run(line):
        assert main(["plan", *shlex.split(line)]) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.slow
def test_homodyne_beats_the_described_counter_though_not_the_ideal_one(said):
    text = said(
        "--signal oscillator --variance 1e-18 --frequency 6.283e6 --damping 0.0628 --flux 1e16 "
        "--detect --background 3.3e-4 --cavities 4 --offset 6.283e6 --linewidth-hz 3e4 "
        "--dark-rate 10"
    )
    (answer,), columns, notes = read(text)
    assert answer.startswith("To detect the signal, homodyne detection is 2870 times as fast as")
    assert value(columns["time to detect"]["counting"]) == pytest.approx(858, rel=0.01)
    assert "if it has fewer than 0.0017 dark" in notes[0] and "in seconds" in text
    assert "must also know" not in text  # it loses anyway


def test_the_papers_units_are_named(said):
    assert "Times are in units of 1 / rate" in said("--snr 0.001 --precision 0.1")


LINE = "line=oscillator(variance=1e-24, frequency=9.42478e7, damping=1.5708e5)"
DRIFTING = f'--signal "{LINE} + drift=ou(variance=1e-14, rate=1)" --flux 7.8e22'


@pytest.mark.slow
def test_a_line_is_detected_beside_a_slow_drift(said):
    column = read(said(f"{DRIFTING} --wrt line.variance --detect --dt 1e-10"))[1]["time to detect"]
    # Homodyne detection does not feel the drift at the line, and has z^2 / J for so weak a signal.
    line = ns.Experiment(ns.DampedOscillator(1e-24, 9.42478e7, 1.5708e5), 7.8e22, 1, 1)
    expected = (5 + 1.645) ** 2 / (ns.splot.homodyne(line) * 1e-48)
    assert value(column["homodyne"]) == pytest.approx(expected, rel=1e-3)
    # The drift's tail puts a sixth of the line's peak into each mode, which counting does feel.
    assert 3 < value(column["counting"]) * 7.8e22 * 1e-24 / np.log(20) < 30


def test_a_sum_is_said_to_be_measured_whole(said):
    (answer,), _, notes = read(said(f"{DRIFTING} --precision 0.1"))
    assert "the variance of the whole sum" in answer
    assert any("to line.variance or drift.variance" in note for note in notes)
    part = said(f"{DRIFTING} --precision 0.1 --wrt line.variance")
    assert "whole sum" not in part and "times the noise" in part and "too short" not in part


LEAKING = ns.Sum(drift=ns.OrnsteinUhlenbeck(3000, 0.001), line=ns.DampedOscillator(1, 3, 0.5))


def detecting_the_line(signal, false_alarm, miss):
    asked = {"false_alarm": false_alarm, "miss": miss, "wrt": "line.variance"}
    return ns.plan(signal, 0.5, dt=0.2, background=0.05, **asked)


@pytest.mark.slow
@pytest.mark.parametrize(  # at the last, the drift outlasts the record
    ("false_alarm", "miss"), [(1e-15, 1e-9), (0.05, 0.2), (0.2, 0.4)]
)
def test_a_poor_test_is_doubted_at_any_error_rates(false_alarm, miss):
    plan = detecting_the_line(LEAKING, false_alarm, miss)
    assert plan.time_to_detect["counting"] > 2 * plan.time_to_detect["homodyne"]
    assert plan.answers[0].endswith("see the notes.") and "far sooner" in plan.notes[0]
    assert "wins even if" not in str(plan)


def test_a_drift_that_acts_as_a_steady_background_raises_no_doubt():
    with patch.object(Answer, "flip", return_value=()):
        plan = detecting_the_line(LEAKING.replace(**{"drift.rate": 0.1}), 0.2, 0.4)
    assert "far sooner" not in str(plan)


def test_a_better_test_does_exist_beside_a_slow_drift():
    """The weighted count needs a time of 1046. Subtracting the drift's leak needs under 200."""
    e = ns.Experiment(LEAKING, 0.5, 200, 0.2, background=0.05)
    without = e.replace(signal=LEAKING.parts["drift"])
    trials = 600
    present, absent, calibration = (
        ns.simulate(each, "counting", trials, seed=seed)
        for seed, each in enumerate((e, without, without))
    )
    # The modes away from the line measure the leak, whose shape is known.
    leak = 2 * e.flux * ns.mode_spectrum(without, "expected")
    near = abs(e.frequencies - 3) < 0.4
    away = (e.frequencies > 1) & (abs(e.frequencies - 3) > 0.8) & (e.frequencies < 8)

    def excess(counts):
        light = counts - 2 * e.background
        expected = light[:, away].sum(axis=1) * leak[near].sum() / leak[away].sum()
        expected = expected.clip(min=0) + 2 * e.background * near.sum()
        scatter = np.sqrt(expected * (1 + expected / near.sum()))
        return (counts[:, near].sum(axis=1) - expected) / scatter

    threshold = np.quantile(excess(calibration), 0.985)
    assert np.mean(excess(absent) > threshold) < 0.05
    assert np.mean(excess(present) <= threshold) < 0.2
    assert ns.detection.miss(e, "counting", 0.05, wrt="line.variance") > 0.2
