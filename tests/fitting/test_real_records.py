"""What instruments do to a record, each with the right answer."""

import re
from functools import cache

import numpy as np
import pytest
from scipy import signal as filters
from scipy import stats

import noisespec as ns
from noisespec import plots
from noisespec._lab.fitting.measurement import checked_selection
from support import paper

# Simulating and fitting use the same point samples, so a coarse step is no fault here.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:The step dt .* is too coarse")
OU, Oscillator = ns.OrnsteinUhlenbeck, ns.DampedOscillator
DT, SURE = 1e-3, 0.9999
TIMES = np.arange(100_000) * DT


def record(signal, noise, seed=0, samples=TIMES.size):
    e = ns.Experiment(signal, 1 / (4 * noise * DT), samples * DT, DT)
    return ns.simulate(e, "homodyne", seed=seed)


def assert_recovers(result, signal, precision):
    """Each parameter is inside its interval, and the interval is worth having."""
    assert result.level == SURE
    for name in result.intervals.keys() - {"noise"}:
        (low, high), truth = result.intervals[name], signal.parameters[name]
        assert truth / (1 + precision) < low < truth < high < truth * (1 + precision), name


def pasted(text):
    return eval("dict({})".format(re.search(r"with (.*?) \(on the command", text)[1]))


SIGNAL = OU(2, 50)
CLEAN = record(SIGNAL, 1)
HUM = np.sin(2 * np.pi * 50.004 * TIMES)
SMOOTHED = np.convolve(CLEAN, [0.25, 0.5, 0.25], "valid")
HARMONICS = sum(np.sin(2 * np.pi * 50.013 * k * TIMES) / k for k in (1, 2, 3))
SPOILT = {
    "hum": (CLEAN + HUM, r"line at angular frequency 314.* \(50 Hz\)", {"exclude"}),
    "ramp": (CLEAN + 0.06 * TIMES, "trend", {"detrend"}),
    "filter": (SMOOTHED, "another shape", {"band"}),
    "harmonics": (CLEAN + HARMONICS, "and 2 more", {"exclude"}),
    "drift": (CLEAN + record(OU(30, 0.05), 1e-9, seed=1), "another shape", {"band", "detrend"}),
    "all": (SMOOTHED + (HUM + 0.06 * TIMES)[2:], "line", {"band", "exclude", "detrend"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SPOILT)
def test_a_warning_gives_values_that_mend_the_fit(name):
    data, symptom, options = SPOILT[name]
    with pytest.warns(UserWarning, match=symptom):
        poor = ns.fit(data, DT, level=SURE)
    assert not poor.intervals["rate"].low < 50 < poor.intervals["rate"].high
    remedy = pasted(poor.warnings[0])
    assert remedy.keys() == options
    refit = cache(lambda selection: ns.fit(data, DT, level=SURE, **vars(selection)))
    mended = refit(checked_selection(**{"band": None, "exclude": (), "detrend": False} | remedy))
    assert_recovers(mended, SIGNAL, 0.3)
    assert refit(checked_selection(**poor.remedy)).estimates == mended.estimates


def test_a_slope_and_an_offset_change_nothing_with_detrend():
    plain, tilted = (ns.fit(x, DT, detrend=True) for x in (CLEAN, CLEAN + 1e6 - 1e4 * TIMES))
    assert tilted.estimates == pytest.approx(plain.estimates, rel=1e-4)
    assert "slope of -10000" in str(tilted)


THREE = ns.Sum(z=Oscillator(1, 300, 12), x=Oscillator(0.5, 900, 12), y=Oscillator(0.2, 1020, 12))


@pytest.mark.slow
def test_three_peaks_one_at_a_time_and_all_at_once():
    data = record(THREE, 0.1)
    with pytest.warns(UserWarning, match="every peak at once"):
        poor = ns.fit(data, DT, signal=Oscillator)
    tallest = ns.fit(data, DT, signal=Oscillator, level=SURE, **poor.remedy)
    assert_recovers(tallest, THREE.parts["z"], 0.4)
    least = ns.fit(data, DT, signal=Oscillator, level=SURE, band=(990, 1060))
    assert_recovers(least, THREE.parts["y"], 0.6)
    every = ns.fit(data, DT, signal=re.search(r'signal="(.*?)"', poor.warnings[0])[1], level=SURE)
    renamed = ns.Sum(**{f"part{k + 1}": part for k, part in enumerate(THREE.parts.values())})
    assert_recovers(every, renamed, 0.4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("readout", "text"),
    [("homodyne", "mirror=oscillator + drift=ou"), ("counting", "drift=ou + mirror=oscillator")],
)
def test_a_peak_on_a_drift_finds_its_own_first_guess(readout, text):
    signal = ns.Sum(drift=OU(10, 2), mirror=Oscillator(0.05, 500, 3))
    e = ns.Experiment(signal, flux=2e3, duration=200, dt=2e-3)
    light = {"flux": e.flux, "duration": e.duration} if readout == "counting" else {}
    data = ns.simulate(e, readout)
    assert_recovers(
        ns.fit(data, e.dt, readout=readout, signal=text, level=SURE, **light), signal, 1
    )


def test_parts_are_held_fixed_by_text_or_by_name():
    signal = ns.Sum(drift=OU(10, 2), mirror=Oscillator(0.05, 500, 3))
    data, held = record(signal, 0.1, samples=20_000), {"drift.variance": 10, "drift.rate": 2}
    text = "drift=ou(variance=10, rate=2) + mirror=oscillator(damping=3)"
    by_text = ns.fit(data, DT, signal=text, level=SURE)
    by_name = ns.fit(data, DT, signal=signal, known=held | {"mirror.damping": 3})
    assert list(by_text.estimates) == ["mirror.variance", "mirror.frequency", "noise"]
    assert by_text.estimates == pytest.approx(by_name.estimates, rel=1e-3)
    assert by_text.known == by_name.known
    assert_recovers(by_text, signal, 2)


@pytest.mark.slow
def test_a_part_that_is_not_there_gets_an_upper_limit():
    result = ns.fit(CLEAN[:20_000], DT, signal="ou + line=oscillator(frequency=700, damping=5)")
    assert result.intervals["line.variance"].low == 0 < result.intervals["ou.variance"].low
    assert result.intervals["line.variance"].high < 0.01 and "no part 'line'" in str(result)


PEAK = Oscillator(0.01, 2000, 0.6)
NARROW = record(PEAK, 0.1)


@cache
def beside_a_line(amplitude=0, omega=0):
    data = NARROW + amplitude * np.sin(omega * TIMES + 1)
    return ns.fit(data, DT, signal=Oscillator, band=(1994, 2006), level=SURE)


@pytest.mark.slow
@pytest.mark.parametrize(("amplitude", "omega"), [(1, 2006.03), (1e4, 1993.9)])
def test_a_strong_line_beside_a_narrow_band_changes_little(amplitude, omega):
    clean = beside_a_line()
    result = beside_a_line(amplitude, omega)
    assert_recovers(result, PEAK, 6)
    for name, (low, high) in clean.intervals.items():
        assert abs(result.estimates[name] - clean.estimates[name]) < (high - low) / 8, name


@pytest.mark.slow
def test_a_steep_background_does_not_leak_into_a_band():
    kicks = np.random.default_rng(0).normal(size=TIMES.size)
    rumble = 1e4 * filters.sosfilt(filters.butter(8, 0.01, output="sos"), kicks)
    result = ns.fit(NARROW + rumble, DT, signal=Oscillator, band=(1980, 2020), level=SURE)
    assert_recovers(result, PEAK, 4)
    assert result.intervals["noise"].low < 0.1 < result.intervals["noise"].high < 0.2


@pytest.mark.slow
def test_counts_with_a_line():
    e = paper(10, 300, 0.1, background=0.01)
    options = {"readout": "counting", "flux": e.flux, "duration": e.duration, "level": SURE}
    options |= {"background": 0.01}
    leak = 5000 * np.sinc(np.arange(e.samples // 2 + 1) - 400.4) ** 2
    counts = ns.simulate(e, "counting") + np.random.default_rng(0).poisson(leak)
    with pytest.warns(UserWarning, match="narrow line at angular frequency 8.37"):
        poor = ns.fit(counts, e.dt, **options)
    assert_recovers(ns.fit(counts, e.dt, **options, **poor.remedy), e.signal, 1.5)
    assert_recovers(ns.fit(counts, e.dt, band=(0, 3), **options), e.signal, 2)
    with pytest.warns(UserWarning, match="exclude="):
        ns.fit(counts, e.dt, exclude=[(8.1, 8.7)], **options)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (CLEAN.clip(-2.5, 2.5), r"clipped: 14,\d\d\d samples \(15%\) sit at -2.5 and 2.5"),
        (CLEAN.clip(None, 6), "clipped.* at 6,"),
        (np.round(CLEAN.clip(-4, 4) * 32) / 1e3, "clipped.* at -0.128 and 0.128"),
        (np.round(CLEAN / 1.5) * 1.5 + 0.3, "quantised, in steps of 1.5"),
    ],
)
def test_a_digitiser_fault_is_named(data, message):
    with pytest.warns(UserWarning, match=message):
        assert len(ns.fit(data, DT).warnings) == 1


@pytest.mark.slow
@pytest.mark.parametrize("rate", [1, 50])
def test_fine_steps_are_not_a_fault(rate):
    for seed in range(10):
        data = np.round(4 * record(OU(2, rate), 1, seed, 20_000))
        assert not ns.fit(data, DT, known={"rate": rate}).warnings


@pytest.mark.slow
def test_goodness_of_fit_ignores_what_is_left_out():
    p = []
    for seed in range(50):
        hum = 100 * np.sin((313 + seed / 50) * TIMES[:4000])
        data = record(SIGNAL, 1, seed, 4000) + hum + 5 * np.sin(2500 * TIMES[:4000])
        known = {"rate": 50, "noise": 1}
        p.append(ns.fit(data, DT, band=(0, 2000), exclude=[(308, 320)], known=known).p_value)
    assert stats.binomtest(int(np.sum(np.array(p) < 0.1)), 50, 0.1, "greater").pvalue > 1e-3
    assert min(p) < 0.2


def test_the_plot_zooms_to_the_band_and_shades_the_rest():
    result = ns.fit(NARROW, DT, signal=Oscillator, band=(1990, 2010), exclude=[(2004, 2005)])
    for unit, hertz in ((1, False), (2 * np.pi, True)):
        axes = plots.fit(result, hertz=hertz).axes[0]
        left, right = unit * np.array(axes.get_xlim())
        assert 1985 < left < 1990 and 2010 < right < 2015
        shaded = [(p.get_x() * unit, (p.get_x() + p.get_width()) * unit) for p in axes.patches]
        np.testing.assert_allclose(shaded, [(left, 1990), (2010, right), (2004, 2005)])
    omega = result.spectrum.omega
    assert 1990 < omega.min() < omega.max() < 2010 and not np.any(abs(omega - 2004.5) < 0.5)


def test_a_range_between_two_modes_leaves_out_both():
    result = ns.fit(CLEAN[:1000], DT, exclude=[(315, 316), (1e4, 2e4)])
    assert result.modes == 498 and "leaves nothing out" in str(result)


def test_an_unwritten_end_is_named_with_the_slice_to_fit():
    data = np.pad(CLEAN[:4500], (0, 500))
    with pytest.warns(UserWarning) as caught:
        ns.fit(data, DT)
    assert "constant" in str(caught[0].message) and "record[0:4500]" in str(caught[0].message)


@pytest.mark.slow
def test_advice_for_a_subclass_of_a_built_in_signal():
    class Mine(OU):
        pass

    with pytest.warns(UserWarning, match="try another model"):
        ns.fit(np.diff(CLEAN[:2000], 4), DT, signal=Mine(), known={"noise": 1e-3})


def test_hertz_in_a_warning_are_true_or_say_what_they_assume():
    data = (CLEAN + HUM)[:4000]
    with pytest.warns(UserWarning, match=r"\(50 Hz\).*--exclude-hz 4\d\S* 5\d\S*\)\.$"):
        ns.fit(data, 1, time_unit="ms")
    with pytest.warns(UserWarning, match=r"\(0.05 Hz\).*assume that dt is in seconds"):
        ns.fit(data, 1)
    with pytest.raises(ValueError, match="time_unit"):
        ns.fit(data, 1, time_unit="msec")


def test_a_plot_in_hertz_is_the_same_in_any_unit_of_time():
    def drawn(dt, unit):
        result = ns.fit(CLEAN[:2000], dt, band=(0, 1 / dt), time_unit=unit)
        return [line.get_xydata() for line in plots.fit(result, hertz=True).axes[0].lines]

    for in_ms, in_s in zip(drawn(1, "ms"), drawn(DT, "s"), strict=True):
        np.testing.assert_allclose(in_ms, in_s, rtol=1e-2)


def test_a_poor_fit_that_peaks_outside_its_band_still_gets_a_warning():
    with pytest.warns(UserWarning, match="No narrower band was found"):
        ns.fit(CLEAN[:2000], DT, band=(1000, 3000), known={"variance": 1e-3, "noise": 1e-3})
