import os
import re
import shutil
import sys
import sysconfig
import time
from pathlib import Path

import jupytext
import pytest

from support import BIN, ROOT, succeed

README = (ROOT / "README.md").read_text("utf-8")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# The headless shell has no windows to draw, and takes half the time.
BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
SMALL_CHAPTER = """\
# %% [markdown]
# # A small chapter

# %% tags=["parameters"]
seed = 0

# %%
import time

import noisespec as ns
from noisespec import book

(seed,) = book.check("index", seed=seed)
if seed == 1:
    raise ValueError("an unlucky seed")
if seed == 2:
    time.sleep(3000)
figure, (panel,) = book.panels(1, 1, 1)
rows = [{"homodyne": ns.fisher.homodyne(ns.Experiment.from_snr(1, t))} for t in (1, 2)]
panel.plot(book.publish("index", rows).homodyne, label="homodyne")
book.show(figure, "small", "A caption.", "A picture.")
"""
SMALL_CONTENTS = """\
format: jb-book
root: chapters/index
parts:
  - chapters:
      - file: chapters/references
      - file: docs/rerunning
"""


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """A stale kernel, a talkative IPython, a backend without figures, and awkward paths."""
    home = tmp_path_factory.mktemp("home") / "Zoë de la Tour"
    spec = home / "jupyter" / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text('{"argv": ["/gone/python"], "display_name": "Old", "language": "python"}')
    (home / "temp é").mkdir()
    profile = home / ".ipython" / "profile_default"
    profile.mkdir(parents=True)
    (profile / "ipython_config.py").write_text("c.InteractiveShell.ast_node_interactivity = 'all'")
    return {
        "HOME": str(home),
        "IPYTHONDIR": str(profile.parent),
        "TMPDIR": str(home / "temp é"),
        "JUPYTER_DATA_DIR": str(home / "jupyter"),
        "JUPYTER_PREFER_ENV_PATH": "0",
        "MPLBACKEND": "Agg",
    }


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Fills a folder once, however many test processes ask for it."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def made(name, make):
        folder, finished = root / name, root / f"{name}.outcome"
        try:
            folder.mkdir()
        except FileExistsError:
            deadline = time.monotonic() + 3600
            while not finished.is_symlink() and time.monotonic() < deadline:
                time.sleep(0.2)
            assert finished.exists(), f"{name} could not be made; see the first failure"
        else:
            outcome = root / "nowhere"
            try:
                make(folder)
                outcome = folder
            finally:
                finished.symlink_to(outcome)
        return folder

    return made


@pytest.fixture(scope="session")
def book(once, hostile):
    """The default book, built by plain jupyter-book with warnings as errors."""

    def build(out):
        options = ["--path-output", out, "-W", "--keep-going"]
        before = set(ROOT.glob("chapters/[!._]*"))
        succeed(BIN / "jupyter-book", "build", ROOT, *options, **hostile)
        assert before == set(ROOT.glob("chapters/[!._]*")), "a chapter has written a file"

    return once("le livre é", build) / "_build" / "html"


@pytest.fixture(scope="session")
def rerun(once, hostile):
    """What noisespec rerun writes for the fisher chapter at C = 0.5, 5 and T = 1, 2."""

    def make(folder):
        (folder / "p.yaml").write_text("snrs: [0.5, 5]\nfisher.durations: 9\n")
        options = ["-f", "p.yaml", "-p", "durations", "1,2", "--out", "mes résultats {1} [a]"]
        before = {path: path.read_bytes() for path in ROOT.glob("chapters/[!._]*")}
        succeed(BIN / "noisespec", "rerun", "fisher", *options, cwd=folder, **hostile)
        assert before == {path: path.read_bytes() for path in ROOT.glob("chapters/[!._]*")}

    return once("rerun", make) / "mes résultats {1} [a]"


@pytest.fixture(scope="session")
def study(once):
    """The folder in which the README's papermill study has run, with fewer trials."""

    def make(folder):
        (code,) = re.findall(r"```python\n(import [^`]*papermill.*?)```", README, re.DOTALL)
        (folder / "chapters").symlink_to(ROOT / "chapters")
        succeed(sys.executable, "-c", code.replace("trials=2000", "trials=100"), cwd=folder)

    return once("papermill", make)


@pytest.fixture(scope="module")  # while it lives, no other event loop can run
def browser():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("CHROMIUM"), *BROWSERS]
    program = next(filter(None, map(shutil.which, filter(None, names))), None)
    if not program:
        stop = pytest.fail if os.environ.get("REQUIRE_CHROMIUM") else pytest.skip
        stop("Chromium is missing: apt-get install chromium, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, "--disable-gpu"])


@pytest.fixture(scope="session")
def copy_checkout():
    def copy(target):
        ignored = shutil.ignore_patterns(".*", "_build", "__pycache__", "dist", "noisespec-*")
        return shutil.copytree(ROOT, target, ignore=ignored)

    return copy


@pytest.fixture
def small_checkout(tmp_path):
    """The library and a book of one small chapter, which fails at seed 1 and hangs at seed 2."""
    root = tmp_path / "ma copie é"
    shutil.copytree(ROOT / "lib", root / "lib")
    shutil.copy(ROOT / "_config.yml", root)
    (root / "_toc.yml").write_text(SMALL_CONTENTS)
    (root / "chapters").mkdir()
    shutil.copy(ROOT / "chapters/references.md", root / "chapters")
    (root / "docs").mkdir()
    (root / "docs/rerunning.md").write_text("# Rerunning\n\n## The tables\n\n")
    chapter = jupytext.reads(SMALL_CHAPTER, "py:percent")
    chapter.metadata.kernelspec = {"name": "python3", "display_name": "3", "language": "python"}
    jupytext.write(chapter, root / "chapters/index.py", fmt="py:percent")
    jupytext.write(chapter, root / "chapters/index.ipynb")
    return root


@pytest.fixture(scope="session")
def installed(tmp_path_factory, copy_checkout):
    """The command of a new environment, which holds a wheel built here and what it asks for."""
    work = tmp_path_factory.mktemp("installed")
    source = copy_checkout(work / "source")
    (source / "chapters" / ".ipynb_checkpoints").mkdir()
    (source / "chapters" / ".ipynb_checkpoints" / "stray.ipynb").write_text("{}")
    succeed(sys.executable, "-m", "build", "--installer=uv", "--outdir", work / "dist", source)
    shutil.rmtree(source)
    pins = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if "==" in line]
    (work / "pins.txt").write_text("\n".join(pins))
    succeed(sys.executable, "-m", "venv", "--without-pip", work / "env é")
    install = [sys.executable, "-m", "uv", "pip", "install", "--python", work / "env é/bin/python"]
    succeed(*install, "-c", work / "pins.txt", *(work / "dist").glob("*.whl"), PYTHONPATH="")
    assert not list((work / "env é").rglob("stray.ipynb"))
    # Each package that was asked for is swapped for our own copy, whose bytecode is compiled.
    for package in work.glob("env é/lib/*/site-packages/*"):
        compiled = Path(sysconfig.get_path("purelib"), package.name)
        if compiled.is_dir() and not package.name.startswith(("noisespec", "__")):
            shutil.rmtree(package)
            package.symlink_to(compiled)
    return work / "env é/bin/noisespec"
