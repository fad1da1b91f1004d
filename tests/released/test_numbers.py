"""The release's numbers, seeded ones included, and the checkpoints that it wrote."""

import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from noisespec._readouts.counting.likelihoods import Histograms
from released import probes, probes_70e2033, probes_3087ab6, probes_a39ba6d

# Relative to the largest value of an answer. Derivatives and maxima are found numerically.
TOLERANCES = {
    probes.informations: 1e-8,
    probes.spectra: 1e-9,
    probes.simulations: 1e-9,
    probes.likelihoods: 1e-8,
    probes.estimates: 1e-6,
    probes.monte_carlo: 1e-7,
}


def released_histograms(self, rng, photons):
    """`Histograms.draw` as the releases had it, with NumPy's frozen multinomial numbers.

    Today's draws other numbers from the same law, to which tests/montecarlo/test_draws.py holds it.
    With this in its place, every other step of a seeded run on a background must be as released.
    """
    top = self.top
    frozen = np.random.RandomState(rng.bit_generator)
    left = photons.ravel()
    pairs = np.tile(self.pairs, len(photons))
    modes = np.ceil(pairs).astype(int)
    data = np.zeros((left.size, top + 2))
    for count in range(top + 1):
        more = np.minimum(modes, left) if count < top else 0 * modes
        some = more > 1
        more[some] = rng.hypergeometric(modes[some], left[some] - 1, left[some])
        totals = count + np.arange(top + 1)
        for band in np.flatnonzero(modes > more):
            by_added = frozen.multinomial((modes - more)[band], self.chances[int(pairs[band] >= 1)])
            np.add.at(data[band], np.minimum(totals, top), by_added)
            data[band, -1] += by_added @ np.maximum(totals - top, 0)
        modes = more
        left = left - more
    data[:, -1] += left
    return data.reshape(*photons.shape, -1).mT.reshape(len(photons), -1)


def cases(*groups, release="372fae2"):
    for group in groups:
        questions = dict(group())
        for name, answer in probes.stored(group.__name__, release).items():
            yield pytest.param(group, questions[name], answer, id=f"{group.__name__}: {name}")


@pytest.mark.parametrize(("group", "ask", "answer"), list(cases(*TOLERANCES)))
def test_values(group, ask, answer):
    found = ask()
    assert np.shape(found) == np.shape(answer)
    assert_allclose(found, answer, rtol=0, atol=TOLERANCES[group] * np.abs(answer).max())


@pytest.mark.parametrize(("group", "ask", "answer"), list(cases(probes.matrices)))
def test_information_matrices(group, ask, answer):
    scale = np.sqrt(np.outer(np.diag(answer), np.diag(answer)))
    assert_allclose(ask() / scale, answer / scale, rtol=0, atol=1e-7)


@pytest.mark.parametrize(("group", "ask", "answer"), list(cases(probes.plans)))
def test_plans(group, ask, answer):
    assert_allclose(ask(), answer, rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("group", "ask", "answer"), list(cases(*probes_a39ba6d.NUMBERS, release="a39ba6d"))
)
def test_values_of_the_second_release(group, ask, answer, monkeypatch):
    monkeypatch.setattr(Histograms, "draw", released_histograms)
    assert_allclose(ask(), answer, rtol=probes_a39ba6d.NUMBERS[group])


@pytest.mark.parametrize(
    ("group", "ask", "answer"), list(cases(*probes_70e2033.NUMBERS, release="70e2033"))
)
def test_values_of_the_third_release(group, ask, answer):
    assert_allclose(ask(), answer, rtol=probes_70e2033.NUMBERS[group])


@pytest.mark.parametrize(
    ("group", "ask", "answer"), list(cases(*probes_3087ab6.NUMBERS, release="3087ab6"))
)
def test_values_of_the_fourth_release(group, ask, answer):
    assert_allclose(ask(), answer, rtol=probes_3087ab6.NUMBERS[group])


class Forbidden:
    def submit(self, *_):
        raise AssertionError("this point was computed, not reused")


@pytest.mark.parametrize(("case", "kept"), probes.of_every_release("checkpointed"))
def test_a_released_checkpoint_is_reused(case, kept, tmp_path):
    for folder in probes.FOLDERS.values():
        shutil.copytree(folder / "checkpoint", tmp_path, dirs_exist_ok=True)
    modules = (probes, probes_a39ba6d, probes_70e2033, probes_3087ab6)
    (point,) = [each.CHECKPOINTED[case] for each in modules if case in each.CHECKPOINTED]
    run = probes.checkpointed(point, tmp_path, executor=Forbidden())
    engine, estimates = kept
    assert_array_equal(run.estimates, estimates)
    assert run.engine == engine
