"""Chapters rerun for a single point, for very weak or strong signals, and with dark counts.

`run_chapter` itself fails on a number with too many digits, and on a caption's missing line.
"""

import pytest
from pytest import approx

import noisespec as ns
from in_process import run_chapter
from support import paper

pytestmark = pytest.mark.slow


def test_rescaling_does_not_compare_simulations_without_photons():
    run = run_chapter("rescaling", snrs=1e-4, durations=[10, 100])
    assert "In 8 of the 8 simulations of counting, hardly any trial caught a photon" in run.text
    assert set(run.tables["rescaling_differences"].readout) == {"homodyne"}
    counting_panel = run.figures["rescaling"].axes[1]
    assert not any(
        len(line.get_xdata()) for line in counting_panel.lines if line.get_marker() == "o"
    )


def test_rescaling_at_one_point_does_not_magnify_the_scatter():
    run = run_chapter("rescaling", snrs=100, durations=10)
    assert "Grey bars" in run.text and "as chance allows" in run.text
    for low, high in (panel.get_ylim() for panel in run.figures["rescaling"].axes):
        assert high > 9 * low


def test_theory_says_when_its_example_catches_no_photon():
    text = run_chapter("theory", snrs=1e-4, trials=1000).text
    assert "too weak for panel (b)" in text and "too few events" in text


def test_theory_for_a_strong_signal():
    assert "1.41 times as fast" in run_chapter("theory", snrs=1000, trials=1000).text


def test_errata_says_when_a_bias_is_too_small_to_show():
    text = run_chapter("errata", snrs=[1e-6, 1000], trials=200).text
    assert "too small for this many `trials`" in text and "On our reading" in text


def test_how_long_at_one_point():
    (row,) = run_chapter("how_long", snrs=1000, durations=20, dt=1e-4).tables["how_long"]
    assert row.homodyne / row.homodyne_long - 1 == approx(row.homodyne_offset / 20, rel=0.01)


def test_exact_counting_of_a_weak_signal_needs_no_simulation():
    run = run_chapter("exact_counting", snrs=0.01, durations=1, trials=50)
    assert "the simulated value is left out" in run.text and "Points are" not in run.text
    assert "no simulation is needed" in run.text and "These trials are too few" in run.text


def test_exact_estimation_leaves_out_counting_without_photons():
    run = run_chapter("exact_estimation", snrs=1e-4, durations=1, trials=100)
    assert (
        "| counting | too few photons |" in run.text and "show homodyne detection alone" in run.text
    )


@pytest.mark.parametrize(("snr", "words"), [(1e-4, "too few photons"), (1000, "where it is 2.10")])
def test_eigenmodes_at_one_point(snr, words):
    assert words in run_chapter("eigenmodes", snrs=snr, durations=1, trials=200).text


def test_enough_dark_counts_turn_the_verdict_on_detecting():
    run = run_chapter("detection", snrs=[1e-4, 100], durations=20, backgrounds=0.5, trials=200)
    assert "homodyne detection wins" in run.text and "hardly any of their records" in run.text
    row = run.tables["detection"][-1]
    assert row.time == ns.detection.time_needed(
        paper(100, 1, 0.1, background=0.5), "counting", 2.8665e-7
    )


def test_signals_leaves_out_simulations_with_too_little_information():
    run = run_chapter("signals", snrs=1e-4, durations=10, trials=100)
    assert not run.tables["signals"].simulated.any() and "Points are" not in run.text


def test_signals_says_when_a_bound_cannot_decide():
    run = run_chapter("signals", snrs=1000, durations=3, trials=100)
    assert "cannot say which readout wins" in run.text


def test_fitting_a_signal_too_weak_to_see():
    assert "`rate` undetermined" in run_chapter("fitting", snrs=1e-4).text
