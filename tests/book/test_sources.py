import json
import re
import shlex
import sys

import jupytext
import numpy as np
import papermill
import pytest
from chapter_records import default_lines, with_columns

import noisespec as ns
from noisespec import book
from noisespec._cli.main import main
from noisespec.book import _build
from noisespec.book._chapters import chapters
from noisespec.book._markup import literal
from noisespec.book._notebook import paragraph
from noisespec.book._pairs import edited_half
from noisespec.book._parameters import PARAMETERS
from support import BIN, ROOT, paper, run, succeed


def test_the_records_that_refresh_keeps_are_up_to_date():
    scripts = {name: jupytext.read(ROOT / "chapters" / f"{name}.py") for name in chapters()}
    recorded = json.loads((ROOT / "chapters/defaults.json").read_text("utf-8"))["chapters"]
    assert recorded == {name: default_lines(name, script) for name, script in scripts.items()}
    page = (ROOT / "docs/rerunning.md").read_text("utf-8")
    assert page == with_columns(page, scripts), "run make refresh"
    assert set(PARAMETERS) <= {name for taken in chapters().values() for name in taken}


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


def test_prose_helpers():
    shown = [book.number(x) for x in (0, 0.012345, -1234.5, 98765, 1e-7, 2.5e8)]
    assert shown == ["0", "0.0123", "−1230", "98,800", "$10^{-7}$", r"$2.5\times10^{8}$"]
    assert book.measured(6.344, 0.21) == "6.3 ± 0.2" and book.measured(-1e-5, 0.01) == "0.00 ± 0.01"
    assert book.measured(0.99999999999871, 3e-14) == "1.00000"
    assert book.measured(3.14e-9, 2e-11) == r"(3.14 ± 0.02)$\times10^{-9}$"
    assert book.number(0.125 + 1e-16, 2) == book.number(0.125 - 1e-16, 2)
    assert (book.span([3, 1.234, 2]), book.span([1.001, 1.002], 2)) == ("1.23 to 3.00", "1.0")
    assert "disagree" in book.agreement(1.1, 1, 1e-3) and "disagree" in book.agreement(
        float("nan"), 1, 1
    )
    assert paragraph("$C$ = 0.5,\n $T$ = $10^{7}$.") == "$C = 0.5$, $T = 10^{7}$."
    assert literal("a``b\n<i>") == "``` a``b <i> ```"


def test_too_few_photons_counts_every_photon_that_is_registered():
    e = paper(0.01, 8, efficiency=0.5).replace(counter_efficiency=0.5)  # 1 in 400 records
    assert [book.too_few_photons(e, trials) for trials in (3500, 3700)] == [True, False]
    assert not book.too_few_photons(e.replace(background=0.01), 10)


def blocks(language, page="README.md"):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.slow
def test_the_readmes_python_prints_what_it_says():
    _, code = blocks("python")
    printed = succeed(sys.executable, "-c", code).stdout.splitlines()
    promised = re.findall(r"^print.*# ([\d.]+)", code, re.MULTILINE)
    assert len(printed) == len(promised) > 0
    for value, text in zip(printed, promised, strict=True):
        assert f"{float(value):.{len(text.partition('.')[2])}f}" == text


def test_the_readmes_headline_is_the_books():
    claim = re.search(r"\*\*(\d+ times)\*\*", (ROOT / "README.md").read_text("utf-8"))[1]
    assert f"**{claim}**" in (ROOT / "chapters/index.ipynb").read_text("utf-8")


@pytest.mark.slow
def test_the_readmes_commands(tmp_path):
    np.savetxt(tmp_path / "record.csv", ns.simulate(paper(30, 50), "homodyne"))
    lines = [line for block in blocks("sh") for line in block.splitlines()]
    # The tests of the built and the installed book run the rest.
    commands = [
        shlex.split(line, comments=True) for line in lines if re.match("noisespec (plan|fit)", line)
    ]
    assert {words[1] for words in commands} == {"plan", "fit"}
    for program, *arguments in commands:
        succeed(BIN / program, *arguments, cwd=tmp_path)
