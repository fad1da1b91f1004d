import base64
import csv
import os
import re
import signal
import subprocess

import nbformat
import numpy as np
import pandas
import pytest
from papermill.cli import papermill as papermill_command
from papermill.exceptions import PapermillExecutionError

import noisespec as ns
from in_process import run_chapter
from noisespec import book
from noisespec.book._chapters import notebook_path
from noisespec.book._copies import outputs, record
from noisespec.book._output import MARKER, publish
from support import BIN, paper, run

COMMAND = BIN / "noisespec"
slow = pytest.mark.slow


def papermill(*arguments):
    words = [*map(str, arguments), "--no-progress-bar", "--execution-timeout=240"]
    papermill_command.main(words, standalone_mode=False)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-p", "snr", "1"), "Did you mean 'snrs'"),
        (("-y", "snrs: [-1]"), "snrs must be positive"),
    ],
)
def test_papermill_stops_at_once(tmp_path, arguments, message):
    with pytest.raises(PapermillExecutionError, match=message):
        papermill(notebook_path("fisher"), tmp_path / "out.ipynb", *arguments)
    (error,) = [o for o in outputs(nbformat.read(tmp_path / "out.ipynb", 4)) if "traceback" in o]
    assert len(error.traceback) == 2 and message in error.traceback[0]  # as JupyterLab shows it
    with pytest.raises(ValueError, match=f"out.ipynb failed with ValueError: .*{message}"):
        book.read_results(tmp_path / "out.ipynb")


@slow
def test_papermills_own_options(tmp_path):
    opening = nbformat.read(notebook_path("rescaling"), 4)
    last = next(i for i, cell in enumerate(opening.cells) if "book.check(" in cell.source)
    del opening.cells[last + 1 :]
    nbformat.write(opening, tmp_path / "in.ipynb")
    (tmp_path / "p.yaml").write_text("trials: 1e3")
    options = ["-p", "seed", 3, "-r", "snrs", "0.5,5", "-f", tmp_path / "p.yaml", "-y", "dt: 1e-1"]
    options += ["-b", base64.b64encode(b"durations: 2").decode(), "--inject-paths"]
    options += ["--cwd", tmp_path, "--report-mode", "--log-output"]
    papermill(tmp_path / "in.ipynb", tmp_path / "out {seed}.ipynb", *options)
    shown = outputs(nbformat.read(tmp_path / "out 3.ipynb", 4))
    (report,) = filter(None, (record(output, "parameters") for output in shown))
    used = {name: report["values"][name] for name in report["changed"]}
    assert used == dict(seed="3", snrs="[0.5, 5]", trials="1000", dt="0.1", durations="[2]")


@slow
def test_rerun_gives_figures_with_their_numbers(rerun):
    figures = {"fisher", *(path.stem for path in rerun.glob("*.png"))}
    files = {f"{name}.{kind}" for name in figures for kind in ("png", "svg", "csv")}
    tables = book.read_results(rerun / "fisher.ipynb")
    files |= {f"{name}-table.csv" for name in tables}
    saved = pandas.read_csv(rerun / "fisher-table.csv")
    pandas.testing.assert_frame_equal(saved, pandas.DataFrame(tables["fisher"]), rtol=1e-12, atol=0)
    assert len(saved) == 4
    assert {p.name for p in rerun.iterdir()} == {MARKER, "fisher.html", "fisher.ipynb", *files}
    rows = [
        row
        for row in csv.DictReader((rerun / "fisher.csv").read_text().splitlines())
        if row["panel"] == "f"
    ]
    expected = [
        ns.fisher.counting_bound(e) / ns.fisher.homodyne(e)
        for c in (0.5, 5)
        for e in (paper(c, 1), paper(c, 2))
    ]
    for from_paper in (False, True):  # the engine's curves, and the points of paper.py on them
        found = [float(row["y"]) for row in rows if ("paper.py" in row["series"]) == from_paper]
        assert found == pytest.approx(expected, rel=1e-9)


@slow
def test_a_rerun_opens_with_the_readers_own_parameters(rerun):
    page = (rerun / "fisher.html").read_text("utf-8")
    assert re.search(r"</h1>\s*<blockquote>\s*<p><strong>Your own parameters", page)
    folds = re.findall("<summary>Show the (\\w+)", page)
    assert folds == ["computation", "drawing", "computation"]


@slow
def test_the_fitting_chapter_takes_counts_and_names_a_bad_line(tmp_path):
    np.savetxt(tmp_path / "counts.csv", ns.simulate(paper(30, 50), "counting"), "%d")
    counting = dict(readout="counting", flux=3.75, duration=50, known="rate=1", dt=0.01)
    assert "counts.csv" in run_chapter("fitting", record=tmp_path / "counts.csv", **counting)[0]
    (tmp_path / "bad.csv").write_text("1.5\n2.5\nnan\n1.0\n")
    with pytest.raises(ValueError, match="line 3"):
        run_chapter("fitting", record=tmp_path / "bad.csv", dt=0.01)


@slow
def test_a_failed_or_interrupted_run_leaves_the_last_one(tmp_path, small_checkout):
    out, library = tmp_path / "out", {"PYTHONPATH": str(small_checkout / "lib")}
    command = [COMMAND, "rerun", "index", "--out", out, "-p", "seed"]
    (tmp_path / "last").mkdir()
    (tmp_path / "last/index.html").write_text("the last result")
    publish(tmp_path / "last", out, "rerun index")
    before = contents(out)
    failed = run(*command, 1, **library)
    assert failed.returncode == 1 and failed.stderr.endswith("chapter failed: an unlucky seed\n")
    assert "Traceback" not in failed.stderr
    with subprocess.Popen([*command, "2"], env=os.environ | library, stderr=subprocess.PIPE) as job:
        job.stderr.readline()
        job.send_signal(signal.SIGTERM)
        assert job.communicate()[1] == b"noisespec: interrupted\n"
    assert job.returncode == 130 and contents(out) == before != {}
