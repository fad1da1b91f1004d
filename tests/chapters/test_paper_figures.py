"""The chapters that remake the paper's two figures, with a reader's parameters."""

import numpy as np
import pytest

import noisespec as ns
from in_process import run_chapter
from support import paper

pytestmark = pytest.mark.slow

SETTINGS = {"snr", "duration", "dt", "signal", "efficiency", "background"}


def test_fisher_gives_each_point_with_its_settings():
    run = run_chapter("fisher", snrs=2, durations=[3, 9], efficiency=0.5, background=0.1)
    row = run.tables["fisher"][1]
    assert [row[name] for name in sorted(SETTINGS)] == [0.1, 0.01, 9, 0.5, "ou", 2]
    e = paper(2, 9, efficiency=0.5, background=0.1)
    for name in ("homodyne", "counting_bound", "quantum_limit"):
        assert row[name] == getattr(ns.fisher, name)(e)
        limit = name.removesuffix("_bound")
        assert row[f"{limit}_long"] == pytest.approx(getattr(ns.splot, limit)(e))
    assert "knows only the paper's case" in run.text and "Rings" not in run.text
    assert "never" in run.text and "dark counts destroy" in run.text


def test_fisher_finds_the_time_at_which_a_limit_becomes_adequate():
    run = run_chapter("fisher", snrs=1000, durations=1, dt=0.005)
    assert "agree to better than" in run.text and "cannot say which readout wins" in run.text
    time = run.tables["fisher_long_enough"].counting_bound_time[0]
    early, late = (paper(1000, each, 0.005) for each in (0.99 * time, time))
    shares = [ns.fisher.counting_bound(e) / ns.splot.counting(e) for e in (early, late)]
    assert shares[0] < 0.9 <= shares[1]


def test_dark_counts_reverse_the_verdict_and_the_example_says_whose_it_is():
    run = run_chapter("maximum_likelihood", snrs=0.1, durations=1e5, background=0.5, trials=200)
    assert "homodyne detection wins at every time" in run.text
    assert "trials of this example" in run.text and "knows only the paper's case" in run.text
    table = run.tables["maximum_likelihood"]
    again = ns.monte_carlo(paper(0.1, 1e5, background=0.5), "homodyne", 200)
    assert (table[0].mse, table[0].bias, table[0].bound) == (again.mse, again.bias, again.bound)
    assert all(table.mse_low < table.mse) and all(table.mse < table.mse_high)


def test_a_point_without_photons_is_marked_and_left_out_of_the_figure():
    run = run_chapter("maximum_likelihood", snrs=1e-4, durations=[10, 1e5], trials=100)
    table = run.tables["maximum_likelihood"]
    assert list(table.too_few_photons) == [True, True, False, False]
    assert "At 1 of the 2 points hardly any trial caught a photon" in run.text
    times = [
        panel.containers[0].lines[0].get_xdata()
        for panel in run.figures["maximum_likelihood"].axes[3:]
    ]
    assert np.ravel(times).tolist() == [1e5] * 3
