import json
import re
import warnings

import numpy as np
import pytest

import noisespec as ns
from noisespec._cli.main import main
from support import SIGMAS, SIGNALS, paper

OU = ns.OrnsteinUhlenbeck()
FAST = ns.OrnsteinUhlenbeck(1e-20, 1e6)
COUNTER = ns.FilteredCounter(2, offset=4.0, linewidth=1.0, dark_rate=0.01, carrier=0.1)
UNSEEN = "cannot even detect the signal"


@pytest.mark.parametrize(("snr", "level"), [(1e-6, 0.12500), (0.1, 0.12605), (1, 0.13346)])
def test_break_even_levels(snr, level):
    assert round(ns.break_even_background(paper(snr, 1)), 5) == level


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
def test_the_readouts_tie_at_the_break_even_level(signal):
    e = ns.Experiment(signal, 0.05, 1, 1)
    tied = e.replace(background=ns.break_even_background(e))
    assert ns.splot.counting(tied) == pytest.approx(ns.splot.homodyne(e), rel=1e-7)


@pytest.mark.parametrize(("snr", "precision"), [(1e-8, 1e-3), (0.3, 0.1), (1e3, 0.7)])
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


def test_a_short_time_is_flagged_where_only_long_time_limits_exist():
    assert "Do not trust" in str(ns.plan(SIGNALS["spectrum"], 1, duration=3))
    assert "Do not trust" not in str(ns.plan(SIGNALS["spectrum"], 1, duration=3000))


def test_a_line_too_sharp_for_finite_times_gets_long_time_limits_and_says_why():
    plan = ns.plan(ns.DampedOscillator(1, 1e10, 1), 1, duration=100)
    assert plan.precision == plan.long_time_precision
    assert "long-time limits, because a line is resolved" in str(plan)


@pytest.mark.parametrize(
    ("kind", "wrt", "unknown"),
    [
        ("ringing", "variance", ()),
        ("ou", "variance", ("rate",)),
        ("sum", "line.variance", ("drift.variance", "line.frequency")),
        ("ringing", "frequency", ("damping",)),
    ],
)
def test_any_signal_and_parameter_is_planned_at_finite_time(kind, wrt, unknown):
    signal, light = SIGNALS[kind], {"efficiency": 0.8, "background": 0.01, "squeezing": 3.0}
    light["counter_efficiency"] = 0.6
    plan = ns.plan(signal, 2.0, duration=6, dt=0.1, wrt=wrt, unknown=unknown, **light)
    e = ns.Experiment(signal, 2.0, 6, 0.1, **light)
    for row, matrix in {
        "homodyne": ns.dense.homodyne(e, (wrt, *unknown)),
        "counting": ns.dense.counting_bound(e, (wrt, *unknown)),
        "counting_squeezer_off": ns.dense.counting_bound(e.replace(squeezing=0), (wrt, *unknown)),
        "quantum_limit": ns.dense.quantum_limit(e, (wrt, *unknown)),
    }.items():
        expected = np.linalg.inv(matrix)[0, 0] ** 0.5 / signal.parameters[wrt]
        assert plan.precision[row] == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
def test_homodyne_can_win_and_the_plan_says_so():
    plan = ns.plan(OU, 1000 / 8, duration=2)
    exact = plan.exact_counting
    assert abs(exact["precision"] - 6.5**-0.5) < SIGMAS * exact["standard_error"] + 0.002
    assert plan.precision["homodyne"] < exact["precision"] < plan.precision["counting"]
    assert re.search("homodyne detection is .* as precise as counting .* see the", plan.answers[0])
    assert f"counting really reaches {exact['precision']:.2%}" in plan.notes[0]
    assert ns.plan(OU, 1 / 8, duration=2).exact_counting is None


def test_the_standard_error_of_exact_counting_is_that_of_its_simulation(monkeypatch):
    """An information that is one standard error higher must move the precision by one."""
    simulated = ns.fisher.counting
    sigmas = iter([-0.5, 0.5])

    def shifted(e, trials):
        value, error = simulated(e, 50)
        return value + next(sigmas) * error, error

    monkeypatch.setattr(ns.fisher, "counting", shifted)
    low, high = (ns.plan(ns.OrnsteinUhlenbeck(4), 1000 / 32, duration=2) for _ in range(2))
    error = low.exact_counting["standard_error"]
    moved = low.exact_counting["precision"] - high.exact_counting["precision"]
    assert error == pytest.approx(moved, rel=0.1)
    assert f"(+/- {error:.2%})" in low.notes[0]


@pytest.mark.slow
def test_the_time_to_detect_meets_both_error_rates():
    light = {"efficiency": 0.9, "squeezing": 10.0}
    plan = ns.plan(
        SIGNALS["sum"], 0.05, dt=0.1, false_alarm=1e-3, miss=0.1, wrt="line.variance", **light
    )
    e = ns.Experiment(SIGNALS["sum"], 0.05, 1, 0.1, **light)
    for row, time in plan.time_to_detect.items():
        used = e.replace(duration=time, squeezing=0.0 if "off" in row else 10.0)
        assert 0.09 < ns.detection.miss(used, row.split("_")[0], 1e-3, wrt="line.variance") <= 0.1
    assert len(plan.time_to_detect) == 3 and "time to detect" in str(plan)


def test_after_squeezing_with_loss_counting_may_never_win():
    assert ns.break_even_background(paper(1e-3, 1, efficiency=0.5, squeezing=10)) == 0


def test_the_command_answers_the_new_questions(capsys):
    arguments = "plan --snr 0.01 --detect --squeezing 6 --efficiency 0.9 --unknown rate --json"
    assert main(arguments.split()) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["answers"][0].startswith("To detect the signal, with every parameter known")
    assert found["unknown"] == ["rate"] and found["false_alarm"] == ns.detection.FIVE_SIGMA
    # Any photon is a detection, so the time is that in which none comes once in twenty.
    rate = ns.detection.chernoff(paper(0.009, 1e6), "counting") / 1e6
    assert found["time_to_detect"]["counting_squeezer_off"] == pytest.approx(
        np.log(20) / rate, rel=1e-4
    )


@pytest.mark.slow
def test_where_the_loss_is_decides_whether_to_squeeze():
    asked = {"signal": FAST, "flux": 1e24, "miss": 0.05, "dt": 1e-8}
    before = ns.plan(**asked, squeezing=10, efficiency=0.7)
    after = ns.plan(**asked, squeezing=10, counter_efficiency=0.7)
    assert before.time_to_detect["counting"] == pytest.approx(0.021, rel=0.01)
    assert "with the squeezer off is" in before.answers[0] and "as counter_efficiency" in str(
        before
    )
    assert after.time_to_detect["counting"] == pytest.approx(4.6e-5, rel=0.01)
    assert (
        9 < before.time_to_detect["counting_squeezer_off"] / after.time_to_detect["counting"] < 10
    )
    assert "squeezer off" not in str(after)


@pytest.mark.parametrize(
    ("snr", "background", "winner"),
    [
        (0.001, 0, "counting with the squeezer off is"),
        (0.001, 0.02, "counting is"),
        (0.001, 0.1, "homodyne detection is"),
        (1, 0, "counting is"),
    ],
)
def test_advice_on_squeezing_is_given_only_where_it_holds(snr, background, winner):
    plan = ns.plan(OU, snr / 8, duration=1e9, efficiency=0.9, squeezing=10, background=background)
    assert f", {winner} " in plan.answers[0]


def test_a_lossy_counter_is_not_blamed_on_the_bound_or_on_squeezing():
    text = str(ns.plan(OU, 1 / 8, duration=1e5, counter_efficiency=0.01))
    assert "homodyne detection wins even if there are no dark counts" in text
    assert "loose" not in text and "squeez" not in text


@pytest.mark.slow
def test_a_coarse_step_is_named_once_and_its_remedy_works():
    with warnings.catch_warnings(record=True, action="always") as caught:
        coarse = ns.plan(FAST, 1e24, precision=0.1, dt=1e-5, miss=0.05)
    assert [warning.category for warning in caught] == [ns.CoarseStepWarning]
    (step,) = re.findall(r"Use dt = (\S+) or less", str(coarse))
    assert coarse.time_needed["homodyne"] == pytest.approx(0.0245)
    with warnings.catch_warnings(action="error"):
        fine = ns.plan(FAST, 1e24, precision=0.1, dt=float(step))
        ns.plan(SIGNALS["sum"], 1, duration=1e-3, miss=0.1, counter=COUNTER)
    assert fine.time_needed["homodyne"] == pytest.approx(0.140, rel=0.01)
    assert "coarse" not in str(fine)


def test_a_time_too_short_to_see_the_signal_promises_nothing():
    line = ns.DampedOscillator(1, 20, 1)
    counter = ns.FilteredCounter(1, offset=21, linewidth=2)
    plan = ns.plan(line, 0.02, wrt="frequency", precision=0.3, dt=0.01, counter=counter)
    assert plan.answers[0].endswith("see the notes.") and UNSEEN in plan.notes[0]
    assert str(plan).count(UNSEEN) == 2 and "fewer than" not in str(plan)


def test_a_bright_record_is_seen_though_it_cannot_give_the_variance():
    plan = ns.plan(OU, 1e6, duration=1e-3, background=1e-3)
    assert plan.precision["counting"] > 0.5 and UNSEEN not in str(plan)


@pytest.mark.parametrize(("photons", "unseen"), [(0.65, True), (0.75, False)])
def test_a_dark_counter_sees_the_signal_once_half_of_the_records_hold_a_photon(photons, unseen):
    for counter, name in ((None, "counting"), (ns.FilteredCounter(0), "filtered counter")):
        text = str(ns.plan(OU, 1e-4, duration=photons * 1e4, counter=counter))
        assert (f"{name} {UNSEEN}" in text) == unseen
        assert ("an upper limit" in text) != unseen
        assert f"homodyne detection {UNSEEN}" in text


def test_a_sum_is_detected_whole_unless_a_part_is_named():
    whole = str(ns.plan(SIGNALS["sum"], 0.05, dt=0.1, false_alarm=0.01))
    assert whole.startswith("To detect the whole sum")
    assert "drift.variance or line.variance" in whole


def test_a_lone_miss_asks_for_five_sigma():
    plan = ns.plan(OU, 1, duration=5, miss=0.2, dt=0.1)
    assert plan == ns.plan(OU, 1, duration=5, miss=0.2, dt=0.1, false_alarm=ns.detection.FIVE_SIGMA)
    assert plan.miss == 0.2 and len(plan.time_to_detect) == 2


def test_the_filtered_counter_gets_a_row():
    light = {"efficiency": 0.8, "counter_efficiency": 0.5}
    asked = {"duration": 500, "precision": 0.1, "false_alarm": 0.01, "wrt": "line.variance"}
    plan = ns.plan(SIGNALS["sum"], 2.0, **asked, **light, dt=0.1, background=0.1, counter=COUNTER)
    e, row = ns.Experiment(SIGNALS["sum"], 2.0, 500, 500, **light), "filtered_counter"

    def precision(information, time):
        return information(e.replace(duration=time, dt=time), "line.variance") ** -0.5 / 0.5

    assert plan.precision[row] == pytest.approx(precision(COUNTER.information, 500))
    assert plan.long_time_precision[row] == pytest.approx(precision(COUNTER.long_time, 500))
    assert precision(COUNTER.information, plan.time_needed[row]) == pytest.approx(0.1)
    assert plan.time_to_detect[row] == COUNTER.time_to_detect(e, 0.01, 0.05, "line.variance")
    own, *stray = COUNTER.count_rates(e, "line.variance").values()
    assert all(f"{rate:.3g}" in str(plan) for rate in (own, *stray))


def test_a_filter_is_said_to_be_a_passband_and_a_bare_detector_is_not():
    filtered, bare = (
        str(ns.plan(OU, 1, duration=500, counter=counter))
        for counter in (COUNTER, ns.FilteredCounter(0))
    )
    assert "filter is a passband" in filtered and "A notch" in filtered
    assert "passband" not in bare


def test_a_counter_that_wins_must_know_its_stray_rate():
    plan = ns.plan(
        OU, 1e-4, precision=0.1, miss=0.05, counter=ns.FilteredCounter(0, dark_rate=0.01)
    )
    # A tenth of the signal's rate, or 1 / (5 + 1.645) of it, over the dark rate.
    assert re.findall(r"much better than (\S+)%", str(plan)) == ["0.1", "0.15"]


def test_one_total_gives_one_parameter_at_most():
    plan = ns.plan(OU, 1, duration=500, unknown="rate", counter=COUNTER)
    assert "filtered_counter" not in plan.precision and "counter is left out" in str(plan)
    plan = ns.plan(OU, 1, duration=500, precision=0.1, wrt="rate", counter=ns.FilteredCounter(0))
    assert plan.precision["filtered_counter"] == plan.time_needed["filtered_counter"] == np.inf
    assert "does not change with rate" in str(plan)


@pytest.mark.slow
@pytest.mark.parametrize(("snr", "doubted"), [(1, False), (100, True)])
def test_a_filtered_detection_within_a_few_bunches_is_doubted(snr, doubted):
    plan = ns.plan(OU, snr / 8, miss=0.05, dt=0.001, counter=ns.FilteredCounter(0))
    assert ("may detect sooner" in str(plan)) == doubted
    times = plan.time_to_detect
    assert (times["filtered_counter"] > 1.05 * times["counting"]) == doubted


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"duration": None}, "give a duration"),
        ({"false_alarm": 0}, "false_alarm"),
        (
            {"signal": ns.Sum(a=OU, b=OU), "wrt": "a.variance", "unknown": "b.variance"},
            "told apart",
        ),
        ({"squeezing": -3}, "squeezing"),
        ({"miss": 1}, "miss"),
        ({"counter_efficiency": 1.5}, "counter_efficiency"),
        ({"counter": 4}, "must be a FilteredCounter"),
        ({"signal": SIGNALS["spectrum"], "counter": COUNTER}, "does not cover a CustomSignal"),
        ({"precision": 10}, "precision"),
        ({"background": -1}, "background"),
        ({"signal": SIGNALS["spectrum"], "dt": 0.1}, "dt has no effect"),
        ({"signal": SIGNALS["spectrum"], "false_alarm": 0.1}, "no time to detect"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ns.plan(**{"signal": OU, "flux": 1, "duration": 1} | options)
