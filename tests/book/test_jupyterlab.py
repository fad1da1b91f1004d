"""Every kind of notebook that a reader gets, in a real JupyterLab on the loopback address."""

import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from noisespec.book._chapters import chapters
from noisespec.book._pairs import edited_half
from support import BIN

pytestmark = pytest.mark.slow

PATIENCE = 120_000  # milliseconds
OFFLINE = ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
OFFLINE += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
LONE = {"papermill": "papermill/out.ipynb", "rerun": "rerun/fisher.ipynb"}
# One converter makes all the downloads, and these use every kind of markup and output between them.
# With SCREENSHOTS, which is for looking at them all, every chapter is opened.
DOWNLOADS = chapters() if os.environ.get("SCREENSHOTS") else ("index", "theory", "planning")
LONE |= {f"download-{name}": f"download {name}/{name}.ipynb" for name in DOWNLOADS}
NOTEBOOKS = LONE | {"stored": "checkout/chapters/eigenmodes.ipynb"}

OPEN = """async (path) => {
  await Promise.all([...jupyterapp.shell.widgets("main")].map((each) => each.dispose()));
  const kernelPreference = {shouldStart: false, canStart: false};
  const opened = jupyterapp.commands.execute("docmanager:open", {path, kernelPreference});
  // A file that the server refuses leaves a dialog open, and would never be ready.
  const refused = new Promise((_, fail) => setTimeout(fail, 120000, `${path} did not open`));
  await Promise.race([opened.then((panel) => panel.context.ready), refused]);
}"""
PROSE = """() => [...document.querySelectorAll(".jp-Notebook .jp-RenderedMarkdown")].map((node) => {
  const copy = node.cloneNode(true);
  copy.querySelectorAll("pre, code, mjx-container").forEach((each) => each.remove());
  return copy.textContent;
}).join("\\n")"""
RAW = r".{0,30}(?:\$|\\[a-zA-Z(\[]|\{(?:eq|cite)|\*\*|:::|\]\(#|</?[a-z]+[ >]).{0,30}"


@pytest.fixture(scope="module")
def home(tmp_path_factory, book, rerun, study, copy_checkout):
    """Each lone notebook is in a folder of its own."""
    home = tmp_path_factory.mktemp("lab") / "mes carnets é"
    copy_checkout(home / "checkout")
    for path in LONE.values():
        (home / path).parent.mkdir()
    for name in DOWNLOADS:
        shutil.copy(book / "_sources" / "chapters" / f"{name}.ipynb", home / f"download {name}")
    shutil.copy(rerun / "fisher.ipynb", home / "rerun")
    shutil.copy(study / "run-0.ipynb", home / "papermill/out.ipynb")
    return home


@pytest.fixture(scope="module")
def lab(home, browser):
    private = home.parent / "jupyter"
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    command = [BIN / "jupyter-lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    with subprocess.Popen(
        [*command, *OFFLINE, "--expose-app-in-browser", home],
        env=os.environ | dict.fromkeys(folders, str(private)),
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            while not list(private.glob("jpserver-*-open.html")):  # written last
                assert server.poll() is None
                time.sleep(0.2)
            address = json.loads(next(private.glob("jpserver-*.json")).read_text())
            page = browser.new_page(viewport={"width": 1300, "height": 1000})
            page.set_default_timeout(PATIENCE)
            page.route(lambda url: not url.startswith(address["url"]), lambda route: route.abort())
            page.goto(f"{address['url']}lab?token={address['token']}")
            page.wait_for_function("window.jupyterapp")
            page.evaluate("async () => { await jupyterapp.restored }")
            yield page
            page.close()
        finally:
            server.terminate()


def visit(lab, home, path):
    """Opens a notebook, waits until all of it is typeset, and returns its cells."""
    cells = json.loads((home / path).read_text("utf-8"))["cells"]
    lab.evaluate(OPEN, path)
    expect(lab.locator(".jp-Notebook .jp-Cell")).to_have_count(len(cells), timeout=PATIENCE)
    expect(lab.locator(".jp-Notebook h2", has_text="Notes").last).to_be_attached(timeout=PATIENCE)
    deadline = time.monotonic() + 30
    while (raw := re.findall(RAW, lab.evaluate(PROSE))) and time.monotonic() < deadline:
        time.sleep(0.2)
    assert not raw
    return cells


def each(lab, selector, expression):
    return lab.eval_on_selector_all(
        f".jp-Notebook {selector}", f"all => all.map(n => {expression})"
    )


@pytest.mark.parametrize("kind", NOTEBOOKS)
def test_a_notebook_reads_cleanly(lab, home, kind):
    cells = visit(lab, home, NOTEBOOKS[kind])
    if folder := os.environ.get("SCREENSHOTS"):
        lab.screenshot(path=Path(folder, f"{kind}.png"))
    source = "\n".join("".join(cell["source"]) for cell in cells)
    assert not each(lab, "mjx-merror", "n.textContent")
    assert lab.locator(".jp-Notebook mjx-labels").count() == source.count("\\tag{")
    fold_outs = source.count("<details>") + source.count("fold=") + 1  # and the parameters'
    assert each(lab, "details", "n.open") == [False] * fold_outs
    assert "pip install" in "".join(each(lab, ".jp-MarkdownCell code", "n.textContent"))

    code = [cell for cell in cells if cell["cell_type"] == "code"]
    folded = each(lab, ".jp-CodeCell", "!!n.querySelector('.jp-InputPlaceholder')")
    for cell, hidden in zip(code, folded, strict=True):
        assert hidden or not re.search(r"\bsay\(|book\.(show|table)\(", "".join(cell["source"]))
        assert not (hidden and "book.publish(" in "".join(cell["source"]))
    assert not folded[0], "the parameters are there to be edited"

    places = {f"#{name}" for name in each(lab, "[data-jupyter-id]", "n.dataset.jupyterId")}
    targets = each(lab, "a[href]:not(.jp-InternalAnchorLink)", "n.getAttribute('href')")
    if kind in LONE:
        assert {target for target in targets if not target.startswith("https://")} <= places
        drawn = each(lab, ".jp-RenderedImage img", "n.naturalWidth > 1000")
        assert all(drawn) and len(drawn) >= ("book.show(" in source)
        assert "Run the notebook to draw" not in lab.inner_text(".jp-Notebook")


def test_links_and_fold_outs_answer_a_click(lab, home):
    visit(lab, home, "checkout/chapters/rescaling.ipynb")
    solution = lab.locator(".jp-Notebook details", has_text="Solution").first
    solution.locator("summary").click()
    expect(solution.locator("p").first).to_be_visible()
    lab.locator(".jp-Notebook a[href='#eq-rescaling']").click()
    expect(lab.locator(".jp-Notebook mjx-labels").first).to_be_in_viewport(timeout=PATIENCE)
    lab.locator(".jp-Notebook a[href='#chapters/fisher']").click()
    onward = lab.locator(".jp-Notebook li:has([data-jupyter-id='chapters/fisher']) a[href]")
    expect(onward).to_be_in_viewport(timeout=PATIENCE)
    onward.click()
    expect(lab.locator(".lm-TabBar-tab", has_text="fisher.ipynb")).to_be_visible(timeout=PATIENCE)


def test_saving_a_chapter_updates_its_script(lab, home):
    script = home / "checkout/chapters/errata.py"
    before = script.read_text("utf-8")
    later = script.stat().st_mtime + 60  # as after make refresh, or a checkout
    os.utime(script.with_suffix(".ipynb"), (later, later))
    visit(lab, home, "checkout/chapters/errata.ipynb")
    lab.evaluate(
        """async () => {
          const panel = jupyterapp.shell.currentWidget, cell = panel.model.cells.get(0).sharedModel;
          cell.setSource(cell.getSource().replace("\\n", " (mine)\\n"));
          await panel.context.save();
        }"""
    )
    after = script.read_text("utf-8")
    assert after != before and after.replace(" (mine)", "") == before and not edited_half(script)
