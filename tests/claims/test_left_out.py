"""Each row of "What the model leaves out" in docs/limits.md, against a model with that effect."""

import numpy as np
import pytest
from pytest import approx
from scipy import constants, integrate, signal

import noisespec as ns
from noisespec import detection, splot
from support import assert_mean, paper

HERTZ = 2 * np.pi
LINE = ns.DampedOscillator(1e-24, 15e6 * HERTZ, 25e3 * HERTZ)
FLOOR = ns.OrnsteinUhlenbeck(2e-21, 50e6 * HERTZ)
SEARCH = ns.Experiment(ns.Sum(line=LINE, floor=FLOOR), 7.8e22, 1, 1e-10, efficiency=0.8)
COUNTER = ns.FilteredCounter(4, LINE.frequency, 50e3 * HERTZ, 1e-3, 1e-5)
RATES = COUNTER.count_rates(SEARCH, "line.variance")
DETECTED = SEARCH.flux * SEARCH.efficiency


def records(model, step, samples, trials):
    unit = model.unit_sampler(step, samples)(np.random.default_rng(0), trials)
    return np.sqrt(model.variance) * unit


# One mode is its covariance matrix of (amplitude, phase), which is the identity for the vacuum.


def photons(light):
    return (np.trace(light) - 2) / 4


def through(matrix, light):
    return matrix @ light @ matrix.T


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def squeezer(factor):
    return np.diag([factor**0.5, factor**-0.5])


def lose(efficiency, light):
    return efficiency * light + (1 - efficiency) * np.eye(2)


WAVENUMBER = 2 * np.pi / 1550e-9
RESPONSE = 1 / (1e-3 * (1.65 * HERTZ) ** 2)  # of a free gram, at 1.65 Hz


@pytest.mark.parametrize(("mirrors", "factor"), [(1, 8), (2, 4)], ids=["mirror", "Michelson"])
def test_back_action(mirrors, factor):
    """Count one watt's photons in steps of a second, and let them push the mirrors."""
    flux = 1 / (constants.hbar * WAVENUMBER * constants.c)
    each = flux / mirrors
    excess = np.random.default_rng(0).normal(0, each**0.5, (mirrors, 20_000))  # Poisson's scatter
    # A photon gives its mirror twice its momentum, and the round trip doubles the displacement.
    phases = 2 * WAVENUMBER * RESPONSE * 2 * constants.hbar * WAVENUMBER * excess
    # The dark port of a Michelson gets half of the difference of the two arms' fields.
    phase = phases[0] if mirrors == 1 else (phases[0] - phases[1]) / 2
    k = factor * WAVENUMBER * RESPONSE / constants.c
    assert_mean(phase**2 * 4 * flux, k**2)
    assert k == approx(factor / 8, abs=0.01)


@pytest.mark.parametrize("s", [1, 10])
def test_back_action_on_squeezed_light(s):
    k = 0.3
    push = np.array([[1, 0], [k, 1]])  # the amplitude's noise moves the phase
    light = through(push @ squeezer(s), np.eye(2))
    assert light[1, 1] / (1 / s) == approx(1 + (s * k) ** 2)
    assert photons(through(squeezer(1 / s), light)) == approx((s * k) ** 2 / 4)


def test_a_drift_moves_light_out_of_a_sideband():
    drift = records(ns.OrnsteinUhlenbeck(0.02), 0.1, 2**16, 1)[0]
    tone = 1e-3 * np.cos(np.pi / 2 * np.arange(drift.size))
    with_drift, without = (
        abs(np.fft.fft(np.exp(1j * (tone + x)) - np.exp(1j * x))[drift.size // 4]) ** 2
        for x in (drift, 0 * drift)
    )
    assert 1 - with_drift / without == approx(0.02, rel=0.1)


def test_a_wandering_level_of_signal_or_background():
    rate, delta, memory, duration = 100, 0.1, 0.5, 100
    level = 1 + records(ns.OrnsteinUhlenbeck(delta**2, 1 / memory), 0.1, 1000, 2000).mean(axis=1)
    assert_mean((level - 1) ** 2, 2 * delta**2 * memory / duration)
    counts = np.random.default_rng(1).poisson(rate * duration * level)
    expected = rate * duration * (1 + 2 * delta**2 * rate * memory)
    assert_mean((counts - rate * duration) ** 2, expected)


def test_a_thousand_unknown_frequencies():
    dark, e = ns.FilteredCounter(0, dark_rate=1), paper(1e-3, 1)
    one, many = (dark.time_to_detect(e, detection.FIVE_SIGMA / places) for places in (1, 1000))
    assert many / one == approx(1.39, abs=0.005)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_wrong_width(factor):
    """A weak signal's time goes as the variance of the weighted sum over its shift squared."""
    omega = np.linspace(-300, 300, 6001)
    true, assumed = (ns.OrnsteinUhlenbeck(1, rate).spectrum(omega) for rate in (1, factor))
    assert (assumed @ assumed) * (true @ true) / (assumed @ true) ** 2 == approx(9 / 8, rel=1e-4)


@pytest.mark.parametrize("snr", [0.01, 10])
def test_a_known_scatter_of_dark_counts_adds_information(snr):
    low, mean, high = (splot.counting(paper(snr, 1, background=b)) for b in (0.05, 0.1, 0.15))
    assert (low + high) / 2 > mean


def photons_per_mode(field):
    """Away from the carrier, for a unit flux and a unit step."""
    return abs(np.fft.fft(field, norm="ortho")[1:]) ** 2


def test_the_sidebands_of_a_lasers_amplitude_noise():
    noise = np.random.default_rng(0).normal(0, 0.01, 2**12)
    one_sided = signal.periodogram(noise)[1][1:-1].mean()
    assert photons_per_mode(np.sqrt(1 + noise)).mean() == approx(one_sided / 8, rel=0.01)


def test_the_sidebands_of_a_lasers_phase_noise():
    """They are those of the intensity noise R = 8 S, for a spectrum S in the book's convention."""
    noise = ns.OrnsteinUhlenbeck(1e-4, rate=0.05)
    field = np.exp(1j * records(noise, 1.0, 2**14, 1)[0])
    omega = HERTZ * np.arange(1, 1001) / field.size
    intensity_noise = 8 * noise.spectrum(omega)
    assert_mean(photons_per_mode(field)[: omega.size] / (intensity_noise / 8), 1)


def test_the_amplitude_noise_that_doubles_the_examples_floor():
    floor = DETECTED * FLOOR.spectrum(LINE.frequency)
    assert floor == approx(7e-7, rel=0.05)
    assert COUNTER.carrier * DETECTED * 1e-23 / 8 == approx(floor, rel=0.1)


def test_a_leak_that_resonates_in_one_cavity():
    fewer = ns.FilteredCounter(3, COUNTER.offset, COUNTER.linewidth, carrier=COUNTER.carrier)
    leak = fewer.count_rates(SEARCH)["carrier"]
    assert leak / RATES["carrier"] == approx(1 + (2 * COUNTER.offset / COUNTER.linewidth) ** 2)
    assert leak / (sum(RATES.values()) - RATES["signal"]) == approx(700, rel=0.02)


def test_a_leak_that_beats_with_the_signal():
    counter, flux, step, duration = ns.FilteredCounter(1, 2, 2), 5, 0.05, 100
    pole = (counter.linewidth / 2 - 1j * counter.offset) * step
    field = np.sqrt(flux) * records(ns.OrnsteinUhlenbeck(), step, 2000, 500)
    passed = signal.lfilter([step / 2, step / 2], [1 + pole / 2, pole / 2 - 1], field)
    leak = step / pole  # in step with the signal, which is the worst case
    beat = 2 * (leak.conjugate() * passed).real.sum(axis=1) * step
    fraction = 4 * flux * ns.OrnsteinUhlenbeck().spectrum(0) * counter.transmission(0)
    assert_mean(beat**2, fraction * abs(leak) ** 2 * duration)


def test_a_free_spectral_range_of_125_megahertz():
    spacing = 125e6 * HERTZ

    def airy(omega):
        detuning = spacing / np.pi * np.sin(np.pi * (omega - COUNTER.offset) / spacing)
        return (1 + (2 * detuning / COUNTER.linewidth) ** 2) ** -4

    bands = COUNTER.offset + spacing * np.arange(-300, 301)[:, None]
    omega = bands + COUNTER.linewidth * np.linspace(-8, 8, 161)
    floor = DETECTED * np.trapezoid(airy(omega) * FLOOR.spectrum(omega), omega).sum() / HERTZ
    assert floor / RATES["other_parts"] == approx(1.5, abs=0.05)
    assert airy(0) / COUNTER.transmission(0) == approx(1.2, abs=0.05)


def test_a_mistuned_cavity():
    assert 1 - ns.FilteredCounter(1, 5.01, 2).transmission(5) == approx(0.01**2, rel=1e-3)


@pytest.mark.parametrize(("cavities", "at_the_delay"), [(1, 0.40), (4, 0.32), (16, 0.28)])
def test_cavities_that_are_still_filling(cavities, at_the_delay):
    """Each cavity's field relaxes towards the one before it, at half of the linewidth."""
    linewidth = 3.0

    def power(time, detuning=0.0):
        def change(_, fields):
            return linewidth / 2 * (np.append(1, fields[:-1]) - fields) + 1j * detuning * fields

        fields = integrate.solve_ivp(change, (0, time), np.zeros(cavities, complex), rtol=1e-5).y
        return abs(fields[-1, -1]) ** 2

    counter = ns.FilteredCounter(cavities, linewidth=linewidth)
    assert power(40, detuning=0.5) == approx(counter.transmission(0.5), rel=1e-3)
    assert power(2 * cavities / linewidth) == approx(at_the_delay, abs=0.005)
    assert 0.9 < power((2 * cavities + 4 * cavities**0.5) / linewidth) < 0.94


@pytest.mark.parametrize(("flux", "dark_rate", "bunching"), [(1e-6, 10, 1), (10, 0, 3)])
def test_dead_time(flux, dark_rate, bunching):
    """A bare detector misses a click that comes too soon after the one before."""
    dead_time = 4e-4
    e = ns.Experiment(ns.OrnsteinUhlenbeck(), flux, duration=500, dt=0.1)
    rng = np.random.default_rng(1)
    missed = []
    for phase in ns.simulate(e, "signal", 40):
        starts = np.repeat(e.times, rng.poisson((flux * phase**2 + dark_rate) * e.dt))
        clicks = np.sort(starts + e.dt * rng.random(starts.size))
        missed.append(np.sum(np.diff(clicks) < dead_time))
    rate = sum(ns.FilteredCounter(0, dark_rate=dark_rate).count_rates(e).values())
    assert_mean(np.array(missed) / (rate * e.duration), bunching * rate * dead_time)


def test_a_short_record_of_a_bare_detector():
    e = paper(100, 1, 0.001)
    long_time = ns.FilteredCounter(0).time_to_detect(e, detection.FIVE_SIGMA)
    assert long_time / detection.time_needed(e, "counting") == approx(1.16, abs=0.005)


def test_electronic_noise():
    e = paper(1e-4, 1)
    white = ns.OrnsteinUhlenbeck(0.3 / (4 * e.flux) * 1e4 / 2, rate=1e4)
    noisy = e.replace(signal=ns.Sum(wanted=e.signal, white=white))
    assert splot.homodyne(e) / splot.homodyne(noisy, "wanted.variance") == approx(1.3**2, rel=1e-3)


def test_an_angle_before_the_unsqueezer_or_the_homodyne_detector():
    light = through(turn(0.02) @ squeezer(10), np.eye(2))
    left = photons(through(squeezer(1 / 10), light))
    assert left == approx((10 - 1 / 10) ** 2 / 4 * np.sin(0.02) ** 2)
    assert left == approx(0.01, rel=0.03)
    assert 10 * light[1, 1] - 1 == approx((10 * 0.02) ** 2, rel=0.02)
    assert lose(0.9, light)[1, 1] / lose(0.9, np.diag([10, 0.1]))[1, 1] < 1.04


@pytest.mark.parametrize("snr", [1e-3, 10])
@pytest.mark.parametrize(
    ("information", "per_pair", "reach", "share"),
    [
        (splot.homodyne, lambda phi: (phi / (1 + phi)) ** 2, 1.4, 1),
        (splot.counting, lambda phi: phi / (2 + phi), 6.4, 1 / 2),
    ],
)
def test_the_band_that_a_squeezer_must_cover(snr, information, per_pair, reach, share):
    edge = reach * np.sqrt(1 + share * 10 * snr)
    inside = integrate.quad(lambda omega: per_pair(10 * snr / (1 + omega**2)), 0, edge)[0] / HERTZ
    assert inside / information(paper(snr, 1, squeezing=10)) == approx(0.905, abs=0.005)


def test_loss_before_the_signal():
    snr, before, after = 2, 0.7, 0.9
    noise = lose(after, lose(before, np.diag([10, 0.1])))[1, 1]
    same = paper(snr / before, 1, efficiency=after * before, squeezing=10)
    assert splot.homodyne(same) == approx(splot.homodyne(paper(after * snr / noise, 1)))


@pytest.mark.parametrize(("per_mode", "looks_like"), [(0.01, 8 * 0.01), (1 / 4, 2)])
def test_a_misjudged_background_looks_like_a_signal(per_mode, looks_like):
    """A weak signal is fitted by least squares. The shot noise is as high as a peak of C = 1."""
    omega = np.linspace(-1e4, 1e4, 40_001)
    e = paper(1, 1)
    per_unit_snr = e.flux * e.signal.spectrum(omega)
    fitted = per_mode * per_unit_snr.sum() / (per_unit_snr @ per_unit_snr)
    assert fitted == approx(looks_like, rel=1e-3)
