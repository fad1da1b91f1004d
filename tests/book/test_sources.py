import json
import re
import shlex
import shutil
import sys

import numpy as np
import papermill
import pytest

import noisespec as ns
from noisespec import book
from noisespec.book._chapters import chapters, edited_half
from noisespec.book._markup import literal
from noisespec.book._notebook import paragraph
from noisespec.book._parameters import PARAMETERS, validate
from noisespec.book._settings import settings
from support import BIN, ROOT, paper, run, succeed

OPENING_PAGE_ONLY = """
format: jb-book
root: chapters/index
parts:
  - chapters:
      - file: chapters/references
"""


def test_every_script_is_a_chapter():
    assert {path.stem for path in ROOT.glob("chapters/*.py")} == set(chapters())
    assert {name for taken in chapters().values() for name in taken} == set(PARAMETERS)


@pytest.mark.parametrize("chapter", chapters())
def test_the_stored_notebook(chapter):
    path = ROOT / "chapters" / f"{chapter}.ipynb"
    assert not edited_half(path.with_suffix(".py")), "run make refresh"
    cells = [c for c in json.loads(path.read_text("utf-8"))["cells"] if c["cell_type"] == "code"]
    assert all(cell["execution_count"] for cell in cells), "nbval skips cells that never ran"
    outputs = json.dumps([cell["outputs"] for cell in cells])
    assert "image/png" not in outputs and "<svg" not in outputs
    assert not re.search("disagree|more than chance|stderr", outputs)
    assert set(papermill.inspect_notebook(path)) == set(chapters()[chapter])


@pytest.mark.slow
def test_a_pair_out_of_sync_stops_the_build(tmp_path, copy_checkout):
    source = copy_checkout(tmp_path / "copy")
    with (source / "chapters/fisher.py").open("a") as script:
        script.write("# More.\n")
    result = run(BIN / "jupyter-book", "build", source)
    (message,) = result.stderr.splitlines()
    assert result.returncode and "fisher.py" in message and "make refresh" in message
    assert "Traceback" not in result.stdout
    for command in (["build"], ["rerun", "fisher"]):
        refused = run(BIN / "noisespec", *command, cwd=source, PYTHONPATH=str(source / "lib"))
        assert (refused.returncode, refused.stderr) == (2, f"{message}\n")


def scale_the_homodyne_information(source, factor):
    with (source / "lib/noisespec/fisher.py").open("a") as module:
        module.write(f"homodyne = lambda *a, old=homodyne, **k: {factor} * old(*a, **k)\n")


@pytest.mark.slow
def test_a_change_in_the_library_reaches_the_figure_and_nbval(tmp_path, copy_checkout):
    source = copy_checkout(tmp_path / "ma copie é")
    (source / "_toc.yml").write_text(OPENING_PAGE_ONLY)
    options = {"cwd": source, "PYTHONPATH": str(source / "lib"), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [BIN / "jupyter-book", "build", "."]

    def figure():
        succeed(*command, **options)
        return [
            next(source.glob(f"_build/html/**/advantage.{k}")).read_bytes() for k in ("png", "csv")
        ]

    before = figure()
    scale_the_homodyne_information(source, 1.005)
    assert all(old != new for old, new in zip(before, figure(), strict=True))
    check = run(BIN / "pytest", "--nbval", "--nbval-current-env", "chapters/index.ipynb", **options)
    assert check.returncode == 1 and "Cell outputs differ" in check.stdout
    scale_the_homodyne_information(source, "undefined_name")
    failed = run(*command, **options)
    assert failed.returncode and "the index chapter failed: name 'undefined_name'" in failed.stderr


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


@pytest.mark.parametrize("bad", [-1, 0, float("nan"), "inf", "abc", True, None, []])
@pytest.mark.parametrize("name", ["snrs", "durations", "dt", "trials"])
def test_bad_values_are_named(name, bad):
    with pytest.raises(ValueError, match=name):
        validate("claims", chapters()["claims"] | {name: bad})


def test_a_parameter_reaches_the_chapters_that_take_it():
    chosen = settings(list(chapters()), {"fisher.snrs": "3", "snrs": "1,2", "flux": "1e23"})
    assert (chosen["fisher"], chosen["fitting"]) == ({"snrs": [3]}, {"snrs": [1, 2]})
    assert chosen["planning"] == {"snrs": [1, 2], "flux": 1e23}


def test_a_laboratory_reaches_only_the_chapters_about_it():
    given = {"signal": "oscillator", "frequency": "6e6", "damping": "6e4", "efficiency": "0.8"}
    chosen = settings(list(chapters()), given)
    assert [chapter for chapter, values in chosen.items() if values] == ["planning"]


@pytest.mark.parametrize("given", ["49,51;99,101", "99, 101; 49, 51", [[49, 51], ["99", 101]]])
def test_the_forms_of_ranges(given):
    assert validate("any", {"exclude": given}) == {"exclude": [(49, 51), (99, 101)]}


@pytest.mark.parametrize("bad", ["10", "20,10", "1,2,3", "-1,2", "a,b", "1,2;", 5, [[1]]])
@pytest.mark.parametrize("name", ["band", "exclude_hz", "detrend", "signal"])
def test_bad_ranges_switches_and_signals_are_named(name, bad):
    with pytest.raises(ValueError, match=name):
        validate("any", {name: bad})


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
def test_the_readmes_commands(tmp_path):
    shutil.copytree(ROOT / "chapters", tmp_path / "chapters")
    np.savetxt(tmp_path / "record.csv", ns.simulate(paper(30, 50), "homodyne"))
    lines = [line for block in blocks("sh") for line in block.splitlines()]
    # The tests of the built and the installed book run the rest.
    commands = [
        shlex.split(line, comments=True)
        for line in lines
        if re.match("papermill|noisespec (plan|fit)", line)
    ]
    assert len(commands) == 3
    for program, *arguments in commands:
        succeed(BIN / program, *arguments, cwd=tmp_path)
    assert "snrs = [0.5, 5]" in (tmp_path / "out.ipynb").read_text("utf-8")
