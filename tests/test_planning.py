import pytest
from hypothesis import given

import noisespec as ns
from support import SIGNALS, paper, powers

OU = ns.OrnsteinUhlenbeck()


@pytest.mark.parametrize(("snr", "level"), [(1e-6, 0.12500), (0.1, 0.12605), (1, 0.13346)])
def test_break_even_levels(snr, level):
    assert round(ns.break_even_background(paper(snr, 1)), 5) == level


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
def test_the_readouts_tie_at_the_break_even_level(signal):
    level = ns.plan(signal, 0.05, duration=1e4).break_even_background
    tied = ns.plan(signal, 0.05, duration=1e4, background=level).long_time_precision
    assert tied["counting"] == pytest.approx(tied["homodyne"], rel=1e-7)


@given(powers(-8, 3), powers(-3, -0.1))
def test_the_time_needed_gives_the_precision_asked_for(snr, precision):
    options = {"efficiency": 0.8, "background": 0.01}
    for name, time in ns.plan(OU, snr / 8, precision=precision, **options).time_needed.items():
        reached = ns.plan(OU, snr / 8, duration=time, **options).precision[name]
        assert reached == pytest.approx(precision, rel=1e-6)


def test_precision_is_the_cramer_rao_bound():
    e = paper(1, 5)
    assert ns.plan(OU, e.flux, duration=5).precision["homodyne"] == pytest.approx(
        ns.continuous.homodyne(e) ** -0.5
    )
    sampled = ns.plan(OU, e.flux, duration=5.004, dt=0.01)
    assert sampled.duration == 5
    assert sampled.precision["counting"] == pytest.approx(ns.fisher.counting_bound(e) ** -0.5)


def test_with_a_step_the_time_needed_is_the_first_that_suffices():
    time = ns.plan(OU, 10, precision=0.3, dt=0.5).time_needed["homodyne"]
    before, after = (ns.fisher.homodyne(paper(80, t, 0.5)) ** -0.5 for t in (time - 0.5, time))
    assert after <= 0.3 < before


def test_loss_squeezing_and_units_rescale():
    plain = ns.plan(OU, 1.0, duration=50, precision=0.1)
    for plan, unit in [
        (ns.plan(OU, 4.0, duration=50, precision=0.1, efficiency=0.25), 1),
        (ns.plan(OU, 0.1, duration=50, precision=0.1, squeezing=10), 1),
        (ns.plan(ns.OrnsteinUhlenbeck(1e-20, 1e6), 1e26, duration=50e-6, precision=0.1), 1e6),
    ]:
        assert plan.precision == pytest.approx(plain.precision, rel=1e-9)
        assert {n: t * unit for n, t in plan.time_needed.items()} == pytest.approx(
            plain.time_needed, rel=1e-9
        )


def test_a_short_time_for_another_signal_is_flagged():
    assert "Doubt times" in str(ns.plan(SIGNALS["ringing"], 1, duration=3))
    assert "Doubt times" not in str(ns.plan(SIGNALS["ringing"], 1, duration=3000))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"duration": None}, "give a duration"),
        ({"squeezing": 3, "efficiency": 0.9}, "without loss"),
        ({"squeezing": -3}, "squeezing"),
        ({"precision": 10}, "precision"),
        ({"background": -1}, "background"),
        ({"signal": SIGNALS["ringing"], "dt": 0.1}, "dt has no effect"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ns.plan(**{"signal": OU, "flux": 1, "duration": 1} | options)
