"""Whatever the unit of a file's times, `noisespec fit` prints true hertz."""

import json
import re

import numpy as np
import pytest

import noisespec as ns
from noisespec._cli.main import main

EXPERIMENT = ns.Experiment(ns.OrnsteinUhlenbeck(2, 50), flux=250, duration=0.8, dt=0.001)
RECORD = ns.simulate(EXPERIMENT, "homodyne", seed=0)


@pytest.fixture
def fit(tmp_path, capsys):
    def run(heading, step, options, values=RECORD):
        table = np.c_[step * np.arange(values.size), values]
        np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=f"{heading},v", comments="")
        known = ["--variance", "2", "--noise", "1"]  # only the rate has a unit of time
        assert main(["fit", str(tmp_path / "a.csv"), *known, *options.split()]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in options else out

    return run


def test_the_json_names_the_unit_and_converts_hertz(fit):
    options = "--band-hz 0 200 --exclude-hz 49 51 --json"
    expected = fit("t (s)", 0.001, options)
    for unit, step in (("ns", 1e6), ("ms", 1), ("min", 1 / 60_000)):
        found = fit(f"t ({unit})", step, options)
        assert (found["time_unit"], found["modes"]) == (unit, expected["modes"])
        assert found["dt"] == pytest.approx(step)
        turn = found["estimates"]["rate"] * step
        assert turn == pytest.approx(expected["estimates"]["rate"] * 0.001, rel=1e-3)
        hertz = found["hertz"]
        assert hertz["estimates"] == pytest.approx(expected["hertz"]["estimates"], rel=1e-3)
        assert hertz["band"] == pytest.approx([0, 200])


def test_the_report_names_the_unit_or_what_it_assumes(fit):
    rate = ns.fit(RECORD, 0.001, known={"variance": 2, "noise": 1}).estimates["rate"]
    hertz = f"{rate / (2 * np.pi):.3g} Hz"
    for options, step in (("", "dt = 1 ms"), ("--dt 0.001", "dt = 0.001 s")):
        out = fit("t (ms)", 1, options)
        assert hertz in out and step in out and "assume" not in out
    assert "in hertz assume that dt is in seconds" in fit("t", 1, "")


def test_the_flags_in_a_warning_mend_a_record_in_ms(fit):
    hum = RECORD + 3 * np.sin(2 * np.pi * 50.1 * EXPERIMENT.times)
    flags = re.search(r"on the command line, (.*?)\)", fit("t (ms)", 1, "", hum))[1]
    assert not fit("t (ms)", 1, f"{flags} --json", hum)["warnings"]


def test_a_clocks_ticks_get_a_warning_and_the_true_dt_gives_true_hertz(fit):
    (warning,) = fit("timestamp", 60_000, "--json")["warnings"]
    assert "can hardly be in seconds" in warning
    found = fit("timestamp", 60_000, "--dt 0.001 --json")
    assert not found["warnings"] and "the given dt was used" in found["notes"][0]
    assert found["hertz"] == fit("t (s)", 0.001, "--json")["hertz"]
