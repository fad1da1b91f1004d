"""One detector behind filter cavities, against literal sums and simulated cavities."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, linalg, signal, stats

import noisespec as ns
from noisespec._readouts.counting.filtered import FilteredLight
from support import SIGMAS, SIGNALS, assert_mean, paper, powers

OU = ns.OrnsteinUhlenbeck()
BARE = ns.FilteredCounter(cavities=0)
HERTZ = 2 * np.pi
FIVE_SIGMA = ns.detection.FIVE_SIGMA
BUILT_IN = {name: SIGNALS[name] for name in ("ou", "ringing", "critical", "overdamped", "sum")}


def lasting(model, flux, duration, **light):
    return ns.Experiment(model, flux, duration, duration, **light)


def total_rate(counter, e):
    return sum(counter.count_rates(e).values())


@pytest.mark.parametrize(
    ("flux", "counter", "mean", "long_time", "after_two"),
    [
        (5, ns.FilteredCounter(1, 0, 3), 3, 0.2238806, 0.671924),
        (20, ns.FilteredCounter(2, 2, 1.5), 1.7526823, 0.2803355, 0.929235),
        (40, ns.FilteredCounter(4, 3, 2, dark_rate=0.5), 1.3230454, 0.1941013, 0.715719),
    ],
)
def test_reference_values(flux, counter, mean, long_time, after_two):
    e = lasting(OU, flux, 2)
    assert counter.count_rates(e)["signal"] == pytest.approx(mean, rel=1e-7)
    assert counter.long_time(e) / 2 == pytest.approx(long_time, rel=1e-6)
    assert counter.information(e) == pytest.approx(after_two, rel=1e-5)


@given(powers(-6, 6), powers(-3, 6))
def test_a_bare_detector_has_the_closed_forms(snr, duration):
    e = paper(snr, duration, duration)
    assert BARE.long_time(e) == pytest.approx(duration * snr / 8 / (1 + snr / 4), rel=1e-11)
    mean = e.flux * duration
    excess = e.flux**2 * (2 * duration + np.expm1(-2 * duration))
    assert BARE.information(e) == pytest.approx(mean**2 / (mean + excess), rel=1e-9)


def test_a_bare_detector_beats_homodyne_up_to_a_point():
    below, above = paper(11.23, 1), paper(11.25, 1)
    assert BARE.long_time(below) > ns.splot.homodyne(below)
    assert BARE.long_time(above) < ns.splot.homodyne(above)


def dense_kernel(counter, e, step, settling):
    """The covariance of the filtered signal's two quadratures, times the photons in a step."""
    lags = np.arange(round((e.duration + settling) / step)) * step
    half = counter.linewidth / 2
    impulse = stats.gamma.pdf(lags, counter.cavities, scale=1 / half) * step
    impulse = impulse * np.exp(1j * counter.offset * lags)
    impulse[0] /= 2  # the trapezoid rule
    passing = linalg.toeplitz(impulse, 0 * impulse)[round(settling / step) :]
    quadratures = np.vstack([passing.real, passing.imag])
    covariance = linalg.toeplitz(e.signal.covariance(lags))
    return e.flux * step * quadratures @ covariance @ quadratures.T


@pytest.mark.parametrize("model", BUILT_IN.values(), ids=BUILT_IN)
def test_the_moments_are_those_of_dense_matrices(model):
    counter, e = ns.FilteredCounter(3, 3.0, 6.0), lasting(model, 30, 1.6)
    kernel = dense_kernel(counter, e, step=0.02, settling=8)
    mean = np.trace(kernel)
    assert total_rate(counter, e) * e.duration == pytest.approx(mean, rel=3e-4)  # the step's error
    variance = mean + 2 * (kernel**2).sum()
    assert counter.information(e) * 2.0**2 == pytest.approx(mean**2 / variance, rel=5e-4)


def simulated_counts(counter, e, step, settling, trials, seed):
    """Cavities driven by a signal that is taken as linear between its samples."""
    rng = np.random.default_rng(seed)
    skipped, kept = round(settling / step), round(e.duration / step)
    field = np.sqrt(e.signal.variance) * e.signal.unit_sampler(step, skipped + kept)(rng, trials)
    pole = (counter.linewidth / 2 - 1j * counter.offset) * step
    gain = counter.linewidth / 2 * step
    for _ in range(counter.cavities):
        field = signal.lfilter([gain / 2, gain / 2], [1 + pole / 2, pole / 2 - 1], field)
    energy = (abs(field[:, skipped:]) ** 2).sum(axis=1) * step
    return rng.poisson(e.flux * energy + counter.dark_rate * e.duration)


def test_simulated_cavities_give_the_mean_and_the_variance():
    counter, e = ns.FilteredCounter(2, 2, 1.5, dark_rate=0.3), lasting(OU, 20, 2)
    counts = simulated_counts(counter, e, step=0.04, settling=12, trials=10_000, seed=1)
    mean = total_rate(counter, e) * 2
    assert_mean(counts, mean)
    slope = counter.count_rates(e)["signal"] * 2
    assert_mean((counts - mean) ** 2, slope**2 / counter.information(e))


@pytest.mark.slow
def test_simulated_bunched_light_is_detected_as_often_as_promised():
    counter = ns.FilteredCounter(2, 1.0, 4.0, dark_rate=0.5)
    floor = ns.OrnsteinUhlenbeck(1.0, 0.5)
    e = lasting(ns.Sum(line=OU, floor=floor), 6, 1)
    time = round(counter.time_to_detect(e, 0.05, 0.2, "line.variance"), 1)
    both, floor_alone = lasting(e.signal, 6, time), lasting(floor, 6, time)
    threshold = FilteredLight(counter, both).total(floor).after(time).threshold(0.05)
    trials = 4000
    for present, chance in ((floor_alone, 0.05), (both, 0.8)):
        found = simulated_counts(counter, present, 0.1, 5, trials, seed=2) > threshold
        assert abs(found.mean() - chance) < SIGMAS * np.sqrt(chance * (1 - chance) / trials)


@pytest.mark.parametrize("snr", [1e-6, 1, 1e3, 1e8])
def test_in_the_dark_any_photon_is_a_detection(snr):
    e = paper(snr, 1, 0.001)
    quiet_rate = snr / 4 / (np.sqrt(1 + snr / 2) + 1)
    assert BARE.time_to_detect(e, 1e-3) == pytest.approx(np.log(20) / quiet_rate, rel=2e-4)


@pytest.mark.parametrize("snr", [3, 30, 3000])
def test_a_short_record_needs_less_than_the_time_given(snr):
    e = paper(snr, 1, 0.001)
    assert ns.detection.time_needed(e, "counting") < BARE.time_to_detect(e, FIVE_SIGMA)


@pytest.mark.parametrize("share", [1e-5, 0.01, 1])
def test_bright_light_is_detected_by_the_statistics_of_its_energy(share):
    """At long times the energy of an OU signal has an inverse Gaussian distribution."""
    e = lasting(ns.Sum(part=OU.replace(variance=share), rest=OU), 1e12, 1)
    time = BARE.time_to_detect(e, 1e-4, 0.1, "part.variance")
    energy = (
        stats.invgauss(2 / time, scale=time / 2) if time < 1e6 else stats.norm(1, (2 / time) ** 0.5)
    )
    assert energy.cdf(energy.isf(1e-4) / (1 + share)) == pytest.approx(0.1, rel=3e-3)


@pytest.mark.parametrize("dark_rate", [1e-16, 1e-11, 1e-9, 1e-7, 1e-4, 1e-1, 1e3])
def test_dim_light_is_detected_by_poisson_statistics(dark_rate):
    e = lasting(OU, 1e-9, 1)
    time = ns.FilteredCounter(0, dark_rate=dark_rate).time_to_detect(e, 1e-4, 0.1)
    dark, lit = dark_rate * time, (dark_rate + 1e-9) * time
    if dark < 1e6:
        threshold = stats.poisson.isf(1e-4, dark)
        miss = stats.poisson.cdf(threshold, lit)
        if 0 < threshold < 1000:  # no lower threshold would do
            sooner = stats.gamma.isf(0.1, threshold) / (dark_rate + 1e-9)
            assert stats.poisson.sf(threshold - 1, dark_rate * sooner) > 1e-4
    else:
        miss = stats.norm.cdf(stats.norm.isf(1e-4) - 1e-9 * time / np.sqrt(dark))
    assert miss == pytest.approx(0.1, rel=2e-3)


@pytest.mark.parametrize(
    ("cavities", "width", "rates", "time"),
    [
        (4, 50e3, [0.0139, 0.0179, 3.7e-5], 92 * 60),
        (4, 25e3, [0.00853, 0.00894, 1.5e-7], 134 * 60),
        (3, 25e3, [0.00975, 0.0107, 0.209], 29 * 3600),
        (2, 25e3, [0.0117, 0.0143, 3.0e5], 9.7e10),
    ],
)
def test_the_search_of_the_planning_chapter(cavities, width, rates, time):
    line = ns.DampedOscillator(1e-24, 15e6 * HERTZ, 25e3 * HERTZ)
    model = ns.Sum(line=line, floor=ns.OrnsteinUhlenbeck(2e-21, 50e6 * HERTZ))
    e = lasting(model, 7.8e22, 1, efficiency=0.8)
    counter = ns.FilteredCounter(cavities, line.frequency, width * HERTZ, 1e-3, 1e-5)
    found = counter.count_rates(e, "line.variance")
    assert list(found.values()) == pytest.approx([*rates, 1e-3], rel=0.04)
    assert counter.time_to_detect(e, FIVE_SIGMA, wrt="line.variance") == pytest.approx(
        time, rel=0.015
    )


@pytest.mark.parametrize("duration", [1e-6, 1, 1e6])
def test_a_very_narrow_filter_loses_no_digits(duration):
    """So broad a signal is white in the passband, and one cavity turns it into complex OU light."""
    offset = 1.234567e11
    model = ns.OrnsteinUhlenbeck(1.0, 100 * offset)
    e = lasting(model, 3 / model.spectrum(offset), duration)
    counter = ns.FilteredCounter(1, offset, 2.0)
    mean = 1.5 * duration
    shape = integrate.quad(lambda t: (duration - t) * np.exp(-2 * t), 0, min(duration, 20))[0]
    expected = mean**2 / (mean + 2 * 1.5**2 * shape)
    assert counter.information(e) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("cavities", [1, 4, 16])
def test_a_filter_that_matches_a_sharp_line_sees_only_its_shape(cavities):
    def information(frequency):
        e = lasting(ns.DampedOscillator(1.0, frequency, 1.0), 10, 3)
        return ns.FilteredCounter(cavities, frequency, 1.0).information(e)

    assert information(1e8) == pytest.approx(information(1e5), rel=1e-8)


@settings(max_examples=25)
@given(
    st.sampled_from(list(BUILT_IN.values())),
    st.integers(0, 16),
    powers(-2, 3),
    powers(-3, 3),
    powers(-3, 6),
)
def test_time_and_frequency_agree_and_no_filter_beats_the_limit(
    model, cavities, offset, linewidth, flux
):
    counter, e = ns.FilteredCounter(cavities, offset, linewidth), lasting(model, flux, 1e13)
    assert counter.information(e) == pytest.approx(counter.long_time(e), rel=1e-7)
    assert counter.long_time(e) <= ns.splot.quantum_limit(e)


def test_a_shape_is_measured_through_the_mean():
    counter, model = ns.FilteredCounter(2, 3.5, 1.0), SIGNALS["sum"]

    def rate(frequency):
        return total_rate(counter, lasting(model.replace(**{"line.frequency": frequency}), 5, 2))

    e = lasting(model, 5, 2)
    slope = (rate(4.0001) - rate(3.9999)) / 0.0002
    about_variance = counter.information(e, "line.variance")
    expected = (
        about_variance * (slope * 0.5 / counter.count_rates(e, "line.variance")["signal"]) ** 2
    )
    assert counter.information(e, "line.frequency") == pytest.approx(expected, rel=1e-6)
    assert BARE.information(e, "line.frequency") == 0


def test_both_losses_dim_the_signal_and_the_carrier_alike():
    counter = ns.FilteredCounter(2, 3, 2, dark_rate=0.1, carrier=0.5)
    lossy = lasting(OU, 20, 2, efficiency=0.5, counter_efficiency=0.4, squeezing=10, background=1)
    assert counter.count_rates(lossy) == pytest.approx(counter.count_rates(lasting(OU, 4, 2)))
    assert counter.count_rates(lossy)["carrier"] == pytest.approx(0.5 * 4 / (1 + 3**2) ** 2)


def line_on_floor(share):
    line = ns.DampedOscillator(share * 1e-6, 1e4, 1.0)
    return lasting(ns.Sum(line=line, floor=ns.OrnsteinUhlenbeck(1.0, 1e6)), 1, 1)


def test_one_matched_cavity_gets_a_quarter_of_a_weak_line():
    e = line_on_floor(1e-4)
    narrow, matched, wide = (
        ns.FilteredCounter(1, 1e4, width).long_time(e, "line.variance") for width in (0.9, 1, 1.1)
    )
    assert narrow < matched > wide
    assert matched / ns.splot.counting(e, "line.variance") == pytest.approx(1 / 4, rel=1e-3)


def test_tuning_away_from_a_weak_line_costs_four_times_the_time():
    e, duration = line_on_floor(0.01), 1e14
    on, below, above = (ns.FilteredCounter(4, 1e4 + shift, 1.0) for shift in (0, -100, 100))
    rng = np.random.default_rng(3)

    def measured_rate(counter, time):
        return rng.poisson(total_rate(counter, e) * time, 20_000) / time

    away = (measured_rate(below, duration / 4) + measured_rate(above, duration / 4)) / 2
    own = on.count_rates(e, "line.variance")["signal"]
    errors = ((measured_rate(on, duration / 2) - away) / own - 1) * e.signal.parts["line"].variance
    assert_mean(errors, 0)
    assert_mean(errors**2, 4 / (on.long_time(e, "line.variance") * duration))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cavities": 1.5}, "cavities must be a whole number"),
        ({"cavities": -1}, "cavities"),
        ({"cavities": 17}, "cavities"),
        ({"linewidth": None}, "need a linewidth"),
        ({"linewidth": 0}, "linewidth must be positive"),
        ({"offset": -1}, "offset"),
        ({"offset": 1e13}, "offset / linewidth"),
        ({"dark_rate": np.nan}, "dark_rate"),
        ({"carrier": 2}, "carrier"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(ValueError, match=message):
        ns.FilteredCounter(**{"cavities": 2, "offset": 1, "linewidth": 1} | changes)
