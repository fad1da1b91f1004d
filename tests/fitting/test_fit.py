import re

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import linalg, optimize, stats

import noisespec as ns
from noisespec._model import catalogue
from support import ROOT, SIGNALS, paper, record_covariance

pytestmark = pytest.mark.filterwarnings("ignore:the model does not describe")


def fit(e, readout, data, **options):
    if readout == "counting":
        options |= {"flux": e.flux, "duration": e.duration, "background": e.background}
    return ns.fit(data, e.dt, readout=readout, **options)


def truth(e):
    return e.signal.parameters | {"noise": 1 / (4 * e.flux * e.dt)}


def log_likelihood(e, readout, data):
    if readout == "counting":
        return ns.log_likelihood(e, readout, data, "exact")
    contrasts = linalg.helmert(e.samples)
    covariance = contrasts @ record_covariance(e) @ contrasts.T
    root = stats.Covariance.from_cholesky(np.linalg.cholesky(covariance))
    return stats.multivariate_normal(np.zeros(e.samples - 1), root).logpdf(contrasts @ data)


def test_the_nile_against_statsmodels():
    flow = sm.datasets.nile.load().data["volume"].to_numpy()
    # A constant level with a diffuse prior gives the restricted likelihood.
    model = sm.tsa.UnobservedComponents(flow, "dconstant", autoregressive=1, use_exact_diffuse=True)
    theirs = model.fit(
        [1e4, 3e3, 0.9], method="nm", maxiter=5000, xtol=1e-9, ftol=1e-12, disp=False
    )
    noise, kick, memory = theirs.params
    ours = ns.fit(flow, dt=1)
    expected = {"variance": kick / (1 - memory**2), "rate": -np.log(memory), "noise": noise}
    assert ours.estimates == pytest.approx(expected, rel=1e-3)
    assert ours.log_likelihood == pytest.approx(
        theirs.llf + np.log(2 * np.pi * flow.size) / 2, abs=1e-6
    )
    assert ours.mean == pytest.approx(flow.mean()) and "was removed" in str(ours)


@pytest.mark.slow
@pytest.mark.parametrize("readout", ["homodyne", "counting"])
def test_interval_ends_lie_on_the_profile(readout):
    e = paper(20, 60, 0.25)
    data = ns.simulate(e, readout)
    known = {"noise": truth(e)["noise"]} if readout == "homodyne" else {}
    result = fit(e, readout, data, known=known, level=0.9)
    for name, other in (("variance", "rate"), ("rate", "variance")):
        for end in result.intervals[name]:

            def cost(x, fixed={name: end}, other=other):  # noqa: B006
                signal = ns.OrnsteinUhlenbeck(**fixed, **{other: x})
                return -log_likelihood(e.replace(signal=signal), readout, data)

            drop = result.log_likelihood + optimize.minimize_scalar(cost, bounds=(0.2, 5)).fun
            assert drop == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("readout", ["homodyne", "counting"])
@pytest.mark.parametrize(
    ("signal", "start", "duration"),
    [
        (ns.DampedOscillator(1, 7, 0.02), ns.DampedOscillator, 5000),
        (ns.DampedOscillator(1, 2, 1), ns.DampedOscillator, 500),
        (SIGNALS["covariance"], SIGNALS["covariance"].replace(variance=50, width=1.5), 500),
        (SIGNALS["covariance"], SIGNALS["covariance"], 20),
    ],
)
def test_other_signals(readout, signal, start, duration):
    e = ns.Experiment(signal, flux=3, duration=duration, dt=0.1)
    result = fit(e, readout, ns.simulate(e, readout), signal=start, level=0.9999)
    assert not result.warnings
    for name, (low, high) in result.intervals.items():
        assert 0 < low < truth(e)[name] < high < 300 * low


def test_units_and_offsets_do_not_matter():
    record = ns.simulate(paper(30, 100), "homodyne")
    plain, lab = ns.fit(record, 0.01), ns.fit(1e-10 * (record + 1000), 1e-8)
    for name, unit in {"variance": 1e-20, "rate": 1e6, "noise": 1e-20}.items():
        assert_allclose(
            [lab.estimates[name], *lab.intervals[name]],
            unit * np.array([plain.estimates[name], *plain.intervals[name]]),
            rtol=1e-3,
        )


def test_no_signal_gives_an_upper_limit():
    record = np.diff(np.random.default_rng(0).normal(size=500))  # bluer than any OU signal
    result = ns.fit(record, 0.1, known={"rate": 1})
    assert result.estimates["variance"] == result.intervals["variance"].low == 0
    assert 0 < result.intervals["variance"].high < 0.1 and "upper limit" in str(result)


def test_no_photons_give_the_limit_of_a_vacuum():
    e = paper(1, 10, 0.1)
    high = fit(e, "counting", np.zeros(51), known={"rate": 1}).intervals["variance"].high
    vacuum = ns.log_likelihood(paper(high, 10, 0.1), "counting", np.zeros(51), "exact")
    assert vacuum == pytest.approx(-1.9207, abs=2e-3)
    assert fit(e, "counting", np.zeros(51)).estimates == {"variance": 0, "rate": None}


@pytest.mark.slow
@pytest.mark.parametrize(("samples", "seed"), [(100_000, 0), (1_000_000, 2)])
def test_white_noise_could_all_be_a_fast_signal(samples, seed):
    record = np.random.default_rng(seed).normal(size=samples)
    excess = ns.fit(record, 1).intervals["variance"].high / record.var() - 1
    assert 0 < excess < 2 * np.sqrt(2 / samples)


@pytest.mark.slow
def test_a_signal_slower_than_its_record_has_no_upper_limit():
    walk = np.cumsum(np.random.default_rng(3).normal(size=1000))
    result = ns.fit(walk, 1)
    assert result.intervals["variance"].high == np.inf and result.intervals["rate"].low == 0
    assert result.estimates["variance"] < 10 * walk.var() and "may be slower" in str(result)
    assert 2 * result.estimates["variance"] * result.estimates["rate"] == pytest.approx(1, rel=0.2)


def test_a_pure_tone_has_its_own_variance_and_no_width():
    record = np.sin(7.03 * E.times[:5000]) + np.random.default_rng(0).normal(0, 0.1, 5000)
    result = ns.fit(record, E.dt, signal="oscillator")
    assert result.estimates["variance"] == pytest.approx(0.5, rel=0.1)
    assert result.estimates["frequency"] == pytest.approx(7.03, abs=1e-4)
    assert result.intervals["damping"].low == 0 and result.intervals["damping"].high < 1e-4


def test_a_new_built_in_signal_finds_its_own_first_guess(monkeypatch):
    names = {"__name__": "builtins"}
    page = (ROOT / "docs/contributing.md").read_text("utf-8")
    exec(re.search(r"```python\n([^`]*class Tone.*?)```", page, re.S)[1], names)
    monkeypatch.setitem(catalogue.SIGNALS, "tone", names["Tone"])
    e = paper(50, 2000, 0.1, signal="tone(frequency=3, rate=0.02)")
    result = ns.fit(ns.simulate(e, "homodyne"), e.dt, signal="tone", level=0.9999)
    for name, (low, high) in result.intervals.items():
        assert low < truth(e)[name] < high < 10 * low


@pytest.mark.slow
def test_no_noise_gives_an_upper_limit_on_it():
    result = ns.fit(ns.simulate(paper(1, 200), "signal", seed=1), 0.01)
    assert result.intervals["noise"].low == 0 and result.intervals["noise"].high < 1e-3
    assert result.intervals["rate"].low < 1 < result.intervals["rate"].high


E = paper(10, 300)
CLEAN = ns.simulate(E, "homodyne", seed=2)
RINGING = E.replace(signal=SIGNALS["ringing"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("readout", "data", "symptom"),
    [
        ("homodyne", ns.simulate(RINGING, "homodyne"), "another shape"),
        ("counting", ns.simulate(RINGING, "counting"), "another shape"),
        ("homodyne", CLEAN + 0.5 * np.sin(50 * E.times), "line at angular frequency 49.99"),
        ("homodyne", CLEAN + 80 * (np.arange(E.samples) == 99), "spike or step at sample 10[01]"),
    ],
)
def test_a_wrong_model_warns(readout, data, symptom):
    with pytest.warns(UserWarning, match=symptom):
        assert fit(E, readout, data).warnings


@pytest.mark.parametrize(
    ("snr", "duration", "dark", "given"),
    [(1, 100, 0.005, 0), (10, 20, 0.2, 0.02), (10, 20, 0.01, 0.2)],
)
def test_wrong_dark_counts_are_named_before_any_line(snr, duration, dark, given):
    """In the first case, a few dark counts fall in one mode and look like a narrow line."""
    e = paper(snr, duration, 0.02, background=dark)
    counts = ns.simulate(e, "counting", 8, seed=5)[6]
    options = {"known": {"rate": 1}, "level": 0.999}
    poor = fit(e.replace(background=given), "counting", counts, **options)
    (warning,) = poor.warnings
    assert warning.startswith("the model does not describe the data: check the dark counts first")
    assert ("Every photon was taken as signal" in str(poor)) == (not given)
    mended = fit(e, "counting", counts, **options)
    low, high = mended.intervals["variance"]
    assert low < 1 < high and not mended.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"data": np.ones(100)}, "constant"),
        ({"data": [1.0, 2.0]}, "8 to"),
        ({"data": np.ones((10, 10))}, "one column"),
        ({"data": np.ma.masked_less(CLEAN, 0)}, "masked"),
        ({"known": {"rates": 1}}, "Did you mean 'rate'"),
        ({"known": {"rate": -1}}, "rate must be positive"),
        ({"known": {"noise": 1}, "flux": 1}, "not both"),
        ({"known": {"noise": 1, "rate": 1, "variance": 1}}, "nothing to fit"),
        ({"signal": "ou(rate=1)", "known": {"rate": 2}}, "given twice"),
        ({"signal": "a=ou + b=ou", "known": {"variance": 1}}, "'a.variance'"),
        ({"signal": " + ".join(f"p{k}=ou" for k in range(9))}, "stops at 8"),
        ({"signal": ns.Sum}, "signal must be"),
        ({"band": 3}, "two frequencies"),
        ({"band": (1, np.nan)}, "two frequencies"),
        ({"band": (2, 1)}, "low < high"),
        ({"band": (400, 500)}, r"leave 0 modes.*up to 314.2 \(50 Hz\)"),
        ({"exclude": [(0, np.inf)]}, "leave 0 modes"),
        ({"exclude": [(1, 2, 3)]}, "each range in exclude"),
        ({"exclude": "49,51"}, "list of pairs"),
        ({"exclude": [(k, k + 0.1) for k in range(33)]}, "limit is 32"),
        ({"data": CLEAN + 1e6 * np.sin(10.13 * E.times), "band": (10, 10.1)}, "widen the band"),
        ({"detrend": 2}, "True or False"),
        ({"data": E.times, "detrend": True}, "straight line"),
        ({"readout": "counting", "detrend": True}, "no slope"),
        ({"background": 0.1}, "does not apply"),
        ({"efficiency": 0.5}, "needs flux"),
        ({"readout": "counting"}, "need flux and duration"),
        ({"data": [1, 0, 0], "readout": "counting", "flux": 1, "duration": 1}, "modes 0 to 50"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ns.fit(**{"data": CLEAN, "dt": 0.01} | options)


@pytest.mark.parametrize("readout", ["homodyne", "counting"])
def test_a_loss_is_a_lower_flux(readout):
    e = paper(20, 20, 0.25)
    data = ns.simulate(e, readout)
    options = dict(readout=readout, known={"rate": 1})
    options |= {"duration": e.duration} if readout == "counting" else {}
    bright = ns.fit(data, e.dt, flux=4 * e.flux, efficiency=0.25, **options)
    assert bright == ns.fit(data, e.dt, flux=e.flux, **options)


def test_a_frequency_is_harder_to_place_when_the_width_is_unknown():
    """Where the profile ends, as "Intervals" in docs/fitting.md says."""
    e = paper(1000, 4, 0.05, signal=ns.DampedOscillator(1, 10, 1))
    data = ns.simulate(e, "homodyne")
    known = {"noise": truth(e)["noise"]}
    result = fit(e, "homodyne", data, signal="oscillator", known=known)
    decay_times = e.duration * result.estimates["damping"] / 2
    for end in result.intervals["frequency"]:
        held = fit(e, "homodyne", data, signal="oscillator", known=known | {"frequency": end})
        sigmas = np.sqrt(2 * (result.log_likelihood - held.log_likelihood))
        assert sigmas == pytest.approx(1.96 * (1 + 0.2 / (1 + decay_times)), rel=0.01)
