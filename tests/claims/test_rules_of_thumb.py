"""Each rule of thumb in the book, against the library, at the edge of its stated range.

Where a chapter says that a rule fails beyond its range, that is tested too.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, special

import noisespec as ns
from noisespec import detection, fisher, splot
from support import paper, powers

Z = 5 - special.ndtri(0.05)  # five sigma, with 5% of misses
NO_PHOTON = -np.log(0.05)  # the mean count that is missed one time in twenty


def lead(e):
    return splot.counting(e) / splot.homodyne(e)


# The paper's chapters


def test_a_tenth_takes_800_over_c_or_its_square():
    assert splot.homodyne(paper(0.01, 8e6)) == approx(100, rel=0.02)
    assert splot.counting(paper(0.01, 8e4)) == approx(100, rel=0.02)


def test_the_lead_is_one_over_c_in_a_long_record_and_one_over_ct_in_a_short_one():
    assert lead(paper(0.05, 1)) == approx(1 / 0.05, rel=0.1)
    short = paper(1, 0.05, 0.001)
    assert fisher.counting_bound(short) / fisher.homodyne(short) == approx(1 / 0.05, rel=0.1)


def test_only_a_loss_that_both_readouts_share_widens_the_lead():
    full = lead(paper(0.01, 1))
    assert lead(paper(0.01, 1, efficiency=0.5)) == approx(2 * full, rel=0.01)
    assert lead(paper(0.01, 1, counter_efficiency=0.5)) == approx(full / 2, rel=0.01)


def test_a_strong_signal_leaves_a_lead_of_root_two():
    assert lead(paper(100, 1)) == approx(np.sqrt(2), rel=0.01)


# How long is long?


@pytest.mark.parametrize("name", ["homodyne", "quantum_limit"])
@pytest.mark.parametrize("snr", [1e-4, 1, 10, 1e4])
def test_five_decay_times_give_ten_per_cent_at_the_coarsest_step(name, snr):
    e = paper(snr, 5, 0.1 / np.sqrt(1 + snr))
    assert getattr(fisher, name)(e) == approx(getattr(splot, name)(e), rel=0.1)


@pytest.mark.parametrize(("name", "share"), [("homodyne", 1), ("quantum_limit", 0.5)])
@pytest.mark.parametrize("snr", [1e-3, 0.1, 1, 10, 1e4])
def test_the_offset_gives_the_error_to_a_fifth_from_two_over_kappa(name, share, snr):
    e = paper(snr, 2 / np.sqrt(1 + share * snr), 1e-6)
    error = getattr(ns.continuous, name)(e) / getattr(splot, name)(e) - 1
    assert error == approx(ns.continuous.time_offset(e, name) / e.duration, rel=0.2)


# Detection


@pytest.mark.parametrize(
    ("readout", "b", "snr", "rule"),
    [
        ("counting", 0, 0.1, 8 * NO_PHOTON / 0.1),
        ("homodyne", 0, 0.1, 8 * Z**2 / 0.1**2),
        ("counting", 1e-4, 1e-4, 64 * Z**2 / 1e-4),
        ("counting", 0.1, 0.1, 64 * Z**2 / 0.1),
        ("counting", 1, 0.1, 64 * Z**2 / 0.1**2),
    ],
)
def test_the_weak_signal_times_are_short_by_under_a_tenth(readout, b, snr, rule):
    assert 1 < detection.time_needed(paper(snr, 1, background=b), readout) / rule < 1.1


def test_dark_counts_cap_the_lead_in_detection():
    e = paper(0.001, 1, background=0.01)
    ratio = detection.time_needed(e, "homodyne") / detection.time_needed(e, "counting")
    assert ratio == approx(1 / (8 * 0.01), rel=0.02)


@pytest.mark.parametrize(("dark_counts", "photons"), [(0.1, 3.1), (1, 4.0), (2.34, 5.0)])
def test_an_upper_limit_leaves_the_first_law_well_before_the_knee(dark_counts, photons):
    e = paper(1, 1e4, 0.1, background=dark_counts / 1e4)
    assert detection.upper_limit(e, "counting") * e.duration / 8 == approx(photons, abs=0.05)


def test_a_narrow_lines_bandwidth_is_its_angular_width():
    line = ns.DampedOscillator(1, frequency=30, damping=3)
    e = paper(1e-6, 1, signal=line)
    assert 8 * e.flux**2 / splot.homodyne(e) == approx(line.damping, rel=0.02)


# Squeezing and loss


def variances(e):
    s = 10 ** (e.squeezing / 10)
    return e.efficiency * s + 1 - e.efficiency, e.efficiency / s + 1 - e.efficiency


def weak_signal_lead(e):
    thermal = (np.sqrt(np.prod(variances(e))) - 1) / 2
    counted = e.counter_efficiency * thermal
    return e.counter_efficiency * (2 * thermal + 1) ** 2 / (8 * thermal * (1 + counted))


def squeezer_off_below(e):
    phase = variances(e)[1]
    return e.counter_efficiency * phase**2 / (e.efficiency * max(1, weak_signal_lead(e)))


def squeezed(snr, efficiency, squeezing=10, counter_efficiency=1.0):
    return paper(
        snr, 1, efficiency=efficiency, squeezing=squeezing, counter_efficiency=counter_efficiency
    )


def plain_counting(e):
    return splot.counting(e.replace(squeezing=0))


LIGHTS = st.tuples(st.floats(0.05, 0.999), st.floats(0.5, 20), st.floats(0.05, 1))


@given(LIGHTS)
@settings(max_examples=15)
def test_the_lead_of_a_weak_signal_in_thermal_light(light):
    e = squeezed(1e-10, *light)
    assert lead(e) == approx(weak_signal_lead(e), rel=1e-3)


@given(LIGHTS)
@settings(max_examples=25)
def test_plain_counting_wins_right_up_to_the_rule(light):
    e = squeezed(squeezer_off_below(squeezed(1, *light)), *light)
    assert plain_counting(e) > max(splot.homodyne(e), splot.counting(e))


def test_above_the_rule_squeezing_need_not_pay():
    def gain(snr, efficiency):
        e = squeezed(snr, efficiency)
        return splot.quantum_limit(e) / plain_counting(e)

    assert max(gain(snr, 0.5) for snr in np.geomspace(0.1, 1e4, 26)) == approx(0.982, abs=1e-3)
    assert squeezer_off_below(squeezed(1, 0.6)) == approx(0.35, abs=0.005)
    assert optimize.brentq(lambda snr: gain(snr, 0.6) - 1, 0.3, 3) == approx(1.18, abs=0.005)


@given(powers(-8, 3), st.floats(0.01, 1))
@settings(max_examples=15)
def test_loss_in_the_counter_never_argues_against_squeezing(snr, counter_efficiency):
    e = squeezed(snr, 1, counter_efficiency=counter_efficiency)
    assert splot.counting(e) == approx(plain_counting(squeezed(10 * snr, counter_efficiency)))


@pytest.mark.parametrize("squeezing", [10, 20])
def test_a_loss_of_one_over_s_leaves_almost_no_lead(squeezing):
    assert 1 < lead(squeezed(1e-8, 1 - 10 ** (-squeezing / 10), squeezing)) < 1.2


def test_for_a_strong_signal_the_squeezer_must_halve_the_noise():
    e = squeezed(1e5, 5 / 9)
    assert variances(e)[1] == approx(0.5)
    assert splot.homodyne(e) == approx(plain_counting(e), rel=1e-3)


@given(powers(-8, 3), powers(-1, 2), LIGHTS)
@settings(max_examples=15)
def test_no_measurement_of_lossy_light_beats_homodyne_by_much(snr, duration, light):
    e = squeezed(snr, *light).replace(duration=duration)
    most = 1 / (1 - np.prod(variances(e)) ** -2)
    assert fisher.quantum_limit(e) / fisher.homodyne(e) < most * (1 + 1e-6)


def test_a_short_record_favours_the_squeezer_off():
    def gain(duration):
        e = squeezed(1, 0.7).replace(duration=duration)
        return fisher.quantum_limit(e) / fisher.counting_bound(e.replace(squeezing=0))

    assert gain(0.2) < 1 < gain(20)


# Other signals


def watch(snr, duration, extra_periods=0.0, quality=1000):
    period = 2 * np.pi / quality
    periods = round(duration / period) + extra_periods
    return paper(snr, periods * period, period / 40, signal=ns.DampedOscillator(1, quality, 1))


def price(information):
    return information[0, 0] * np.linalg.inv(information)[0, 0]


@pytest.mark.parametrize("quality", [10, 1000])
@pytest.mark.parametrize("information", [splot.homodyne, splot.counting])
def test_a_mirror_has_the_papers_limits_while_its_bright_part_is_narrow(information, quality):
    def ratio(snr):
        e = watch(snr, 100, quality=quality)
        return information(e) / information(paper(snr, e.duration, e.dt))

    assert ratio((quality / 3) ** 2) == approx(1, abs=0.05)
    assert ratio((10 * quality) ** 2) < 0.5


def test_a_short_look_at_a_mirror_gives_two_numbers_until_the_drift_shows():
    faint = watch(1, 0.05)
    variance = faint.duration / 4
    assert fisher.homodyne(faint) == approx((variance / (1 + variance)) ** 2, rel=0.02)
    assert fisher.quantum_limit(watch(1 / 0.05**2, 0.05)) < 1
    assert fisher.quantum_limit(watch(25 / 0.05**2, 0.05)) > 1


@pytest.mark.parametrize(
    ("snr", "duration", "least", "most"),
    [(100, 2, 1.5, 2), (1, 2, 1, 1.01), (1, 5, 1, 1.01), (100, 10, 1, 1.02), (1e4, 10, 1, 1.03)],
)
def test_whole_periods_help_only_a_strong_line_in_a_short_record(snr, duration, least, most):
    def share(e):
        return fisher.counting_bound(e) / fisher.quantum_limit(e)

    assert least < share(watch(snr, duration)) / share(watch(snr, duration, 0.5)) < most


@pytest.mark.parametrize("information", [fisher.homodyne, fisher.counting_bound])
@pytest.mark.parametrize("snr", [0.3, 1e4])
def test_the_resonance_comes_free_after_ten_ring_down_times(information, snr):
    assert price(information(watch(snr, 10, 0.25), ("variance", "frequency"))) < 1.001


@pytest.mark.parametrize("snr", [0.01, 6, 1000])
def test_the_price_of_a_rate_or_a_damping(snr):
    kappa = np.sqrt(1 + snr / 2)
    expected = (kappa + 1 / kappa) / 2
    assert price(splot.counting(paper(snr, 1), ("variance", "rate"))) == approx(expected)
    assert price(splot.counting(watch(snr, 1), ("variance", "damping"))) == approx(expected, 1e-2)


def test_a_floor_as_high_as_the_shot_noise_leaves_a_lead_of_four_thirds():
    line = ns.DampedOscillator(1e-6, frequency=20, damping=1)
    e = paper(1, 1, signal=ns.Sum(line=line, floor=ns.OrnsteinUhlenbeck(1e4, rate=1e4)))
    ratio = splot.counting(e, "line.variance") / splot.homodyne(e, "line.variance")
    assert ratio == approx(4 / 3, rel=1e-3)


# Planning


@pytest.mark.parametrize(
    ("efficiency", "squeezing", "counter_efficiency"), [(1, 0, 1), (0.8, 10, 1), (0.9, 10, 0.5)]
)
def test_the_break_even_background(efficiency, squeezing, counter_efficiency):
    phase = variances(squeezed(1, efficiency, squeezing))[1]
    snr = 0.1 * counter_efficiency * phase**2 / efficiency
    e = squeezed(snr, efficiency, squeezing, counter_efficiency)
    dark = e.replace(background=(counter_efficiency * phase) ** 2 / 8)
    assert plain_counting(dark) == approx(splot.homodyne(e), rel=0.15)


def kept(snr, background, counter_efficiency=1.0):
    e = paper(snr, 1, counter_efficiency=counter_efficiency)
    return splot.counting(e.replace(background=background)) / splot.counting(e)


@pytest.mark.parametrize("b", [0.1, 0.025, 0.0025, 0.00025])
def test_the_fraction_that_a_weak_signal_keeps(b):
    assert kept(0.1, b) == approx(1 - np.sqrt(b / (b + 0.1 / 4)), abs=0.01)


@pytest.mark.parametrize("counter_efficiency", [1, 0.3])
@pytest.mark.parametrize("counted_snr", [1e-3, 0.5, 1e4])  # the middle one is the worst
def test_a_tenth_and_a_hundredth_of_the_dark_level(counted_snr, counter_efficiency):
    level = min(counted_snr / 4, 1 / 8)
    snr = counted_snr / counter_efficiency
    assert kept(snr, level / 10, counter_efficiency) > 0.69
    assert kept(snr, level / 100, counter_efficiency) > 0.89


def test_a_bright_peak_is_no_protection_against_dark_counts():
    assert lead(paper(100, 1, background=0.25)) == approx(0.92, abs=0.005)


# The explorer


def test_the_tipping_point_hardly_moves_with_c():
    for snr in (1e-3, 1, 100):
        assert ns.break_even_background(paper(snr, 1)) == approx(1 / 8, rel=0.07)


def test_the_explorers_weak_signal_is_best_counted_with_the_squeezer_off():
    e = squeezed(0.001, 0.9).replace(duration=5)
    assert fisher.counting_bound(e.replace(squeezing=0)) > fisher.quantum_limit(e)


# Planning: one detector against the row "counting"


@pytest.mark.parametrize("linewidth", [1e3, 1e5])
def test_a_wide_filter_puts_all_its_dark_counts_into_the_signals_band(linewidth):
    """The OU signal's band is its rate, which is 1. The filter's is a quarter of its linewidth."""
    e, dark_rate = ns.Experiment.from_snr(1e-6, 1), 1.0
    real = ns.FilteredCounter(1, 0, linewidth, dark_rate).long_time(e)
    assert real == approx(ns.splot.counting(e.replace(background=dark_rate)), rel=0.01, abs=0)
    promised = ns.splot.counting(e.replace(background=dark_rate / (linewidth / 4)))
    assert promised / real == approx(linewidth / 4, rel=0.02)
