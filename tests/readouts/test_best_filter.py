"""The search for the best passband, against a brute-force grid."""

import numpy as np
import pytest
from pytest import approx

import noisespec as ns
from noisespec import book


def one_detector(snr, width, distance, cavities, leak, dark_rate):
    """s^2 / (s + B) for one peak, whose overlap with the passband is roughly a Lorentzian's."""

    def information(offset, linewidth):
        caught = linewidth / (linewidth + width)
        caught = caught / (1 + (2 * (offset - distance) / (linewidth + width)) ** 2)
        signal = snr * width * caught
        carrier = leak * (1 + (2 * offset / linewidth) ** 2) ** -cavities
        return signal**2 / (signal + 1e-7 * linewidth + carrier + dark_rate)

    return information


@pytest.mark.parametrize("cavities", [2, 4, 16])
@pytest.mark.parametrize(("leak", "dark_rate"), [(1e17, 1e-3), (0, 1e-3), (1e17, 1e4), (1e8, 1)])
def test_no_filter_on_a_wide_grid_is_two_per_cent_better(cavities, leak, dark_rate):
    signals = 10 ** np.random.default_rng(0).uniform([-6, 4, 3], [-2, 9, 9], (6, 3))
    together = one_detector(*signals.T, cavities, leak, dark_rate)
    found = together(*book.best_filter(together, *signals.T[1:]))
    for most, (snr, width, distance) in zip(found, signals, strict=True):
        offsets = np.append(0, distance + width * np.linspace(0, 2, 21))[:, None]
        information = one_detector(snr, width, distance, cavities, leak, dark_rate)
        assert most > 0.98 * information(offsets, np.geomspace(1e-3, 1e11, 600)).max()


def test_a_faint_leak_does_not_lure_the_search_to_a_filter_that_passes_everything():
    information = one_detector(1e-4, 1e6, 0, 2, 1e5, 1)
    assert information(*book.best_filter(information, 1e6, 0)) > 30 * information(0, 1e12)


def test_one_cavity_on_a_flat_floor_should_match_the_line():
    """The second exercise of the spectrometer chapter."""
    offset, linewidth = book.best_filter(one_detector(1e-12, 3.0, 500, 1, 0, 0), 3.0, 500)
    assert (offset, linewidth) == approx((500, 3), rel=0.01)


def test_the_answer_has_the_shape_of_the_signals():
    widths, distances = np.meshgrid([1.0, 2, 3], [400, 500])
    information = one_detector(1e-12, widths, distances, 1, 0, 0)
    offsets, linewidths = book.best_filter(information, widths, distances)
    assert offsets == approx(distances) and linewidths == approx(widths, rel=0.01)


def test_even_the_narrowest_answer_is_a_filter_that_the_library_takes():
    offset, linewidth = book.best_filter(lambda offset, linewidth: offset / linewidth, 1.0, 1e6)
    assert ns.FilteredCounter(1, offset, linewidth).offset / linewidth > 1e10


@pytest.mark.parametrize(
    ("width", "distance"), [(0, 1), (1, -1), (1, np.nan), (np.array([1, -1]), 0)]
)
def test_an_impossible_signal_is_refused(width, distance):
    with pytest.raises(ValueError, match="width must be positive and distance not negative"):
        book.best_filter(np.add, width, distance)


def test_a_nan_is_not_taken_for_the_maximum():
    with pytest.raises(ValueError, match="information must be a number"):
        book.best_filter(lambda offset, _: np.where(offset > 5, np.nan, 1), 1, 1)
