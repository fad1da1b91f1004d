"""Each claim's test can fail, and a claim is tested only where the paper makes it."""

import dataclasses

import numpy as np
import pytest

import noisespec as ns
from in_process import run_chapter

pytestmark = pytest.mark.slow

SMALL = {"snrs": 0.1, "durations": [100, 1e4, 1e6], "trials": 400}
IN_PART = {"limits_adequate", "bounds_close", "errors_near_bounds", "bias_high"}


def failing(run):
    """The claims that fail at C = 0.1, which is weak enough for all of them."""
    rows = run.tables["claims"]
    return set(rows.claim[(rows.snr == 0.1) & ~rows.passes])


def scale(monkeypatch, module, name, factor):
    right = getattr(module, name)

    def wrong(e, **options):
        return factor(e, **options) * right(e, **options)

    monkeypatch.setattr(module, name, wrong)


def distort(monkeypatch, name, estimates):
    """Replace the estimates of the simulations that `ns.sweep` or `ns.monte_carlo` returns."""

    def one(run):
        return dataclasses.replace(run, estimates=estimates(run))

    right = getattr(ns, name)

    def wrong(*arguments, **options):
        found = right(*arguments, **options)
        return list(map(one, found)) if isinstance(found, list) else one(found)

    monkeypatch.setattr(ns, name, wrong)


def test_each_claim_holds_in_its_range():
    run = run_chapter("claims", **SMALL | {"snrs": [0.01, 0.1], "trials": 2000})
    rows = run.tables["claims"]
    assert len(set(rows.claim)) == 14 and "conclusion stands.**" in run.text
    assert set(rows.claim[rows.in_regime & ~rows.passes]) == IN_PART
    near = rows[rows.claim == "errors_near_bounds"]
    assert near.passes[near.information >= 1].all()
    adequate = rows[rows.claim == "limits_adequate"]
    assert 10 <= adequate.snr[adequate.passes].max() < adequate.snr[~adequate.passes].min() <= 100


def test_the_misprinted_homodyne_information_and_a_ripple_fail(monkeypatch):
    def misprinted(e):
        return 2 * (1 + 0.1 * np.sin(3 * np.log(e.duration)))

    scale(monkeypatch, ns.fisher, "homodyne", misprinted)
    scale(monkeypatch, ns.splot, "counting", lambda e, method=None: 1 if method else 0.5)
    run = run_chapter("claims", **SMALL)
    assert failing(run) >= {
        "informations_converge",
        "informations_smooth",
        "limits_adequate",
        "closed_forms",
        "lead_is_1_over_c",
    }
    assert "not all of the paper's conclusions stand" in run.text


def test_a_poor_counter_and_a_low_quantum_limit_fail(monkeypatch):
    scale(monkeypatch, ns.fisher, "counting_bound", lambda e: 0.05)
    scale(monkeypatch, ns.fisher, "quantum_limit", lambda e: 0.1)
    found = failing(run_chapter("claims", **SMALL))
    assert found >= {"more_information", "bounds_close", "homodyne_suboptimal"}


def test_wrong_estimators_fail(monkeypatch):
    def estimates(run):
        if run.readout == "counting":  # an error that no time removes
            return run.estimates + 0.3
        return 1 + (run.estimates - run.estimates.mean()) / 2  # too good, and with no bias

    distort(monkeypatch, "sweep", estimates)
    distort(monkeypatch, "monte_carlo", lambda run: run.estimates + 0.1)  # whatever the variance
    run = run_chapter("claims", **SMALL)
    assert failing(run) == {
        "errors_converge",
        "errors_smooth",
        "errors_near_bounds",
        "bias_high",
        "smaller_error",
        "errors_rescale",
    }
    rows = run.tables["claims"]
    assert not rows.passes[np.isin(rows.claim, ["bias_high", "errors_near_bounds"])].any()


def test_a_claim_about_weak_signals_is_not_tested_on_strong_ones():
    run = run_chapter("claims", snrs=[0.5, 5], durations=1e3, trials=100)
    rows = run.tables["claims"]
    assert not rows.in_regime[rows.claim == "smaller_error"].any()
    assert "**Not tested.**" in run.text and "**Fails.**" not in run.text
    assert "as far as this grid can test it" in run.text


def test_a_point_without_photons_tests_nothing():
    run = run_chapter("claims", snrs=0.001, durations=10, trials=500)
    assert not {"errors_near_bounds", "smaller_error"} & set(run.tables["claims"].claim)
    assert "hardly any trial caught a photon" in run.text and "**Fails.**" not in run.text
    assert "claims_spectrum" not in [name for name, rows in run.tables.items() if len(rows)]


def test_the_home_pages_answer_follows_the_parameters():
    run = run_chapter("index", snrs=1e4, durations=2, dt=0.001)
    assert "Not provably" in run.text and "conclusion stands" not in run.text
