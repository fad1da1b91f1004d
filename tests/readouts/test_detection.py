import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, linalg, optimize, stats

import noisespec as ns
from noisespec import detection
from noisespec._modes import resolved
from noisespec._modes.grid import every_mode
from noisespec._readouts import READOUTS
from noisespec._readouts.tails import Lattice, log_tails
from support import SIGMAS, SIGNALS, assert_mean, covariance, fock_state, paper, powers

SUM, LINE = SIGNALS["sum"], "line.variance"
BACKGROUNDS = [
    (paper(3, 20, 0.25, background=0.003), "variance"),
    (paper(10, 5, 0.25, background=0.5), "variance"),
    (paper(3, 10, 0.25, signal=SIGNALS["ringing"], efficiency=0.8, squeezing=6), "variance"),
    (paper(10, 12.25, 0.25, signal=SUM, background=0.02), LINE),
]


def without(e, wrt):
    return e.replace(signal=e.signal.replace(**{wrt: 1e-20}))


def dense_phi(e, wrt):
    q = 4 * e.efficiency * e.flux * e.dt
    rest = q * covariance(without(e, wrt))
    return np.maximum(linalg.eigvalsh(q * covariance(e) - rest, np.eye(e.samples) + rest), 0)


def above(weights, x):
    """A tail by quadrature along a straight line, tilted so that small tails keep their digits."""
    weights, x = weights / weights.max(), x / weights.max()
    tilt = optimize.minimize_scalar(
        lambda c: -np.log1p(-2 * c * weights).sum() / 2 - c * x - np.log(c),
        bounds=(0, 0.5),
        method="bounded",
    ).x

    def f(y):
        return np.exp(-np.log1p(-2 * (tilt + 1j * y) * weights).sum() / 2 - tilt * x) / (
            tilt + 1j * y
        )

    size, options = abs(f(0)), {"wvar": x, "epsabs": 1e-11, "limlst": 200}
    real = integrate.quad(lambda y: f(y).real / size, 0, np.inf, weight="cos", **options)[0]
    imaginary = integrate.quad(lambda y: f(y).imag / size, 0, np.inf, weight="sin", **options)[0]
    return (real + imaginary) * size / np.pi


@pytest.mark.parametrize(
    ("snr", "duration", "homodyne", "counting", "exponent"),
    [
        (1, 20, 0.812588, 0.105151, 0.175424),
        (10, 5, 0.305284, 0.024285, 0.788550),
        (0.3, 50, 0.936569, 0.163643, 0.056964),
    ],
)
def test_reference_values(snr, duration, homodyne, counting, exponent):
    e = paper(snr, duration, 0.05)
    found = [detection.miss(e, r, 0.01) for r in ("homodyne", "counting")]
    assert_allclose(
        [*found, detection.chernoff(e, "homodyne")], [homodyne, counting, exponent], atol=6e-7
    )


@pytest.mark.slow
@settings(max_examples=12)
@given(
    st.sampled_from(sorted(SIGNALS)),
    powers(-2, 2.5),
    st.integers(1, 150),
    powers(-9, -0.5),
    st.booleans(),
)
def test_homodyne_against_dense(kind, snr, samples, false_alarm, part):
    e = paper(snr, 0.2 * samples, 0.2, 0.8, signal=SIGNALS[kind])
    wrt = LINE if part and kind == "sum" else "variance"
    phi = dense_phi(e, wrt)
    threshold = READOUTS["homodyne"].test(e, wrt).threshold(false_alarm)
    assert above(phi / (1 + phi), threshold) == pytest.approx(false_alarm, rel=1e-6, abs=0)
    found = detection.miss(e, "homodyne", false_alarm, wrt=wrt)
    assert found == pytest.approx(1 - above(phi, threshold), rel=1e-6, abs=1e-9)


@given(powers(0, 15), st.floats(-30, 30))
@example(5e5, 30.0)
@example(5e5, -30.0)
@example(499_999.0, -30.0)
@example(499_999.0, -5.0)
def test_tails_of_equal_weights_are_chi_squared(number, sigmas):
    number = float(round(number))
    x = number * np.exp(sigmas * (2 / (number + 100)) ** 0.5)
    law = stats.chi2(number) if number < 5e5 else None
    below, beyond = log_tails(np.full(1, 3.0), np.array([number]), 3 * x)
    if law:
        assert_allclose([below, beyond], [law.logcdf(x), law.logsf(x)], atol=1e-8, rtol=1e-9)
    else:  # Wilson and Hilferty's cube root is then all but exact
        z = (np.cbrt(x / number) - 1 + 2 / (9 * number)) / np.sqrt(2 / (9 * number))
        assert min(below, beyond) == pytest.approx(stats.norm.logsf(abs(z)), rel=1e-4)


@pytest.mark.slow
@given(st.sampled_from(sorted(SIGNALS)), powers(-6, 3), st.integers(1, 100))
def test_counting_misses_when_no_photon_comes(kind, snr, samples):
    e = paper(snr, 0.2 * samples, 0.2, 0.8, signal=SIGNALS[kind])
    exponent = np.log1p(dense_phi(e, "variance") / 2).sum() / 2
    assert detection.miss(e, "counting", 0.3) == pytest.approx(np.exp(-exponent), rel=1e-7, abs=0)
    for readout in ("counting", "quantum_limit"):
        assert detection.chernoff(e, readout) == pytest.approx(exponent, rel=1e-8, abs=0)


@pytest.mark.parametrize(("snr", "false_alarm"), [(0.5, 1e-9), (2, 1e-3)])
def test_the_few_eigenvalues_stand_for_all(snr, false_alarm, monkeypatch):
    e = paper(snr, 600, 0.5, signal=SIGNALS["ou"])
    short = detection.miss(e, "homodyne", false_alarm)
    resolved.resolved.cache_clear()
    monkeypatch.setattr(resolved, "summation_grid", lambda samples, _: every_mode(samples))
    assert short == pytest.approx(detection.miss(e, "homodyne", false_alarm), rel=1e-8, abs=0)
    resolved.resolved.cache_clear()


def test_a_very_long_weak_search_is_gaussian():
    e = paper(1e-6, 2e14)
    z = ns.splot.homodyne(e) ** 0.5
    assert detection.miss(e, "homodyne") == pytest.approx(stats.norm.cdf(5 - z), rel=1e-3)
    dark = e.replace(background=0.01, duration=2e13)
    z = ns.splot.counting(dark) ** 0.5
    assert stats.norm.ppf(detection.miss(dark, "counting")) == pytest.approx(5 - z, abs=0.005 * z)
    assert detection.chernoff(dark, "counting") == pytest.approx(z**2 / 8, rel=1e-3)


@pytest.mark.parametrize("mean", [1e-7, 0.3, 40.0, 1e3, 1e5])
def test_lattice_tails_are_poissons(mean):
    law, exact = Lattice(lambda s: mean * np.expm1(s), 1), stats.poisson(mean)
    for chance in (0.5, 1e-3, 1e-9):
        threshold = law.threshold(chance)
        assert abs(threshold - exact.isf(chance)) <= 1e-9 * mean
        for value in (threshold, exact.ppf(chance)):
            assert law.log_below(value) == pytest.approx(exact.logcdf(value), rel=1e-5, abs=1e-12)


@pytest.mark.parametrize("readout", ["homodyne", "counting"])
@pytest.mark.parametrize(("e", "wrt"), [(paper(3, 8, 0.25), "variance"), *BACKGROUNDS])
@pytest.mark.slow
def test_error_rates_against_simulation(readout, e, wrt):
    trials, test = 40_000, READOUTS[readout].test(e, wrt)
    present, absent = (ns.simulate(x, readout, trials) for x in (e, without(e, wrt)))
    missed = ~detection.detect(e, readout, present, 0.02, wrt=wrt)
    assert_mean(1.0 * missed, detection.miss(e, readout, 0.02, wrt=wrt))
    allowed = -np.expm1(test.log_below(test.threshold(0.02), 0))
    alarms = detection.detect(e, readout, absent, 0.02, wrt=wrt).mean()
    assert allowed <= 0.02 * (1 + 1e-9)
    assert abs(alarms - allowed) <= SIGMAS * np.sqrt(allowed / trials)


def test_faint_dark_counts_change_nothing():
    e = paper(1, 20, 0.05)
    faint = e.replace(background=1e-12)
    assert detection.miss(faint, "counting") == pytest.approx(
        detection.miss(e, "counting"), rel=2e-3
    )
    assert detection.chernoff(faint, "counting") == pytest.approx(
        detection.chernoff(e, "counting"), rel=0.25
    )


def test_the_exponent_on_a_background_is_the_sum_over_the_counts():
    e = ns.Experiment(ns.OrnsteinUhlenbeck(1, 100), 0.4, 1001, 1, 0.8, 0.2, 6)  # white
    n, probe = np.arange(300), ns._model.experiment.light(e)
    added = np.convolve(stats.poisson.pmf(n, 0.4), stats.nbinom.pmf(n, 1, 1 / (1 + probe.thermal)))
    means = probe.thermal + np.array([0, 2 * 0.8 * 0.4 * probe.gain])
    p, q = (np.convolve(added, stats.nbinom.pmf(n, 1, 1 / (1 + x)))[:300] for x in means)
    best = min(np.sum(p ** (1 - s) * q**s) for s in np.linspace(0, 1, 2001))
    assert detection.chernoff(e, "counting") == pytest.approx(-1001 / 2 * np.log(best), rel=1e-6)


def test_the_quantum_exponent_of_squeezed_light_is_that_of_the_fock_states():
    (a, u), (b, v) = (np.linalg.eigh(fock_state(phi, 4, 0.7)) for phi in (0, 1.5))
    a, b, overlaps = np.maximum(a, 0), np.maximum(b, 0), (u.T @ v) ** 2
    best = min(a ** (1 - s) @ overlaps @ b**s for s in np.linspace(0.2, 0.8, 601))
    e = ns.Experiment(ns.OrnsteinUhlenbeck(1, 100), 1.5 / 4, 1, 1, 0.7, 0, 4)
    assert detection.chernoff(e, "quantum_limit") == pytest.approx(-np.log(best), rel=1e-4)


@given(powers(-6, 3), st.floats(0.1, 1), st.floats(0, 20), st.sampled_from([0, 0.01]))
@settings(max_examples=15)
def test_no_readout_beats_the_quantum_exponent(snr, efficiency, squeezing, background):
    e = paper(snr, 1e4, 0.1, efficiency, background, squeezing=squeezing)
    best = max(detection.chernoff(e, r) for r in ("homodyne", "counting"))
    assert 0 < best <= detection.chernoff(e, "quantum_limit") * (1 + 1e-6)


@pytest.mark.parametrize("readout", ["homodyne", "counting"])
def test_the_time_needed_is_the_first_that_suffices(readout):
    e = paper(5, 1, 0.5, signal=SIGNALS["ringing"])
    time = detection.time_needed(e, readout, 1e-3, 0.05)
    before, after = (
        detection.miss(e.replace(duration=t), readout, 1e-3) for t in (time - 0.5, time)
    )
    assert after <= 0.05 < before


@pytest.mark.parametrize("readout", ["homodyne", "counting"])
@pytest.mark.parametrize(
    ("e", "wrt"), [(paper(3, 8, 0.25), "variance"), *BACKGROUNDS[::3], BACKGROUNDS[1]]
)
@pytest.mark.parametrize("scale", [1e-20, 1, 10])
@pytest.mark.slow
def test_upper_limits_cover(readout, e, wrt, scale):
    truth, trials = scale * e.signal.parameters[wrt], 4000
    data = ns.simulate(e.replace(signal=e.signal.replace(**{wrt: truth})), readout, trials)
    # A limit rises with its statistic, so the limit of one ranked trial decides the coverage.
    size = e.signal.parameters[wrt] * READOUTS[readout].test(e, wrt).sensitivity()
    tuned = READOUTS[readout].test(e.replace(signal=e.signal.replace(**{wrt: size})), wrt)
    ranked = data[np.argsort(tuned.statistic(data))]
    most = int(0.1 * trials + SIGMAS * np.sqrt(0.09 * trials))
    lowest, decisive, higher = detection.upper_limit(
        e, readout, ranked[[0, most, 3 * most]], 0.9, wrt=wrt
    )
    assert 0 < lowest <= decisive <= higher and decisive >= truth
    if scale == 10:  # and it is not needlessly wide
        assert detection.upper_limit(e, readout, ranked[trials // 25], 0.9, wrt=wrt) < truth


@pytest.mark.parametrize("background", [0, 0.01])
def test_the_limit_after_no_photon(background):
    e = paper(1, 50, 0.1, background=background)
    limit = detection.upper_limit(e, "counting", np.zeros(251))
    unseen = detection.miss(paper(limit, 50, 0.1), "counting")
    # With dark counts the far modes are left out, and the signal's photons in them too.
    assert 0.05 * (0.8 if background else 1 - 1e-7) < unseen <= 0.05 * (1 + 1e-7)


@pytest.mark.parametrize("readout", ["homodyne", "counting"])
def test_a_limit_depends_neither_on_units_nor_on_the_variance_given(readout):
    e = paper(1, 50, 0.1)
    data = ns.simulate(e, readout)
    lab = ns.Experiment(ns.OrnsteinUhlenbeck(3e-17, 1e6), e.flux * 1e26, 50e-6, 1e-7)
    scaled = data * 1e-10 if readout == "homodyne" else data
    assert detection.upper_limit(lab, readout, scaled) * 1e20 == pytest.approx(
        detection.upper_limit(e, readout, data), rel=1e-6
    )


def test_expected_limits_fall_as_one_over_time_or_its_root():
    def fall(readout, **light):
        short, long = (detection.upper_limit(paper(1, t, **light), readout) for t in (1e8, 1e10))
        return short / long

    assert fall("counting") == pytest.approx(100, rel=1e-3)
    assert fall("homodyne") == pytest.approx(10, rel=1e-2)
    assert fall("counting", background=0.01) == pytest.approx(10, rel=1e-2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: detection.miss(paper(1, 1), "homodine"), "Did you mean 'homodyne'"),
        (lambda: detection.miss(paper(1, 1), "eigenmode"), "use 'counting'"),
        (lambda: detection.miss(paper(1, 1), "homodyne", 0), "false_alarm"),
        (lambda: detection.miss(paper(1, 1), "homodyne", wrt="rate"), "wrt must be"),
        (lambda: detection.time_needed(paper(1, 1), "counting", miss=1), "miss"),
        (lambda: detection.upper_limit(paper(1, 1), "counting", [0, 0]), "51 values"),
        (lambda: detection.upper_limit(paper(1, 1), "counting", level=95), "level"),
        (
            lambda: detection.chernoff(paper(1, 1, signal=SUM), "quantum_limit", wrt=LINE),
            "one part",
        ),
        (
            lambda: detection.miss(
                paper(1, 1, 0.1, 1, 0.1, signal=SIGNALS["spectrum"]), "counting"
            ),
            "CustomSignal",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.slow
def test_the_faintest_signals_are_detected_without_a_division_by_zero():
    times = [ns.detection.time_needed(paper(snr, 1, 1e-4), "homodyne") for snr in (1e-6, 1e-8)]
    assert times[1] / times[0] == pytest.approx(1e4, rel=1e-5)


@pytest.mark.parametrize(
    "ask",
    [
        lambda e, *rates: ns.detection.time_needed(e, "homodyne", *rates),
        lambda e, *rates: ns.FilteredCounter(0, dark_rate=1).time_to_detect(e, *rates),
        lambda e, false_alarm, miss: ns.plan(
            e.signal, e.flux, dt=e.dt, false_alarm=false_alarm, miss=miss
        ).time_to_detect["counting"],
    ],
    ids=["detection", "filtered counter", "plan"],
)
def test_error_rates_that_a_guess_would_meet_are_refused(ask):
    e = paper(1, 1, 0.1)
    assert ask(e, 0.3, 0.69) >= e.dt
    for miss in (0.7, 0.9):
        with pytest.raises(ValueError, match=rf"miss must be below 1, not 0.3 \+ {miss}"):
            ask(e, 0.3, miss)
