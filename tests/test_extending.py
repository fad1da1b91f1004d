"""The examples of the contributing page work as it says, and so do those that were released."""

import re

import pytest

import noisespec as ns
from noisespec._model.catalogue import SIGNALS
from noisespec._readouts import READOUTS
from released.probes import stored
from support import ROOT, assert_matrices_close, assert_mean, paper

GUIDES = {
    "today": re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/contributing.md").read_text("utf-8"), re.S
    ),
    "a39ba6d": stored("guide", "a39ba6d")["examples"],
}


@pytest.fixture(scope="module", params=GUIDES)
def examples(request):
    names = {"__name__": "builtins"}
    for code in GUIDES[request.param]:
        exec(code, names)
    return names


def test_a_new_signal_gets_every_fast_path(examples, monkeypatch):
    monkeypatch.setitem(SIGNALS, "tone", examples["Tone"])
    e = paper(5, 8, 0.1, signal="ou + tone(frequency=3)")
    wrt = ("tone.variance", "tone.frequency", "tone.rate")
    for name in ("homodyne", "counting_bound", "quantum_limit"):
        assert_matrices_close(getattr(ns.fisher, name)(e, wrt), getattr(ns.dense, name)(e, wrt))
    run = ns.monte_carlo(e.replace(duration=1e8), "counting", 2000, wrt="tone.variance")
    assert_mean((run.estimates - 1) ** 2, run.bound)


def test_a_new_readout_runs_in_the_monte_carlo(examples, monkeypatch):
    monkeypatch.setitem(READOUTS, "heterodyne", examples["Heterodyne"]())
    run = ns.monte_carlo(paper(10, 300, 0.1), "heterodyne", 500)
    assert run.bound == pytest.approx(1 / ns.splot.homodyne(paper(5, 300)))
    assert_mean((run.estimates - 1) ** 2, run.bound)
