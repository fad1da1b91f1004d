"""The built book in a real browser, from file://."""

import re
import shutil
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from noisespec.book._chapters import chapters
from released import probes
from support import ROOT

pytestmark = pytest.mark.slow

PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
DESKTOP, PHONE = 1280, 375
LAPTOP = {"width": 1366, "height": 650}  # what a browser leaves of a small screen
RAW = r".{0,30}(?:\$|\\[a-zA-Z(\[]|\{(?:glue|eq|cite)|\*\*|:::|\]\(#).{0,30}"

VISIBLE_TEXT = """() => {
  const article = document.querySelector("article").cloneNode(true);
  const literal = "pre, code, script, dt.sig, mjx-container";
  article.querySelectorAll(literal).forEach((node) => node.remove());
  return article.textContent;
}"""

PUNCTUATION_DROPS = """nodes => nodes.filter(n => /^[.,]/.test(n.nextSibling?.data)).map(n => {
  const mark = new Range();
  mark.setStart(n.nextSibling, 0);
  mark.setEnd(n.nextSibling, 1);
  return mark.getBoundingClientRect().top - n.getBoundingClientRect().top;
})"""


@pytest.fixture(scope="module")
def tab(browser):
    """One page for all visits, since a new one costs more than a visit; and its list of faults."""
    page, problems = browser.new_page(), []

    def refuse(route):
        problems.append(f"request for {route.request.url}")
        route.abort()

    page.route(re.compile("^(?!file:|data:)"), refuse)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("requestfailed", lambda request: problems.append(f"failed: {request.url}"))
    return page, problems


@pytest.fixture
def visit(tab, book):
    """Opens a page, and afterwards fails the test on any error or outside request."""
    page, problems = tab
    problems.clear()

    def open_page(name, width=DESKTOP, query="", color_scheme="light"):
        page.set_viewport_size({"width": width, "height": 900})
        page.emulate_media(media="screen", color_scheme=color_scheme)
        page.goto((book / f"{name}.html").as_uri() + query)
        page.evaluate(
            "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
        )
        return page

    yield open_page
    assert not problems


def each(page, selector, expression):
    return page.eval_on_selector_all(selector, f"nodes => nodes.map(n => {expression})")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_renders_and_its_links_lead_somewhere(visit, name):
    page = visit(name)
    assert not re.findall(RAW, page.evaluate(VISIBLE_TEXT))
    assert not each(page, "mjx-merror, mjx-mtext[style*=red], .stderr", "n.textContent")
    assert all(each(page, "img", "n.naturalWidth > 0 && n.alt.length > 20"))
    assert "finite time" in page.title()
    check_links(page, name)
    each(page, "details", "n.open = true")
    assert max(each(page, "div.math mjx-container", "n.scrollWidth - n.clientWidth"), default=0) < 3
    for width in (DESKTOP, PHONE):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_function(f"document.documentElement.scrollWidth <= {width}", timeout=5000)
        # The theme hides what overflows, so look for that too.
        page.wait_for_function(
            f"document.querySelector('article').scrollWidth <= {width}", timeout=5000
        )


def check_links(page, name):
    for link in map(urlsplit, set(each(page, "a[href]", "n.href"))):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            assert target.is_file(), link
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(
                "utf-8"
            ), link
    for links in each(
        page, "figure", "[...n.querySelectorAll('figcaption a.download')].map(a => a.href)"
    ):
        numbers, vector = (Path(unquote(urlsplit(link).path)).read_text("utf-8") for link in links)
        assert numbers.count("\n") > 5 and "<svg" in vector
    if (ROOT / f"{name}.ipynb").exists():
        assert page.locator("a[href*='_sources'][href$='.ipynb']").count() == 1


def test_a_rerun_is_one_page_that_needs_nothing_else(browser, rerun, tmp_path):
    shutil.copy(rerun / "fisher.html", tmp_path)
    page, asked = browser.new_page(viewport={"width": PHONE, "height": 900}), []
    page.route("**/*", lambda route: (asked.append(route.request.url), route.fallback()))
    page.route(re.compile("^(?!file:|data:)"), lambda r: (asked.append(r.request.url), r.abort()))
    page.on("pageerror", lambda error: asked.append(str(error)))
    page.goto((tmp_path / "fisher.html").as_uri())
    page.evaluate("async () => { await MathJax.startup.promise }")
    assert asked == [page.url]
    assert not re.findall(RAW, page.evaluate(VISIBLE_TEXT))
    assert page.locator("mjx-container").count() > 20 and not page.locator("merror").count()
    assert set(each(page, "img", "n.naturalWidth > 1000")) == {True}
    assert all(each(page, "a[href^='#']", "!!document.getElementById(n.hash.slice(1))"))
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    numbers = each(page, "div.math .number", "n.getBoundingClientRect().right")
    formulas = each(page, "div.math svg", "n.getBoundingClientRect().right")
    assert numbers and max(numbers + formulas) <= PHONE
    command = page.text_content(".parameters pre")
    assert command == "noisespec rerun fisher -p snrs 0.5,5 -p durations 1,2\n"
    with page.expect_download() as download:
        page.get_by_text("Numbers (CSV)").first.click()
    assert download.value.path().read_bytes() == (rerun / "fisher.csv").read_bytes()


@pytest.mark.parametrize("chapter", chapters())
def test_the_book_numbers_equations_as_the_notebook_does(book, chapter):
    page = (book / "chapters" / f"{chapter}.html").read_text("utf-8")
    script = (ROOT / "chapters" / f"{chapter}.py").read_text("utf-8")
    numbered = re.findall(r'id="equation-([\w-]+)">\s*<span class="eqno">\((.*?)\)', page)
    own = script.partition("## Notes")[0]
    assert numbered == re.findall(r'id="eq-([\w-]+)"[^$]*\$\$[^$]*\\tag\{(.*?)\}', own)
    referred = re.findall(r'internal" href="[\w.]*#equation-([\w-]+)">([^<]*)', page)
    written = re.findall(r"\[([^][]*)\]\(#eq-([\w-]+)\)", script)
    assert set(referred) <= {(label, text) for text, label in written}
    assert bool(referred) == bool(written)
    assert page.count('<details class="parameters">') == 1 and f"noisespec rerun {chapter}" in page
    assert not re.search("fmt: skip|tag_parameters|<details[^>]*>.*scheduler = None", page)


@pytest.mark.parametrize("release", ["70e2033", "3087ab6"])
def test_released_anchors_still_lead_somewhere(book, release):
    gone = {
        name: set(old) - set(probes.anchors(book / f"{name}.html"))
        for name, old in probes.stored("anchors", release).items()
    }
    assert not {name: anchors for name, anchors in gone.items() if anchors}


def test_only_the_papers_two_figures_have_numbers(book):
    pages = {name: (book / f"{name}.html").read_text("utf-8") for name in PAGES}
    numbered = {
        (name, number)
        for name, page in pages.items()
        for number in re.findall(r"<figcaption>(?:\s|<[^>]*>)*Fig\S*\s(\d+)", page)
    }
    assert numbered == {("chapters/fisher", "1"), ("chapters/maximum_likelihood", "2")}


def test_a_book_without_a_repository_invents_none(book):
    page = (book / "chapters/fisher.html").read_text("utf-8")
    assert not re.findall("github.com|mybinder", page)


def test_on_a_phone_a_figure_opens_larger_and_a_cut_table_says_so(visit):
    page = visit("chapters/fisher", PHONE)
    figure = page.locator("figure img").first
    figure.click()
    enlarged = page.locator("dialog.enlarged img")
    page.get_by_role("button", name="Zoom in").click()
    assert enlarged.bounding_box()["width"] > 2 * figure.bounding_box()["width"]
    page.get_by_role("button", name="Close").click()
    expect(enlarged).to_have_count(0)
    box = page.locator(".pst-scrollable-table-container").first
    for width, sign in ((2 * PHONE, "Scroll sideways"), (PHONE // 2, "none")):
        box.locator("table").evaluate(f"n => n.style = 'table-layout: fixed; width: {width}px'")
        box.evaluate("n => n.querySelectorAll('th, td').forEach(cell => cell.textContent = '')")
        page.wait_for_function(
            f"n => getComputedStyle(n, '::before').content.includes('{sign}')",
            arg=box.element_handle(),
        )


def test_on_a_phone_a_cut_plan_says_so(visit):
    page = visit("chapters/planning", PHONE)
    expect(page.locator("pre.scrolls", has_text="time to detect")).to_have_count(1)


def test_a_printed_page_keeps_its_solutions_and_drops_the_stubs(visit):
    page = visit("chapters/rescaling")
    page.emulate_media(media="print")
    page.evaluate("window.dispatchEvent(new Event('beforeprint'))")
    folds = page.locator("article details:not([class]) > :nth-child(2)")
    assert folds.count() and all(fold.is_visible() for fold in folds.all())
    stubs = page.locator("article details.hide")
    assert stubs.count() and not any(stub.is_visible() for stub in stubs.all())
    page.evaluate("window.dispatchEvent(new Event('afterprint'))")
    assert not page.locator("article details:not([class])[open]").count()


def test_punctuation_stays_on_the_line_of_its_formula(visit):
    page = visit("chapters/claims")
    for width in range(PHONE, DESKTOP, 70):
        page.set_viewport_size({"width": width, "height": 900})
        drops = page.eval_on_selector_all("span.math", PUNCTUATION_DROPS)
        assert len(drops) > 10 and max(drops) < 10, width


def test_the_reference_names_no_private_module_or_false_type_and_links_to_the_source(visit):
    page = visit("docs/api")
    text = page.inner_text("article.bd-article")
    assert "dict[str, Interval]" in text and "noisespec._" not in text
    # Napoleon takes what stands before a colon, in an attribute's first line, for its type.
    assert "Type:" not in each(page, ".field-list dt", "n.textContent")
    assert all(each(page, "dl.py.function > dt", "!!n.querySelector('.viewcode-link')"))


def test_the_question_and_the_answer_fit_one_screen(visit):
    page = visit("chapters/index")
    page.set_viewport_size(LAPTOP)
    expect(page.locator("p", has_text="Counting still wins")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("name", ["fisher.png", "maximum_likelihood.png"])
def test_the_readmes_figures_are_the_books(book, name):
    stored, drawn = (imread(folder / name) for folder in (ROOT / "docs", book / "_images"))
    assert stored.shape == drawn.shape and abs(stored - drawn).mean() < 1e-3, "run: make headline"


def test_the_contents_box_is_whole_as_soon_as_the_window_grows(visit):
    page = visit("chapters/index")
    page.set_viewport_size({"width": DESKTOP, "height": 60})
    page.wait_for_timeout(500)
    page.set_viewport_size({"width": DESKTOP, "height": 900})
    assert each(page, "div.bd-toc", "n.scrollHeight - n.clientHeight") == [0]


def test_search_finds_stein(visit):
    page = visit("search", query="?q=Stein")
    expect(page.locator("#search-results a", has_text="Theory").first).to_be_visible(timeout=30_000)


@pytest.mark.parametrize(
    ("query", "chapter", "anchor"),
    [
        ("(2.19)", "theory", "equation-stein"),
        ("Eq. 2.19", "theory", "equation-stein"),
        ("2.33", "theory", "equation-bose-einstein"),
        ("squeezing 6", "squeezing", "equation-dark-tie"),
        ("Fig. 2", "maximum_likelihood", "fig-maximum-likelihood"),
    ],
)
def test_a_number_leads_first_to_its_equation_or_figure(visit, query, chapter, anchor):
    first = visit("search", query=f"?q={quote(query)}").locator("#search-results li a").first
    expect(first).to_have_attribute("href", f"chapters/{chapter}.html#{anchor}")


def test_a_typed_number_brings_its_equation_onto_the_screen(visit):
    page = visit("search")
    page.locator("form input[name=q]:visible").first.fill("2.19")
    page.keyboard.press("Enter")
    page.locator("#search-results li a").first.click()
    page.wait_for_url("**/theory.html*")
    page.evaluate("async () => { await MathJax.startup.promise }")
    expect(page.locator("#equation-stein")).to_be_in_viewport(ratio=0.99)


def test_a_number_inside_a_range_is_found_through_the_notation(visit):
    page = visit("search", query="?q=A10")
    expect(page.locator("#search-results li a").first).to_contain_text("Eq. (")
    page.locator("#search-results a", has_text="The row for").click()
    expect(page.locator("tr:target")).to_be_in_viewport()


def test_search_does_not_mind_accents(visit):
    found = []
    for query in ("Cramer-Rao", "Cramér–Rao"):
        page = visit("search", query=f"?q={query}")
        expect(page.locator("#search-results")).to_contain_text("Search finished")
        found.append(each(page, "#search-results li a", "n.pathname"))
    assert len(found[0]) > 3 and set(found[0]) == set(found[1])


def test_an_enlarged_figure_fits_the_window_and_lets_the_keyboard_go(visit):
    page = visit("chapters/maximum_likelihood")
    page.set_viewport_size(LAPTOP)
    link = page.locator("figure a.image-reference").first
    for closing_key in ("Escape", "Enter"):  # the close button has the focus
        link.press("Enter")
        expect(page.locator("dialog.enlarged img")).to_be_in_viewport(ratio=0.99)
        page.keyboard.press(closing_key)
        expect(page.locator("dialog.enlarged")).to_have_count(0)
        expect(link).to_be_focused()


def test_every_kind_of_link_to_a_file_saves_that_file(visit):
    page = visit("chapters/fisher")
    numbers, vector = page.locator("figure").first.locator("a.download").all()
    table = page.locator("a.download[href$='fisher-table.csv']")
    notebook = page.locator("a[href*='_sources'][href$='.ipynb']")
    for link in (numbers, vector, table, notebook):
        if not link.is_visible():
            page.locator(".dropdown-download-buttons button").first.click()
        with page.expect_download() as download:
            link.click(position={"x": 4, "y": 8})  # on the icon
        file = Path(unquote(urlsplit(link.evaluate("n => n.href")).path))
        assert download.value.suggested_filename == file.name
        assert download.value.path().read_bytes() == file.read_bytes()


def test_the_tab_key_passes_over_formulas(visit):
    page = visit("chapters/rescaling")
    page.locator("article a").first.focus()
    for _ in range(15):
        page.keyboard.press("Tab")
        assert page.evaluate("document.activeElement.tagName") != "MJX-CONTAINER"


def test_on_a_phone_the_contents_close_over_the_chosen_section(visit):
    page = visit("chapters/fisher", PHONE)
    page.locator("button.secondary-toggle:visible").click()
    page.locator("dialog[open] a", has_text="Exercises").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("h2", has_text="Exercises").first).to_be_in_viewport()


@pytest.mark.parametrize("window", [LAPTOP, {"width": PHONE, "height": 667}])
def test_the_explorers_verdict_and_legend_are_on_the_screen_with_its_sliders(visit, window):
    page = visit("chapters/explorer")
    page.set_viewport_size(window)
    page.locator("#explorer-panel").evaluate("n => n.scrollIntoView({behavior: 'instant'})")
    page.press("#explorer-squeezing", "End")  # which adds a curve, and lengthens the verdict
    for part in ("controls", "verdict", "plot", "rows"):
        expect(page.locator(f"#explorer-{part}")).to_be_in_viewport(ratio=0.99)


def test_the_phone_menu_opens(visit):
    page = visit("chapters/index", PHONE)
    page.locator("button.primary-toggle:visible").click()
    expect(page.locator(".bd-links a:visible", has_text="Fisher information")).to_be_in_viewport()


def test_in_dark_mode_figures_keep_a_white_ground_and_a_page_prints_dark_on_white(visit):
    page = visit("chapters/rescaling", color_scheme="dark")
    page.evaluate(
        """addEventListener("beforeprint", () => {
          window.ink = getComputedStyle(document.querySelector("article p")).color;
        })"""
    )
    page.pdf(page_ranges="1")
    assert max(map(int, re.findall(r"\d+", page.evaluate("ink")))) < 80
    assert page.get_attribute("html", "data-theme") == "dark"
    styles = each(
        page, "figure img", "[getComputedStyle(n).filter, getComputedStyle(n).backgroundColor]"
    )
    assert set(map(tuple, styles)) == {("none", "rgb(255, 255, 255)")}
