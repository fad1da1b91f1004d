import json
import re

import numpy as np
import pytest

import noisespec as ns
from noisespec._cli.main import main
from support import paper


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    e = paper(30, 50)
    np.savetxt("record.csv", ns.simulate(e, "homodyne"))
    np.savetxt("counts.csv", ns.simulate(e, "counting"), "%d")

    def call(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


def test_plan(command):
    options = "plan --variance 1e-20 --rate 1e6 --flux 1e25 --duration 1e-3 --precision 0.1"
    expected = ns.plan(ns.OrnsteinUhlenbeck(1e-20, 1e6), 1e25, duration=1e-3, precision=0.1)
    assert command(options) == (0, f"{expected}\n", "")
    assert json.loads(command(f"{options} --json")[1])["time_needed"] == expected.time_needed


def test_plan_takes_a_filtered_counter_in_hertz(command):
    options = "--cavities 2 --offset-hz 1 --linewidth 3 --dark-rate 0.01 --carrier 0.1"
    line = f"plan --snr 8 --duration 1e3 --counter-efficiency 0.5 {options} --json"
    counter = ns.FilteredCounter(2, 2 * np.pi, 3, 0.01, 0.1)
    expected = ns.plan(
        ns.OrnsteinUhlenbeck(), 1, duration=1e3, counter_efficiency=0.5, counter=counter
    )
    assert json.loads(command(line)[1])["precision"] == expected.precision


@pytest.mark.filterwarnings("error")
def test_plan_names_a_coarse_step_once(command):
    status, out, err = command("plan --snr 1 --precision 0.1 --dt 10")
    assert (status, out.count("too coarse"), err) == (0, 1, "")


@pytest.mark.slow
def test_fit(command, tmp_path):
    status, out, _ = command("fit record.csv --dt 0.01 --json --plot fit.png")
    found, expected = json.loads(out), ns.fit(np.loadtxt("record.csv"), 0.01)
    assert status == 0 and found["estimates"] == expected.estimates
    assert found["intervals"] == {name: list(ends) for name, ends in expected.intervals.items()}
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_fit_takes_and_prints_hertz(command):
    options = "fit record.csv --dt 0.01 --band-hz 0 10 --exclude-hz 2 3 --exclude 30 31 --detrend"
    ranges = {"band": (0, 20 * np.pi), "exclude": [(30, 31), (4 * np.pi, 6 * np.pi)]}
    expected = ns.fit(np.loadtxt("record.csv"), 0.01, **ranges, detrend=True)
    found = json.loads(command(f"{options} --json")[1])
    assert found["estimates"] == pytest.approx(expected.estimates)
    hertz = expected.estimates["rate"] / (2 * np.pi)
    assert found["hertz"]["estimates"] == pytest.approx({"rate": hertz})
    assert found["hertz"]["band"] == pytest.approx([0, 10])
    out = command(options)[1]
    assert f"{hertz:.3g} Hz" in out and "(2 to 3 Hz)" in out


@pytest.mark.slow
def test_the_flags_in_a_warning_mend_the_fit(command):
    np.save("hum.npy", np.loadtxt("record.csv") + 3 * np.sin(0.5013 * np.arange(5000)))
    flags = re.search(r"on the command line, (.*?)\)", command("fit hum.npy --dt 0.01")[1])[1]
    found = json.loads(command(f"fit hum.npy --dt 0.01 --json {flags}")[1])
    clean = json.loads(command("fit record.csv --dt 0.01 --json")[1])
    assert not found["warnings"]
    assert found["estimates"] == pytest.approx(clean["estimates"], rel=0.02)


@pytest.mark.slow
def test_fit_a_sum(command):
    text = "slow=ou(rate=1)+line=oscillator(frequency=30,damping=1)"
    found = json.loads(command(f"fit record.csv --dt 0.01 --json --signal {text}")[1])
    assert found["estimates"] == ns.fit(np.loadtxt("record.csv"), 0.01, signal=text).estimates
    assert found["known"] == {"slow.rate": 1, "line.frequency": 30, "line.damping": 1}


@pytest.mark.slow
def test_fit_counts(command):
    options = "--readout counting --dt 0.01 --duration 50 --flux 3.75 --rate 1 --plot fit.svg"
    found = json.loads(command(f"fit counts.csv {options} --json")[1])
    expected = ns.estimate(paper(30, 50), "counting", np.loadtxt("counts.csv"), "exact")
    assert found["estimates"] == pytest.approx({"variance": expected}, rel=1e-4)


@pytest.mark.slow
def test_a_poor_fit_warns_and_json_stays_valid(command):
    np.save("blue.npy", np.diff(np.random.default_rng(0).normal(size=2000)))
    status, out, err = command("fit blue.npy --dt 1 --json")
    found = json.loads(out, parse_constant=pytest.fail)
    assert status == 0 and "warning: the model does not" in err and found["warnings"]
    assert found["intervals"]["rate"] == [0, None]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("plan --snr 1 --durration 1", "Did you mean '--duration'"),
        ("plan --snr -1e-3 --duration 1", "snr must be positive"),
        ("plan --snr 1", "--precision or --detect"),
        ("plan --snr 1 --false-alarm 0.5 --miss 0.5", "must be below 1"),
        ("plan --snr nan --duration 1", "finite"),
        ("plan --snr 1 --flux 1 --duration 1", "either"),
        ("plan --variance 1 --flux 1 --duration 1", "needs rate"),
        ("plan --variance 1 --rate 1 --damping 1 --flux 1 --duration 1", "has no damping"),
        ("plan --snr 1 --duration 1 --squeezing -3", "squeezing"),
        ("plan --snr 1 --duration 1 --dark-rate 1", "needs --cavities"),
        ("plan --snr 1 --duration 1 --cavities 2", "need a linewidth"),
        ("plan --snr 1 --duration 1 --cavities 2 --linewidth-hz -3", "not -3"),
        ("plan --snr 1 --duration 1 --cavities 0 --offset 1 --offset-hz 1", "not allowed with"),
        ("fit missing.csv --dt 1", "missing.csv: No such file"),
        ("fit . --dt 1", "not an ordinary file"),
        ("fit record.csv", "set dt"),
        ("fit record.csv --dt 1 --frequency 1", "'frequency'"),
        ("fit record.csv --dt 1 --band 0 1 --band-hz 0 1", "not allowed with"),
        ("fit record.csv --dt 1 --band-hz 3 2", "--band-hz must have 0 <= low < high, not (3, 2)"),
        ("fit record.csv --dt 1 --band-hz 2 3", "up to 3.142 (0.5 Hz)"),
        ("fit record.csv --dt 1 --signal ou+oscillator --rate 1", "'ou.rate'"),
        ("fit record.csv --dt 1 --plot record.csv", "--plot"),
        ("build -p snr 1", "Did you mean 'snrs'"),
        ("build -p snrs -1,2", "snrs must be positive"),
        ("build -p durations 1e7", "fisher.durations"),
        ("build -p fishr.dt 1", "Did you mean 'fisher'"),
        ("build -p squeezing -3", "squeezing"),
        ("build -f missing.yaml", "missing.yaml"),
        ("build -f record.csv", "must hold lines"),
        ("build --out .", "current folder"),
        ("build --out record.csv", "did not make it"),
        ("rerun fishr", "Did you mean 'fisher'"),
        ("rerun fisher -p trials 100", "not a parameter of the fisher chapter"),
        ("rerun fisher -p durations 0.001", "at least dt"),
        ("rerun fitting -p record missing.csv", "existing file"),
        ("rerun fitting -p column 2", "needs record"),
    ],
)
def test_an_error_is_one_line_and_writes_nothing(command, tmp_path, line, message):
    status, out, err = command(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("line", ["--help", "build --help", "rerun --help"])
def test_help_lists_chapters_and_parameters(command, line):
    status, out, _ = command(line)
    assert status == 0 and "maximum_likelihood" in out and "dark counts per mode" in out
