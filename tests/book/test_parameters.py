"""Chapter parameters: the forms they take, their limits, and the chapters they reach."""

import ast
import math

import pytest

import noisespec as ns
from noisespec.book import _parameters
from noisespec.book._chapters import chapters
from noisespec.book._parameters import settings
from support import ROOT, paper

E = paper(10, 2, 0.1)
RECORD = ns.simulate(paper(100, 20, 0.1), "homodyne")
LABORATORY = {"signal": ns.OrnsteinUhlenbeck(1e-20, 1e6), "flux": 1e24, "duration": 0.1}


class Accepted(Exception):
    """The library is past its checks, and has begun to compute."""


def validate(chapter, given):
    return _parameters.validate(chapter, given, {})


def stop(*_, **__):
    raise Accepted


def around(*edges):
    near = [edge * factor for edge in edges for factor in (1 - 1e-9, 1, 1 + 1e-9)]
    return [*near, 0, -1e-300, math.inf, math.nan]


def plan(**given):
    ns.plan(**LABORATORY | given)


def counter(**given):
    ns.FilteredCounter(**{"cavities": 4, "offset": 9.4e7, "linewidth": 3.1e5} | given)


def fit(**given):
    ns.fit(RECORD, 0.1, **given)


RANGES = [(10, math.inf), (0, 5), (5, 5), (-1, 5), (math.inf, math.inf), (1, math.nan), (1, 2, 3)]
KNOWN = [{"noise": 0}, {"noise": -1}, {"rate": 0}, {"rate": 2}, {"rat": 2}, {"variance": math.inf}]
KNOWN += [{"variance": 1, "rate": 1, "noise": 1}, None]
EDGES = [
    (
        "detection",
        "level",
        around(0.5, 0.9999999),
        lambda level: ns.detection.upper_limit(E, "counting", level=level),
    ),
    (
        "detection",
        "false_alarm",
        around(1e-15, 0.95),  # which the default chance of a miss brings to 1
        lambda false_alarm: ns.detection.time_needed(E, "counting", false_alarm),
    ),
    (
        "detection",
        "miss",
        around(1e-15, 0.999),
        lambda miss: ns.detection.time_needed(E, "counting", miss=miss),
    ),
    (
        "detection",
        "backgrounds",
        around(1e4),
        lambda backgrounds: E.replace(background=backgrounds),
    ),
    (
        "squeezing",
        "efficiencies",
        around(1e-20, 1e-50, 1),
        lambda efficiencies: E.replace(efficiency=efficiencies),
    ),
    ("squeezing", "squeezing", around(40), E.replace),
    ("fisher", "efficiency", around(1e-20, 1e-50, 1), E.replace),
    ("fisher", "background", around(1e4), E.replace),
    ("rescaling", "seed", [-1, 0, 0.5, 2**200], lambda seed: ns.simulate(E, "counting", seed=seed)),
    ("planning", "precision", around(1e-9, 1), plan),
    ("planning", "flux", [*around(1, 1e30), 1e-15, 1e47], plan),
    ("planning", "duration", [*around(1e-9, 1e9), 1e-101, 1e101], plan),
    ("planning", "unknown", ["rate", "variance", "damping"], plan),
    ("spectrometer", "counter_efficiency", around(1e-20, 1e-50, 1), E.replace),
    ("spectrometer", "cavities", [-1, 0, 1.5, 16, 17, None], counter),
    ("spectrometer", "offset", [*around(1), 1e17, 1e18], counter),
    ("spectrometer", "linewidth", [*around(1e100), 1e-5, 1e-3, None], counter),
    ("spectrometer", "dark_rate", around(1e100), counter),
    ("spectrometer", "carrier", around(1), counter),
    ("fitting", "band", RANGES, fit),
    ("fitting", "exclude", [*RANGES, [], [(1, 2)] * 32, [(1, 2)] * 33], fit),
    ("fitting", "known", KNOWN, fit),
]


def accepts(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except ValueError:
        return False
    except Accepted:
        pass
    return True


@pytest.mark.parametrize(("chapter", "name", "values", "library"), EDGES, ids=[e[1] for e in EDGES])
def test_a_chapter_accepts_what_the_library_does(chapter, name, values, library, monkeypatch):
    monkeypatch.setattr("scipy.optimize.minimize", stop)
    monkeypatch.setattr("scipy.optimize.brentq", stop)
    verdicts = [accepts(library, **{name: value}) for value in values]
    assert set(verdicts) == {True, False}
    assert [accepts(settings, [chapter], {name: value}) for value in values] == verdicts


@pytest.mark.parametrize("given", ['{"noise": 0.1}', "{'noise': 1e-1}", "noise = 0.1", "noise: .1"])
def test_the_forms_of_known_parameters(given):
    assert settings(["fitting"], {"known": given}) == {"fitting": {"known": {"noise": 0.1}}}


@pytest.mark.parametrize("given", ["10,inf", "(10, inf)", [10, "inf"]])
def test_a_band_may_be_open_above(given):
    assert settings(["fitting"], {"band": given}) == {"fitting": {"band": (10, math.inf)}}


@pytest.mark.parametrize(
    ("chapter", "name", "edge"),
    [
        ("fisher", "snrs", 1e6),
        ("theory", "snrs", 1000),
        ("eigenmodes", "durations", 1000),
        ("index", "durations", 1e12),
        ("errata", "dt", 1),
        ("rescaling", "trials", 1e8),
        ("rescaling", "variances", 1e30),
        ("signals", "frequency", 1e5),
    ],
)
def test_a_chapters_own_limit_is_refused_before_it_runs(chapter, name, edge):
    settings([chapter], {name: edge})
    with pytest.raises(ValueError, match=name):
        settings([chapter], {name: 1.01 * edge})


@pytest.mark.parametrize("given", [0.5, "0.5", "5e-1", "[0.5]", ["5e-1"], "0.5, 0.5"])
def test_the_forms_of_a_list(given):
    assert validate("fisher", {"snrs": given}) == {"snrs": [0.5]}


def test_numbers_arrive_in_any_form_and_durations_are_rounded():
    given = {"trials": 1e4, "seed": "3", "dt": "1e-2", "durations": "2,0.347"}
    assert validate("claims", given) == {
        "trials": 10_000,
        "seed": 3,
        "dt": 0.01,
        "durations": [0.35, 2],
    }


def test_a_duration_holds_one_sample_at_least():
    with pytest.raises(ValueError, match="at least dt"):
        settings(["fisher"], {"durations": "0.001"})


@pytest.mark.parametrize("bad", [-1, 0, float("nan"), "inf", "abc", True, None, []])
@pytest.mark.parametrize("name", ["snrs", "durations", "dt", "trials"])
def test_bad_values_are_named(name, bad):
    with pytest.raises(ValueError, match=name):
        validate("claims", chapters()["claims"] | {name: bad})


@pytest.mark.parametrize("chapter", chapters())
def test_a_chapter_goes_on_with_the_checked_values(chapter):
    """So it makes no difference to a chapter in which form a value arrived."""
    script = ast.parse((ROOT / "chapters" / f"{chapter}.py").read_text("utf-8"))
    assignments = [each for each in script.body if isinstance(each, ast.Assign)]
    (check,) = [each for each in assignments if ast.unparse(each.value).startswith("book.check(")]
    given = [keyword.arg for keyword in check.value.keywords]
    assert given == [keyword.value.id for keyword in check.value.keywords]
    assert given == [target.id for target in check.targets[0].elts]
    assert set(given) == set(chapters()[chapter])


def test_a_parameter_reaches_the_chapters_that_take_it():
    chosen = settings(list(chapters()), {"fisher.snrs": "3", "snrs": "1,2", "flux": "1e23"})
    assert (chosen["fisher"], chosen["fitting"]) == ({"snrs": [3]}, {"snrs": [1, 2]})
    assert chosen["planning"] == {"snrs": [1, 2], "flux": 1e23}


def test_a_laboratory_reaches_only_the_chapters_about_it():
    given = {"signal": "oscillator", "frequency": "6e6", "damping": "6e4", "efficiency": "0.8"}
    chosen = settings(list(chapters()), given)
    assert [chapter for chapter, values in chosen.items() if values] == ["planning"]


@pytest.mark.parametrize(
    "given", ["49,51;99,101", "99, 101; 49, 51", [[49, 51], ["99", 101]], "[[49, 51], [99, 101]]"]
)
def test_the_forms_of_ranges(given):
    assert validate("any", {"exclude": given}) == {"exclude": [(49, 51), (99, 101)]}


@pytest.mark.parametrize(
    "bad", ["10", "20,10", "1,2,3", "-1,2", "a,b", "1,2;", "rate=1 2", 5, [[1]]]
)
@pytest.mark.parametrize("name", ["band", "exclude_hz", "detrend", "signal", "known"])
def test_bad_ranges_switches_and_signals_are_named(name, bad):
    with pytest.raises(ValueError, match=name):
        validate("any", {name: bad})


def test_every_chapter_says_which_checks_are_its_own():
    assert list(_parameters.CHECKS) == list(chapters())
    assert validate("new", {"rate": "2", "cavities": 3, "known": ""})["rate"] == 2


def test_error_rates_that_a_guess_would_meet_are_refused():
    with pytest.raises(ValueError, match="false_alarm \\+ miss must be below 1"):
        settings(["detection"], {"false_alarm": 0.5, "miss": 0.5})


@pytest.mark.parametrize(
    ("default", "given", "value", "bad"),
    [
        (3, "1e3", 1000, "2.5"),
        (3.0, "2", 2.0, "wide"),
        (False, "on", True, "2"),
        ("a", 7, "7", [1]),
        ([1, 2.5], "3, 1", [3.0, 1.0], "3,x"),
        (["a"], "b,c", ["b", "c"], [True]),
        ({"a": 1}, "b=2", {"b": 2.0}, "b"),
    ],
)
def test_a_chapters_own_parameter_takes_the_type_of_its_default(default, given, value, bad):
    found = _parameters.validate("new", {"own": given}, {"own": default})
    assert repr(found["own"]) == repr(value)
    with pytest.raises(ValueError, match="^own must"):
        _parameters.validate("new", {"own": bad}, {"own": default})
