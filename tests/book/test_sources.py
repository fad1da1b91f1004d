import json
import re
import shlex
import shutil
import sys

import jupytext
import nbformat
import numpy as np
import papermill
import pytest
from nbformat import v4
from stored_outputs import strip

import noisespec as ns
from noisespec import book
from noisespec._cli.main import main
from noisespec.book import _build, _running
from noisespec.book._chapters import chapters
from noisespec.book._pairs import edited_half
from noisespec.book._markup import literal
from noisespec.book._notebook import paragraph
from noisespec.book._parameters import PARAMETERS
from support import BIN, ROOT, paper, run, succeed

KERNEL = {"name": "python3", "display_name": "Python 3"}


def test_every_script_is_a_chapter():
    assert {path.stem for path in ROOT.glob("chapters/*.py")} == set(chapters())
    assert {name for taken in chapters().values() for name in taken} == set(PARAMETERS)


@pytest.mark.parametrize("chapter", chapters())
def test_the_stored_notebook(chapter):
    path = ROOT / "chapters" / f"{chapter}.ipynb"
    assert not edited_half(path.with_suffix(".py")), "run make refresh"
    # Or Jupytext refuses to open the pair whenever the notebook is the newer file.
    as_script = jupytext.writes(jupytext.read(path), "py:percent")
    assert as_script == path.with_suffix(".py").read_text("utf-8")
    cells = [c for c in json.loads(path.read_text("utf-8"))["cells"] if c["cell_type"] == "code"]
    assert all(cell["execution_count"] for cell in cells), "nbval skips cells that never ran"
    outputs = json.dumps([cell["outputs"] for cell in cells])
    assert "image/png" not in outputs and "<svg" not in outputs
    assert not re.search("disagree|more than chance|stderr", outputs)
    described = papermill.inspect_notebook(path)  # as by --help-notebook
    assert set(described) == set(chapters()[chapter])
    assert not [each for each in described.values() if "fmt:" in each["help"]]


@pytest.mark.slow
def test_a_pair_out_of_sync_stops_the_build(small_checkout, monkeypatch, capsys):
    source = small_checkout
    with (source / "chapters/index.py").open("a") as script:
        script.write("# More.\n")
    result = run(BIN / "jupyter-book", "build", source)
    (message,) = result.stderr.splitlines()
    assert result.returncode and "index.py" in message and "make refresh" in message
    assert "Traceback" not in result.stdout
    monkeypatch.chdir(source)
    monkeypatch.setattr(_build, "notebook_path", lambda name: source / f"chapters/{name}.ipynb")
    for command in (["build"], ["rerun", "index"]):
        assert (main(command), capsys.readouterr().err) == (2, f"{message}\n")


def scale_the_homodyne_information(source, factor):
    with (source / "lib/noisespec/fisher.py").open("a") as module:
        module.write(f"homodyne = lambda *a, old=homodyne, **k: {factor} * old(*a, **k)\n")


@pytest.mark.slow
def test_a_change_in_the_library_reaches_the_figure(small_checkout):
    source = small_checkout
    (source / "chapters/.replaced").mkdir()
    (source / "chapters/.replaced/index.ipynb").write_text("a backup, which no build may read")
    options = {"cwd": source, "PYTHONPATH": str(source / "lib"), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [BIN / "jupyter-book", "build", "."]

    def figure():
        succeed(*command, **options)
        return [next(source.glob(f"_build/html/**/small.{k}")).read_bytes() for k in ("png", "csv")]

    before = figure()
    scale_the_homodyne_information(source, 1.005)
    assert all(old != new for old, new in zip(before, figure(), strict=True))
    scale_the_homodyne_information(source, "undefined_name")
    failed = run(*command, **options)
    assert failed.returncode and "the index chapter failed: name 'undefined_name'" in failed.stderr


SMALL_CHAPTER = """
import noisespec as ns
from noisespec import book
runs = ns.sweep([ns.Experiment.from_snr(1, t) for t in (10, 100)], "counting", 10_000, seed={seed})
figure, (panel,) = book.panels(1, 1, 1)
panel.plot([run.mse for run in runs])
panel.plot([{factor}, 2 * {factor}])
book.show(figure, "small", "A caption.", "A picture.")
book.say(f"About {{0.125 * {factor}:.2f}}.")
"""


@pytest.mark.slow
def test_plain_nbval_passes_rounding_and_fails_a_moved_curve_a_seed_or_a_dead_kernel(tmp_path):
    stored = v4.new_code_cell(SMALL_CHAPTER.format(seed=0, factor=1 - 1e-9))
    notebook = v4.new_notebook(cells=[stored], metadata={"kernelspec": KERNEL})
    _running.run({"small": notebook}, tmp_path)
    for output in stored.outputs:
        strip(output)
    notebook.cells = [
        v4.new_code_cell(
            SMALL_CHAPTER.format(seed=seed, factor=factor),
            outputs=stored.outputs,
            execution_count=1,
        )
        for seed, factor in ((0, 1 + 1e-9), (0, 1.01), (1, 1))
    ]
    notebook.cells.append(v4.new_code_cell("import os; os._exit(1)", execution_count=1))
    nbformat.write(notebook, tmp_path / "small.ipynb")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "scripts").symlink_to(ROOT / "scripts")
    report = run(BIN / "pytest", "--nbval", "-v", "small.ipynb", cwd=tmp_path).stdout
    assert re.findall(r"Cell \d (PASSED|FAILED)", report) == ["PASSED"] + 3 * ["FAILED"]
    failures = report.partition("short test summary")[0]  # which repeats them where CI is set
    assert re.findall(r"Curve (a\d)", failures) == ["a1", "a0"]
    assert "The kernel has died" in failures


@pytest.mark.slow
def test_plain_nbval_passes_a_chapter_whatever_the_users_profile(hostile):
    command = [BIN / "pytest", "--nbval", "chapters/errata.ipynb"]
    assert " passed" in succeed(*command, cwd=ROOT, IPYTHONDIR=hostile["IPYTHONDIR"]).stdout


def test_prose_helpers():
    shown = [book.number(x) for x in (0, 0.012345, -1234.5, 98765, 1e-7, 2.5e8)]
    assert shown == ["0", "0.0123", "−1230", "98,800", "$10^{-7}$", r"$2.5\times10^{8}$"]
    assert book.measured(6.344, 0.21) == "6.3 ± 0.2" and book.measured(-1e-5, 0.01) == "0.00 ± 0.01"
    assert "disagree" in book.agreement(1.1, 1, 1e-3) and "disagree" in book.agreement(
        float("nan"), 1, 1
    )
    assert paragraph("$C$ = 0.5,\n $T$ = $10^{7}$.") == "$C = 0.5$, $T = 10^{7}$."
    assert literal("a``b\n<i>") == "``` a``b <i> ```"


def blocks(language, page="README.md"):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.slow
def test_the_readmes_python_prints_what_it_says():
    (code,) = blocks("python")
    printed = succeed(sys.executable, "-c", code).stdout.splitlines()
    promised = re.findall(r"^print.*# ([\d.]+)", code, re.MULTILINE)
    assert len(printed) == len(promised) > 0
    for value, text in zip(printed, promised, strict=True):
        assert f"{float(value):.{len(text.partition('.')[2])}f}" == text


def test_the_readmes_headline_is_the_books():
    claim = re.search(r"\*\*(\d+ times)\*\*", (ROOT / "README.md").read_text("utf-8"))[1]
    assert f"**{claim}**" in (ROOT / "chapters/index.ipynb").read_text("utf-8")


@pytest.mark.slow
def test_the_readmes_commands(tmp_path, milled):
    np.savetxt(tmp_path / "record.csv", ns.simulate(paper(30, 50), "homodyne"))
    lines = [line for block in blocks("sh") for line in block.splitlines()]
    # The tests of the built and the installed book run the rest.
    commands = [
        shlex.split(line, comments=True) for line in lines if re.match("noisespec (plan|fit)", line)
    ]
    assert {words[1] for words in commands} == {"plan", "fit"}
    for program, *arguments in commands:
        succeed(BIN / program, *arguments, cwd=tmp_path)
    assert "snrs = [0.5, 5]" in milled.read_text("utf-8")
