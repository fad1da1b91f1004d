"""Every flag of `noisespec plan`, and so every argument behind one, changes the rows it should."""

import inspect
import json
import re
from dataclasses import fields

import pytest

import noisespec as ns
from noisespec._cli.main import main
from noisespec._lab.plan_answers import Answer
from support import SIGNALS

OU = "--variance 1 --rate 1 --flux 1 --duration 200"
LINE = "--signal oscillator --variance 1 --frequency 3 --damping 1 --flux 1 --duration 200"
SNR = "--snr 1 --duration 200"
DETECT = "--snr 1 --dt 0.1 --false-alarm 0.01"
FILTER = f"{OU} --cavities 1 --linewidth 2"
ALL = "homodyne counting quantum_limit"

# A flag, a command to which it is added, its value, and the rows that it changes. The last value
# of a flag is the one that counts.
CHANGES = {
    "--duration": (OU, "300", ALL),
    "--precision": ("--snr 1 --precision 0.1", "0.2", ALL),
    "--false-alarm": (DETECT, "0.001", "homodyne"),  # a dark counter has no false alarms
    "--miss": (DETECT, "0.2", "homodyne counting"),
    "--detect": (SNR + " --dt 0.1", "", "homodyne counting"),
    "--dt": (FILTER, "0.1", ALL),
    "--wrt": (OU, "rate", ALL),
    "--unknown": (OU, "rate", ALL),
    "--snr": (SNR, "2", ALL),
    "--signal": (SNR, "oscillator", ALL),
    "--variance": (OU, "2", ALL),
    "--rate": (OU, "2", ALL),
    "--frequency": (LINE, "0.3", ALL),
    "--damping": (LINE, "2", ALL),
    "--flux": (FILTER, "2", f"{ALL} filtered_counter"),
    "--efficiency": (FILTER, "0.5", f"{ALL} filtered_counter"),
    "--squeezing": (FILTER, "3", ALL),
    "--background": (FILTER, "0.1", "counting"),
    "--counter-efficiency": (FILTER, "0.5", "counting filtered_counter"),
    "--cavities": (FILTER, "2", "filtered_counter"),
    "--offset": (FILTER, "1", "filtered_counter"),
    "--offset-hz": (FILTER, "1", "filtered_counter"),
    "--linewidth": (FILTER, "1", "filtered_counter"),
    "--linewidth-hz": (f"{OU} --cavities 1 --linewidth-hz 2", "1", "filtered_counter"),
    "--dark-rate": (FILTER, "1", "filtered_counter"),
    "--carrier": (FILTER, "0.1", "filtered_counter"),
}
TABLES = ("precision", "time_needed", "time_to_detect")
KNOWN = {}  # many flags share their first command


@pytest.fixture
def figures(capsys, monkeypatch):
    monkeypatch.setattr(Answer, "flip", lambda _: ())  # its search is most of a plan's cost

    def run(line):
        if line not in KNOWN:
            assert main(["plan", "--json", *line.split()]) == 0
            plan = json.loads(capsys.readouterr().out)
            KNOWN[line] = {(name, row): x for name in TABLES for row, x in plan[name].items()}
        return KNOWN[line]

    return run


@pytest.mark.slow
@pytest.mark.parametrize("flag", CHANGES)
def test_a_flag_changes_its_rows_and_no_others(figures, flag):
    line, value, rows = CHANGES[flag]
    before = figures(line)
    after = figures(f"{line} {flag} {value}")
    changed = {row for (name, row), x in after.items() if x != before.get((name, row))}
    assert changed == set(rows.split())


def test_no_flag_or_argument_is_left_untried(capsys):
    with pytest.raises(SystemExit):
        main(["plan", "--help"])
    flags = set(re.findall(r"^  (--[\w-]+)", capsys.readouterr().out, re.MULTILINE))
    assert flags == {*CHANGES, "--json"}
    arguments = {*inspect.signature(ns.plan).parameters, *vars(ns.FilteredCounter(0))}
    assert {"--" + name.replace("_", "-") for name in arguments - {"counter"}} <= flags


E_SUM = ns.Experiment(SIGNALS["sum"], 0.5, 20, 0.1)
COUNTER = ns.FilteredCounter(2, offset=4, linewidth=1, dark_rate=0.1)


@pytest.mark.parametrize("method", ["count_rates", "information", "long_time", "time_to_detect"])
def test_every_argument_of_a_filtered_counters_method_changes_its_answer(method):
    ask = getattr(COUNTER, method)
    usual = {"e": E_SUM, "false_alarm": 0.01, "miss": 0.05, "wrt": "variance"}
    other = {"e": E_SUM.replace(flux=1), "false_alarm": 1e-4, "miss": 0.3, "wrt": "line.variance"}
    arguments = {name: usual[name] for name in inspect.signature(ask).parameters}
    answer = ask(**arguments)
    for name in arguments:
        assert ask(**arguments | {name: other[name]}) != answer, name


def test_the_break_even_background_depends_on_the_signal_and_the_light_alone():
    changes = {
        "signal": SIGNALS["ringing"],
        "flux": 0.1,
        "efficiency": 0.5,
        "squeezing": 3,
        "counter_efficiency": 0.9,
    }
    ignored = {"duration": 50, "dt": 0.01, "background": 0.3}
    assert {*changes, *ignored} == {field.name for field in fields(ns.Experiment)}
    e = E_SUM.replace(signal=SIGNALS["ou"])
    level = pytest.approx(ns.break_even_background(e), rel=1e-6)
    for name, value in changes.items():
        assert ns.break_even_background(e.replace(**{name: value})) != level, name
    assert ns.break_even_background(e.replace(**ignored)) == level
