"""The explorer in a real browser: what it draws and says, against the library."""

import re
from functools import cache
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import noisespec as ns
from noisespec.book._sphinx import explorer_html
from support import ROOT, paper

pytestmark = pytest.mark.slow

SLIDERS = ("snr", "duration", "efficiency", "background", "squeezing")
TOLERANCE = 1e-7
# Half of the corners, which still put any four sliders at every combination of their ends.
ENDS = [corner for corner in product((0, 1), repeat=5) if sum(corner) % 2]
# A tie, and a change of the leading counter between this time and long times.
RARE_VERDICTS = [[1, 0.5, 0.36, 0, 1], [0.6, 0, 0.52, 0, 0.5]]

MOVE = """fractions => {
  for (const [name, fraction] of Object.entries(fractions)) {
    const slider = document.getElementById(`explorer-${name}`);
    slider.value = Math.round(fraction * slider.max);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  }
}"""
READ = """() => {
  const panel = document.getElementById("explorer-panel");
  const all = (selector, read) => [...panel.querySelectorAll(selector)].map(read);
  const byClass = (selector, read) =>
    Object.fromEntries(all(selector, (n) => [n.classList.value, read(n)]));
  const ticks = (kind, at) => all(`line.${kind}`, (n) => [+n.getAttribute(at), +n.dataset.tick]);
  return {
    settings: all("output", (n) => +n.value),
    values: byClass("tbody tr", (n) => [...n.cells].slice(1).map((c) => +c.dataset.value)),
    printed: byClass("tbody tr", (n) => [...n.cells].slice(1).map((c) => c.textContent)),
    lines: byClass("polyline", (n) => n.getAttribute("points").split(/[ ,]/).map(Number)),
    across: ticks("across", "x1"),
    up: ticks("up", "y1"),
    labels: all("[text-anchor=end]", (n) => n.innerHTML.replace(/<tspan.*?>(.*)<.tspan>/, "^$1")),
    verdict: document.getElementById("explorer-verdict").textContent,
  };
}"""


@pytest.fixture
def page(browser):
    """The explorer alone and offline. An error or any request fails the test."""
    problems = []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("request", lambda request: problems.append(request.url))
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.set_content(f"<!doctype html>{explorer_html()}")
        yield page
    assert not problems


@cache
def library(snr, duration, efficiency, background, squeezing):
    """The finite-time value and the long-time limit of each curve that should be there."""
    e = paper(snr, duration, 0.01, efficiency, background, squeezing=squeezing)
    off = e.replace(squeezing=0)
    return {
        "quantum": (ns.fisher.quantum_limit(e), ns.splot.quantum_limit(e)),
        "counting": (ns.fisher.counting_bound(off), ns.splot.counting(off)),
        **(
            {"unsqueezed": (ns.fisher.counting_bound(e), ns.splot.counting(e))} if squeezing else {}
        ),
        "homodyne": (ns.fisher.homodyne(e), ns.splot.homodyne(e)),
    }


def number(text):
    return float(re.sub(r"[≥\s]", "", text).replace("−", "-").replace("×10", "e"))


def on_axis(pixels, ticks):
    places, values = np.transpose(ticks)
    assert places.min() - 1e-6 <= min(pixels) and max(pixels) <= places.max() + 1e-6
    return np.exp(np.polyval(np.polyfit(places, np.log(values), 1), pixels))


def drawn(shown, name):
    pixels = shown["lines"][name]
    return on_axis(pixels[::2], shown["across"]), on_axis(pixels[1::2], shown["up"])


def assert_verdict(text, expected):
    counters = [expected[key] for key in ("counting", "unsqueezed") if key in expected]
    ratios = np.divide(counters, expected["homodyne"])
    (gain, final), best = ratios.max(axis=0), ratios.argmax(axis=0)
    names = ["with the squeezer off", "after unsqueezing"] if len(counters) > 1 else [""]
    present, future = text.split("At long times")
    assert names[best[0]] in present and names[best[1]] in future
    assert ("wins" in present) == (gain >= 1) != ("does not settle" in present)
    assert number(re.search(r"(\S+) times", present)[1]) == pytest.approx(gain, rel=5e-3, abs=0)
    if (factor := max(final, 1 / final)) < 1.005:
        assert " tie." in future
    else:
        assert ("homodyne detection wins" in future) == (final < 1)
        assert number(re.search(r"(\S+) times", future)[1]) == pytest.approx(factor, rel=5e-3)


@pytest.mark.parametrize(
    "positions",
    [ENDS, RARE_VERDICTS + np.random.default_rng(0).random((10, 5)).tolist()],
    ids=["ends", "between"],
)
def test_the_table_and_the_verdict_are_the_librarys(page, positions):
    for fractions in positions:
        page.evaluate(MOVE, dict(zip(SLIDERS, fractions, strict=True)))
        shown = page.evaluate(READ)
        expected, where = library(*shown["settings"]), str(shown["settings"])
        assert list(shown["values"]) == list(expected)
        for key, (finite, limit) in expected.items():
            cells, printed = [finite, limit, finite / limit], shown["printed"][key]
            assert_allclose(shown["values"][key], cells, rtol=TOLERANCE, err_msg=f"{key} {where}")
            assert_allclose([number(text) for text in printed], cells, rtol=5e-3)
            bound = key in ("counting", "unsqueezed")
            assert ["≥" in text for text in printed] == [bound, False, bound]
        assert_verdict(shown["verdict"], expected)


@pytest.mark.parametrize("per_time", [True, False])
def test_the_curves_read_off_the_axes_are_the_librarys(page, per_time):
    page.set_checked("#explorer-per-time", per_time)
    page.evaluate(MOVE, {"snr": 0.7, "efficiency": 0.7, "background": 0.4, "squeezing": 0.5})
    shown = page.evaluate(READ)
    labels = [number(re.sub(r"^10\^", "1×10", text).replace("^", "")) for text in shown["labels"]]
    assert labels == [value for _, value in shown["up"]]
    snr, _, *detector = shown["settings"]
    times = drawn(shown, "homodyne finite")[0]
    expected = [library(snr, time, *detector) for time in np.round(times, 2)]
    assert len(shown["lines"]) == 8
    for key, (column, kind) in product(expected[0], enumerate(("finite", "limit"))):
        values = np.array([each[key][column] for each in expected]) / (times if per_time else 1)
        assert_allclose(drawn(shown, f"{key} {kind}"), [times, values], rtol=TOLERANCE)


def test_every_slider_answers_the_keyboard_and_reset_undoes_it(page):
    start = page.evaluate(READ)
    assert start["settings"] == [0.1, 5, 1, 0, 0]
    for index, name in enumerate(SLIDERS):
        before = page.evaluate(READ)
        page.press(f"#explorer-{name}", "ArrowLeft" if name == "efficiency" else "ArrowRight")
        after = page.evaluate(READ)
        assert np.flatnonzero(np.subtract(after["settings"], before["settings"])) == [index]
        assert after["values"] != before["values"]
    page.get_by_role("button", name="Reset").click()
    assert page.evaluate(READ) == start


def test_the_dark_counts_can_be_set_to_the_tie_that_the_page_names(page):
    while page.inner_text("#explorer-background-value") not in ("0.125", "10"):
        page.press("#explorer-background", "ArrowRight")
    _, limit, _ = np.divide(*map(page.evaluate(READ)["values"].get, ("counting", "homodyne")))
    assert limit == pytest.approx(1, abs=0.01)


def test_the_longest_numbers_fit_a_small_phone(page):
    page.set_viewport_size({"width": 320, "height": 700})
    page.evaluate(MOVE, dict(zip(SLIDERS, (0, 0, 0, 1, 0.1), strict=True)))
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    assert page.locator("#explorer-panel th:visible").count() == 4
    assert page.locator("#explorer-panel table").bounding_box()["width"] <= 304


def test_the_things_to_try_turn_out_as_the_page_says():
    def at(snr=0.1, duration=5, efficiency=1, background=0, squeezing=0, long=False):
        values = library(snr, duration, efficiency, background, squeezing)
        return {key: pair[long] for key, pair in values.items()}

    def lead(of="counting", over="homodyne", **settings):
        return at(**settings)[of] / at(**settings)[over]

    assert lead(snr=0.001) / lead(snr=0.01) == pytest.approx(10, rel=0.02)
    assert at(duration=0.1)["homodyne"] < 0.2 * at(duration=0.1, long=True)["homodyne"]
    assert lead(over="quantum", duration=0.1) > 0.99 > 0.8 > lead(over="quantum", snr=100)
    assert at(efficiency=0.5)["counting"] < at()["counting"] and lead(efficiency=0.5) > lead()
    for snr in (0.1, 0.001):
        dim, bright = (lead(snr=snr, background=b, long=True) for b in (0.1, 0.16))
        assert dim > 1 > bright
    assert lead("unsqueezed", "quantum", squeezing=10) > 0.99
    ideal, lossy = (lead("unsqueezed", squeezing=10, efficiency=eta) - 1 for eta in (1, 0.9))
    assert 0 < lossy < ideal / 2
    assert lead(over="quantum", snr=0.001, squeezing=10, efficiency=0.9) > 1
    assert lead(snr=0.001, squeezing=10, efficiency=0.9, background=0.01, long=True) < 1


def test_the_pages_example_runs():
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "chapters/explorer.md").read_text(), re.S)
    exec(code, names := {"ns": ns})
    assert names["e"].squeezing == 10
