"""The runner, on notebooks of a few lines."""

import asyncio
import io
import os
import re
import shlex
import signal
import sys
import warnings

import pytest
from nbformat import v4

import noisespec as ns
from noisespec import book
from noisespec._cli.main import main
from noisespec.book import _opening, _running
from noisespec.book._chapters import chapters
from noisespec.book._copies import html
from noisespec.book._parameters import settings
from support import ROOT


def notebook(*cells):
    return v4.new_notebook(cells=[v4.new_code_cell(cell) for cell in cells])


@pytest.mark.slow
def test_a_chapter_inherits_nothing_from_the_last_in_its_kernel(tmp_path, monkeypatch):
    monkeypatch.setattr(_running, "MAX_KERNELS", 1)
    look = (
        "import matplotlib, os, warnings\n"
        "print(os.getpid(), 'x' in dir(), len(In), matplotlib.rcParams['font.size'])\n"
        "print(any(each[1] and each[1].pattern == 'mine' for each in warnings.filters))"
    )
    spoil = "x = 1; matplotlib.rcParams['font.size'] = 3; warnings.filterwarnings('ignore', 'mine')"
    first, second = notebook(look, spoil, look), notebook(look)
    _running.run({"first": first, "second": second}, tmp_path)
    assert second.cells[0].outputs == first.cells[0].outputs != first.cells[2].outputs


@pytest.mark.slow
def test_progress_reaches_the_reader_and_not_the_notebook(tmp_path, monkeypatch, capsys):
    notes = []
    monkeypatch.setattr(_running, "LOG_INTERVAL", 0)

    class Watched(dict):
        def __setitem__(self, chapter, place):
            notes.append(place)
            super().__setitem__(chapter, place)

    progress = _running.Progress(1)
    progress.running = Watched()
    monkeypatch.setattr(_running, "Progress", lambda _: progress)
    chapter = notebook(
        "import noisespec as ns, sys; e = ns.Experiment.from_snr(1, 1)",
        "ns.monte_carlo(e, 'homodyne', 100, progress=True); print('mine', file=sys.stderr)",
        "print('Warning: a cluster has no workers\\nWarning: a poor fit', file=sys.stderr)",
    )
    _running.run({"slow": chapter}, tmp_path)
    assert [output.text for output in chapter.cells[1].outputs] == ["mine\n"]
    assert any(note.startswith("cell 2 of 3, simulation 0% done") for note in notes)
    assert [output.text for output in chapter.cells[2].outputs] == ["Warning: a poor fit\n"]
    log = capsys.readouterr().err
    assert re.match(r"Running slow\n  \d+ s  slow: ", log)
    assert "slow: Warning: a cluster has no workers" in log and "slow: Warning: a poor fit" in log


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "cause"), [("1 / 0", "division by zero"), ("import os; os._exit(1)", "died")]
)
def test_a_failure_stops_the_other_chapters(tmp_path, code, cause):
    endless = notebook("import time; time.sleep(3000)")
    with pytest.raises(_running.BuildError, match=f"the bad chapter failed: .*{cause}"):
        _running.run({"bad": notebook(code), "endless": endless}, tmp_path)


@pytest.mark.slow
def test_a_kernel_that_dies_between_chapters_fails_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(_running, "FORGET", "import os; os._exit(1)")
    with pytest.raises(_running.BuildError, match="died"):
        _running.run({"next": notebook("1")}, tmp_path)


@pytest.mark.slow
def test_a_batch_queues_signal_to_every_process_is_an_interruption(tmp_path):
    code = f"import os, signal\nfor pid in {os.getpid()}, os.getpid(): os.kill(pid, signal.SIGTERM)"
    before = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        with pytest.raises(KeyboardInterrupt):
            _running.run({"queued": notebook(code)}, tmp_path)
    finally:
        assert signal.signal(signal.SIGTERM, before) == signal.SIG_IGN


@pytest.mark.slow
def test_the_users_surroundings_do_not_reach_a_kernel(tmp_path, monkeypatch):
    profile = tmp_path / "profile_default"
    (profile / "startup").mkdir(parents=True)
    (profile / "ipython_config.py").write_text(
        "c.InteractiveShell.ast_node_interactivity = 'all'\nc.InteractiveShell.pdb = True"
    )
    for script in (profile / "startup" / "mine.py", tmp_path / "start.py"):
        script.write_text("import sys; sys.mine = True")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "start.py"))
    monkeypatch.setattr(asyncio.events, "new_event_loop", None)  # the default is unfit on Windows
    chapter = notebook("import sys; 1; print(hasattr(sys, 'mine'), get_ipython().call_pdb)")
    _running.run({"plain": chapter}, tmp_path)
    assert [output.get("text") for output in chapter.cells[0].outputs] == ["False False\n"]


@pytest.mark.slow
def test_a_coarse_step_is_one_clean_note_in_each_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_running, "MAX_KERNELS", 1)
    opening = "import noisespec as ns; from noisespec import book; book.check('any');"
    calls = "for dt in 1, 1, 2: ns.fisher.homodyne(ns.Experiment.from_snr(1, 10, dt))"
    runs = {name: notebook(opening, calls, calls) for name in ("first", "second")}
    _running.run(runs, tmp_path)
    for chapter in runs.values():
        (note,) = chapter.cells[1].outputs + chapter.cells[2].outputs
        assert note.data["text/markdown"].startswith("> **Warning.** The step dt = 1 is too")
        assert html(chapter).count("is too coarse") == 1
    assert capsys.readouterr().err.count("Warning: The step") == len(runs)


def test_the_command_line_gives_a_warning_one_line(monkeypatch, capsys):
    monkeypatch.setattr("noisespec._cli.book.run", lambda _: warnings.warn("mind", stacklevel=1))
    with warnings.catch_warnings(action="always"):
        assert main(["build"]) == 0
    assert capsys.readouterr().err == "noisespec: warning: mind\n"


def test_a_terminal_gets_one_live_line(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    progress = _running.Progress(2)
    progress.start("fisher")
    progress.running["fisher"] = "cell 3 of 9"
    progress.show()
    progress.overwrite("")
    assert re.fullmatch(
        r"Running fisher \(1 of 2\)\n\r  \d+ s  fisher: cell 3 of 9\r\r +\r", terminal.getvalue()
    )


@pytest.mark.parametrize(
    ("chapter", "changes"),
    [
        ("fisher", {"snrs": [1 / 3, 2e-5], "dt": 0.05}),
        ("rescaling", {"seed": 2**62 + 1, "trials": 1e5}),
        ("planning", {"signal": "oscillator(frequency=6e6, damping=6e4)", "flux": 1e23}),
        ("fitting", {"record": str(ROOT / "LICENSE"), "known": {"rate": 2}, "column": "it's 1.0"}),
    ],
)
def test_the_command_on_a_page_gives_that_pages_parameters(chapter, changes, monkeypatch):
    shown = []
    monkeypatch.setattr(_opening, "publish_display_data", lambda data, _: shown.append(data))
    monkeypatch.setattr("warnings.showwarning", None)
    used = book.check(chapter, **chapters()[chapter] | changes)
    words = shlex.split(re.search("```text\n(.*)\n```", shown[0]["text/markdown"])[1])
    assert words[:3] == ["noisespec", "rerun", chapter] and set(words[3::3]) == {"-p"}
    chosen = settings([chapter], dict(zip(words[4::3], words[5::3], strict=True)))[chapter]
    assert book.check(chapter, **chapters()[chapter] | chosen) == used


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_fit_is_printed_in_any_encoding(tmp_path, monkeypatch, encoding):
    e, path = ns.Experiment.from_snr(30, 20, 0.1), tmp_path / "record.csv"
    rows = (f"{t:.1f},{y}" for t, y in zip(e.times, ns.simulate(e, "homodyne"), strict=True))
    path.write_text("\n".join(["time (μs),phase θ", *rows]), "utf-8")
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(["fit", str(path)]) == 0
    printed = stream.buffer.getvalue().decode(encoding)
    assert "variance" in printed and "time (us)" in printed
