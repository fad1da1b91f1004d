"""The weighted count against a better test: the table in docs/methods.md."""

import numpy as np
import pytest
from scipy import stats

import noisespec as ns
from support import assert_mean, paper, with_variance

TRIALS = 10_000
FALSE_ALARM = 0.01


def log_likelihood_ratio(e, counts):
    """ln(P_theta / P_0) of each row, for independent modes with dark counts."""
    modes = np.arange(counts.shape[1])
    n = np.arange(counts.max() + 1)
    k = np.where((modes == 0) | (2 * modes == e.samples), 0.5, 1)[:, None]
    x = 2 * e.flux * ns.mode_spectrum(e, "expected")[:, None]
    signal = stats.nbinom.pmf(n, k, 1 / (1 + x))
    log_dark = stats.poisson.logpmf(n, 2 * k * e.background)
    pairs = zip(signal, np.exp(log_dark), strict=True)
    both = np.array([np.convolve(*pair)[: n.size] for pair in pairs])
    return (np.log(both + 1e-300) - log_dark)[modes, counts].sum(axis=1)


@pytest.mark.parametrize("background", [0.01, 1])
@pytest.mark.parametrize(("snr", "duration"), [(2, 20), (20, 2)])
def test_a_better_test_saves_few_misses(snr, duration, background):
    e = paper(snr, duration, 0.1, background=background)
    present = ns.simulate(e, "counting", TRIALS, seed=0)
    absent = ns.simulate(with_variance(e, 1e-30), "counting", TRIALS, seed=1)
    missed = ~ns.detection.detect(e, "counting", present, FALSE_ALARM)
    alarms = ns.detection.detect(e, "counting", absent, FALSE_ALARM)
    predicted = ns.detection.miss(e, "counting", FALSE_ALARM)
    threshold = np.quantile(log_likelihood_ratio(e, absent), 1 - FALSE_ALARM, method="higher")
    rival = np.mean(log_likelihood_ratio(e, present) <= threshold + 1e-9)
    percentages = [f"{100 * p:.1f}" for p in (alarms.mean(), predicted, missed.mean(), rival)]
    print(f"\n| {snr} | {duration} | {background} | {' | '.join(percentages)} |")

    assert_mean(1.0 * missed, predicted)
    assert abs(predicted - rival) < 0.05
