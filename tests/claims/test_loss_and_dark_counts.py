"""A loss in the homodyne detector alone, and the dark counts at which squeezing begins to pay."""

import numpy as np
import pytest
from pytest import approx

import noisespec as ns
from noisespec import splot
from support import covariance, paper

# A loss in the homodyne detector alone


def homodyne_noise(squeezing, *efficiencies):
    """The phase variance over the vacuum's, after one beam splitter for each loss."""
    noise = 10 ** (-squeezing / 10)
    for kept in efficiencies:
        noise = kept * noise + 1 - kept
    return noise


@pytest.mark.parametrize("squeezing", [0, 10])
def test_a_second_plan_gives_the_row_of_a_lossy_homodyne_detector(squeezing):
    on_the_way, detector = 0.9, 0.6
    e = paper(3, 4, 0.1)
    asked = {"duration": e.duration, "dt": e.dt, "squeezing": squeezing}
    plan = ns.plan(e.signal, e.flux, efficiency=on_the_way * detector, **asked)

    # The record's covariance, in units of the vacuum's.
    signal = 4 * on_the_way * detector * e.flux * e.dt * covariance(e)
    noise = homodyne_noise(squeezing, on_the_way, detector) * np.eye(e.samples)
    share = np.linalg.solve(signal + noise, signal)
    assert plan.precision["homodyne"] == approx((np.trace(share @ share) / 2) ** -0.5)


def test_one_plan_does_only_for_laser_light_and_a_counter_that_is_the_lossier():
    def counting(**light):
        return ns.plan(ns.OrnsteinUhlenbeck(), 0.1, duration=1e3, **light).precision["counting"]

    def in_one_plan(detector, counter, **light):
        return counting(efficiency=0.9 * detector, counter_efficiency=counter / detector, **light)

    light = {"efficiency": 0.9, "counter_efficiency": 0.5}
    assert in_one_plan(0.6, 0.5) == approx(counting(**light))
    assert in_one_plan(0.6, 0.5, squeezing=10) > 1.2 * counting(**light, squeezing=10)
    with pytest.raises(ValueError, match="counter_efficiency"):
        in_one_plan(0.6, 0.7)


@pytest.mark.parametrize(
    ("squeezing", "detector", "counter"), [(0, 0.6, 1), (0, 0.9, 0.5), (10, 0.8, 0.9)]
)
def test_the_break_even_background_against_a_lossy_homodyne_detector(squeezing, detector, counter):
    rule = (counter * homodyne_noise(squeezing, 0.9, detector) / detector) ** 2 / 8
    homodyne = paper(1e-8, 1, efficiency=0.9 * detector, squeezing=squeezing)
    counted = paper(1e-8, 1, efficiency=0.9, counter_efficiency=counter, background=rule)
    assert splot.counting(counted) == approx(splot.homodyne(homodyne), rel=1e-5, abs=0)


# The dark counts below which a weak signal is best counted with the squeezer off


def dark_tie(efficiency, squeezing, counter_efficiency):
    """The lower of two ties: with squeezed homodyne detection, and with unsqueezing to count."""
    phase = homodyne_noise(squeezing, efficiency)
    amplitude = homodyne_noise(-squeezing, efficiency)
    thermal = counter_efficiency * (np.sqrt(amplitude * phase) - 1) / 2
    with_homodyne = (counter_efficiency * phase) ** 2 / 8
    with_unsqueezing = thermal * (1 + thermal) * phase / (amplitude - phase)
    return min(with_homodyne, with_unsqueezing)


def lighted(snr, background, efficiency, squeezing, counter_efficiency):
    light = {"squeezing": squeezing, "counter_efficiency": counter_efficiency}
    return paper(snr, 1, 0.01, efficiency, background, **light)


def plain_counting_measures_best(e):
    return splot.counting(e.replace(squeezing=0)) > max(splot.homodyne(e), splot.counting(e))


LIGHTS = [
    (0.9, 0.1, 1),
    (0.9, 1, 1),
    (0.99, 10, 1),
    (0.3, 3, 1),  # the rule is farthest off near here, by 1%
    (0.5, 1, 0.05),
    (0.9, 10, 0.5),  # in the last two the rival is homodyne detection
    (0.9, 30, 1),
]


@pytest.mark.parametrize("light", LIGHTS)
def test_the_tie_for_the_weakest_signal(light):
    rule = dark_tie(*light)
    assert plain_counting_measures_best(lighted(1e-12, 0.985 * rule, *light))
    assert not plain_counting_measures_best(lighted(1e-12, 1.001 * rule, *light))


@pytest.mark.parametrize("light", LIGHTS)
def test_the_tie_while_the_signals_photons_are_a_tenth_of_the_dark_counts(light):
    rule = dark_tie(*light)
    snr = 0.1 * 4 * rule / (light[0] * light[2])  # a mode at the peak holds eta_c eta C / 4
    assert plain_counting_measures_best(lighted(snr, 0.9 * rule, *light))
    assert not plain_counting_measures_best(lighted(snr, rule, *light))


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_the_same_tie_holds_for_detecting_at_one_decibel(factor):
    e = lighted(1e-6, factor * dark_tie(0.9, 1, 1), 0.9, 1, 1)
    e = e.replace(duration=ns.detection.time_needed(e.replace(squeezing=0), "counting"))
    assert (ns.detection.miss(e, "counting") < 0.05) == (factor > 1)
