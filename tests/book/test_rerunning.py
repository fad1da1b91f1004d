import csv
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

import noisespec as ns
from noisespec.book._build import MARKER, publish, require_ours
from support import BIN, ROOT, paper, prose, run, succeed

COMMAND = BIN / "noisespec"
slow = pytest.mark.slow


def papermill(chapter, folder, *arguments):
    return run(
        BIN / "papermill",
        ROOT / "chapters" / f"{chapter}.ipynb",
        "out.ipynb",
        *arguments,
        cwd=folder,
    )


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@slow
def test_verdicts_follow_the_parameters(tmp_path):
    assert papermill("index", tmp_path, "-p", "snrs", "1e4").returncode == 0
    assert "Not provably" in prose(tmp_path / "out.ipynb")
    assert [path.name for path in tmp_path.iterdir()] == ["out.ipynb"]


@slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-p", "snr", "1"), "Did you mean 'snrs'"),
        (("-y", "snrs: [-1]"), "snrs must be positive"),
    ],
)
def test_papermill_stops_at_once(tmp_path, arguments, message):
    result = papermill("fisher", tmp_path, *arguments)
    assert result.returncode and message in result.stderr
    assert "image/png" not in (tmp_path / "out.ipynb").read_text("utf-8")


@slow
def test_rerun_gives_figures_with_their_numbers(rerun):
    kinds = ("html", "ipynb", "png", "svg", "csv")
    assert {p.name for p in rerun.iterdir()} == {MARKER, *(f"fisher.{kind}" for kind in kinds)}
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
def test_the_planning_chapter_takes_an_oscillator(tmp_path):
    given = "{signal: oscillator, frequency: 1e6, damping: 10, background: 0, squeezing: 3}"
    assert papermill("planning", tmp_path, "-y", given).returncode == 0
    assert "Squeezing multiplies the flux" in prose(tmp_path / "out.ipynb")


@slow
def test_a_failed_or_interrupted_run_leaves_the_last_one(tmp_path):
    e, out = paper(30, 50), tmp_path / "out"
    np.savetxt(tmp_path / "counts.csv", ns.simulate(e, "counting"), "%d")
    (tmp_path / "bad.csv").write_text("1.5\n2.5\nnan\n1.0\n")
    command = [COMMAND, "rerun", "fitting", "--out", out, "-p", "dt", "0.01", "-p", "record"]
    counting = [
        "-p",
        "readout",
        "counting",
        "-p",
        "flux",
        "3.75",
        "-p",
        "duration",
        "50",
        "-p",
        "known",
        "rate=1",
    ]
    succeed(*command, "counts.csv", *counting, cwd=tmp_path)
    before = contents(tmp_path)
    assert "counts.csv" in prose(out / "fitting.ipynb")

    failed = run(*command, "bad.csv", cwd=tmp_path)
    assert failed.returncode == 1 and "line 3" in failed.stderr and "Traceback" not in failed.stderr
    with subprocess.Popen(
        [*command, "counts.csv", *counting], cwd=tmp_path, stderr=subprocess.PIPE
    ) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        assert process.communicate()[1] == b"noisespec: interrupted\n"
    assert process.returncode == 130 and contents(tmp_path) == before


def test_only_our_own_untouched_folder_is_replaced(tmp_path, monkeypatch):
    made, out = tmp_path / "made", tmp_path / "out"
    made.mkdir()
    (made / "old.html").write_text("old")
    publish(made, out, "build")
    (made / "old.html").rename(made / "new.html")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):

        def rename(path, target, real=Path.rename):
            if path.name == "new":
                raise KeyboardInterrupt
            return real(path, target)

        patch.setattr(Path, "rename", rename)
        publish(made, out, "build")
    assert (out / "old.html").exists()
    publish(made, out, "build")
    assert {path.name for path in out.iterdir()} == {MARKER, "new.html"}
    with pytest.raises(ValueError, match="output of 'build'"):
        require_ours(out, "rerun fisher")
    (out / "new.html").write_text("with my edit")
    with pytest.raises(ValueError, match="new.html, which has been edited"):
        publish(made, out, "build")
    (out / MARKER).write_text('{"format": 1, "kind": "build", "files": ["new.html"]}')
    require_ours(out, "build")  # as the first releases marked it
    (out / "notes.txt").write_text("mine")
    with pytest.raises(ValueError, match="notes.txt"):
        publish(made, out, "build")
    (out / MARKER).unlink()
    with pytest.raises(ValueError, match="did not make it"):
        require_ours(out, "build")
