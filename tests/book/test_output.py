"""The output folder, also on awkward disks, which are imitated by replacing functions of `os`."""

import errno
import hashlib
import itertools
import json
import os
import shutil
import signal
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

from noisespec._montecarlo.checkpoint import Checkpoint
from noisespec.book._output import EXCHANGE, MARKER, publish, require_ours

PAGES = ("index.html", "chapters/page.html", ".buildinfo")
MOVES = 2 * (len(PAGES) + 1)  # the old files and their marker, then the new ones
MOMENTS = np.arange(0, MOVES, 0.5)  # just before each move, and just after it


@pytest.fixture
def out(tmp_path, monkeypatch):
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    return tmp_path / "out"


def finished(out, text, names=PAGES):
    folder = out.parent / f"finished {text}"
    for name in names:
        write(folder / name, text)
    return folder


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def assert_holds(folder, text, beside=()):
    found = contents(folder)
    assert set(found) == {MARKER, *PAGES, *beside}
    assert {found[name] for name in PAGES} == {text.encode()}


def assert_kept(text, capsys):
    """The result is where the message says, and can itself serve as an output folder."""
    kept = Path(capsys.readouterr().err.partition(" kept in ")[2].strip())
    assert_holds(kept, text)
    require_ours(kept, "build")


def refusal(number):
    def refuse(*arguments, **_):
        raise OSError(number, os.strerror(number))

    return refuse


def stopping(moment, stop):
    """Calls `stop` at one of the MOMENTS."""
    moments = itertools.count(0, 0.5)

    def rename(source, target, real=os.rename):
        if next(moments) == moment:
            stop()
        real(source, target)
        if next(moments) == moment:
            stop()

    return patch("os.rename", rename)


def test_only_our_own_untouched_folder_is_replaced(out):
    publish(finished(out, "old", ["old/page.html"]), out, "build")
    publish(finished(out, "new", ["new.html"]), out, "build")
    assert {path.name for path in out.iterdir()} == {MARKER, "new.html"}
    with pytest.raises(ValueError, match="output of 'build'"):
        require_ours(out, "rerun fisher")
    (out / "new.html").write_text("with my edit")
    with pytest.raises(ValueError, match="new.html, which has been edited"):
        require_ours(out, "build")
    (out / MARKER).write_text('{"format": 1, "kind": "build", "files": ["new.html"]}')
    require_ours(out, "build")  # as the first releases marked it
    write(out / "mine/point-of-view.npz", "mine")
    with pytest.raises(ValueError, match="mine/point-of-view.npz, which noisespec did not write"):
        require_ours(out, "build")
    (out / MARKER).write_text('{"format": 3, "kind": "build", "files": ["new.html"]}')
    with pytest.raises(ValueError, match="newer noisespec"):
        require_ours(out, "build")
    for damaged in ("", "[]", '{"format": 1}'):
        (out / MARKER).write_text(damaged)
        with pytest.raises(ValueError, match="did not make it"):
            require_ours(out, "build")


def test_a_marker_of_the_first_format_holds_the_digest_of_a_notebooks_bytes(out):
    write(out / "a/b.ipynb", '{"cells": []}')
    digests = {"a/b.ipynb": hashlib.sha256(b'{"cells": []}').hexdigest()}
    marker = {"format": 1, "kind": "build", "files": list(digests), "digests": digests}
    write(out / MARKER, json.dumps(marker))
    require_ours(out, "build")
    write(out / "a/b.ipynb", '{"cells": [{"source": "mine"}]}')
    with pytest.raises(ValueError, match="edited"):
        require_ours(out, "build")


def test_a_notebook_counts_as_edited_only_if_the_text_of_its_cells_differs(out):
    def save(folder, *sources, **metadata):
        cells = [{"source": source} for source in sources]
        write(folder / "a.ipynb", json.dumps({"cells": cells, "metadata": metadata}))

    result = finished(out, "new")
    save(result, "a = 1\nb = 2", "c = 3")
    publish(result, out, "build")
    # JupyterLab does this by itself, two minutes after the notebook is opened.
    save(out, ["a = 1\n", "b = 2"], ["c = 3"], language_info={"version": "3.11.7"})
    require_ours(out, "build")
    for edit in (["a = 1\nb = 2", "c = 4"], ["a = 1\nb = 2", "c = 3", "my note"], [None]):
        save(out, *edit)
        with pytest.raises(ValueError, match="a.ipynb, which has been edited"):
            require_ours(out, "build")


def test_clutter_blocks_no_run_and_is_never_deleted(out):
    names = [".ipynb_checkpoints/fisher-checkpoint.ipynb", "._index.html", ".DS_Store", ".git/HEAD"]
    names += [".directory", ".nfs0001", ".~lock.fisher.csv#", "~$fisher.csv", "@eaDir/thumbnail"]
    names += ["desktop.ini", "Desktop.ini", "Thumbs.db", "lost+found/1", "$RECYCLE.BIN/1"]
    names += ["System Volume Information/1"]
    names += [f"chapters/{name}" for name in names]
    for name in names:
        write(out / name, "clutter")
    for text in ("first", "second"):
        publish(finished(out, text), out, "build")
        assert_holds(out, text, beside=names)


@pytest.mark.parametrize("inside", [".", "points", "chapters/points"])
def test_a_checkpoint_may_lie_inside(out, inside):
    checkpoint = Checkpoint(out / inside)
    settings = '{"trials": 2}'
    for _ in range(2):
        checkpoint.save(settings, np.ones(1))
        with pytest.warns(UserWarning, match="damaged"):
            checkpoint.load(settings)
    with patch("os.replace"), patch("os.unlink"):  # as if the run were killed while it saved
        checkpoint.save(settings, np.ones(2))
    checkpoint.save(settings, np.ones(2))
    points = contents(out)
    assert sorted(Path(name).suffix for name in points) == [*[".damaged"] * 2, ".npz", ".partial"]
    for text in ("first", "second"):
        publish(finished(out, text), out, "build")
        assert_holds(out, text, beside=points)
    assert checkpoint.load(settings).tolist() == [1, 1]


def test_a_mount_point_that_refuses_times_and_rights_takes_the_result(out, monkeypatch):
    def rename(source, target, real=os.rename):
        if out not in source.parents or out not in target.parents:
            raise OSError(errno.EBUSY if source == out else errno.EXDEV, "across a mount point")
        real(source, target)

    monkeypatch.setattr(os, "rename", rename)
    for name in ("utime", "chmod"):
        monkeypatch.setattr(os, name, refusal(errno.EPERM))
    for text in ("first", "second"):
        publish(finished(out, text), out, "build")
        assert_holds(out, text)


def test_no_file_passes_through_a_private_folder(out):
    """Windows makes a folder private if its mode is 0o700, and its files inherit that for good."""
    result = finished(out, "new")
    (result / "index.html").chmod(0o600)
    with patch("os.mkdir", wraps=os.mkdir) as mkdir:
        publish(result, out, "build")
    assert {(*call.args, 0o777)[1] for call in mkdir.call_args_list} == {0o777}
    assert (out / "index.html").stat().st_mode == (result / ".buildinfo").stat().st_mode


def test_a_failed_clean_up_is_no_error_and_is_tried_again(out):
    publish(finished(out, "first"), out, "build")
    with patch("os.unlink", refusal(errno.EBUSY)), patch("os.rmdir", refusal(errno.ENOTEMPTY)):
        publish(finished(out, "second"), out, "build")
    assert (out / "index.html").read_text() == "second" and any(out.glob(f"{EXCHANGE}*"))
    publish(finished(out, "third"), out, "build")
    assert_holds(out, "third")


def test_a_full_disk_is_named_and_both_results_are_kept(out, capsys):
    def copyfile(source, target, real=shutil.copyfile):
        real(source, target)
        if source.name == "index.html":
            refusal(errno.ENOSPC)()

    publish(finished(out, "old"), out, "build")
    with patch("shutil.copyfile", copyfile), pytest.raises(OSError) as failure:
        publish(finished(out, "new"), out, "build")
    assert failure.value.errno == errno.ENOSPC
    assert_holds(out, "old")
    assert_kept("new", capsys)


@pytest.mark.parametrize("name", ["notes.txt", "index.html"])
def test_a_file_saved_during_the_run_is_kept_and_so_is_the_run(out, name, capsys):
    publish(finished(out, "old"), out, "build")
    (out / name).write_text("mine")
    before = contents(out)
    with pytest.raises(ValueError, match=name):
        publish(finished(out, "new"), out, "build")
    assert contents(out) == before
    assert_kept("new", capsys)


def test_an_interruption_before_or_after_any_move_keeps_both_results(out, capsys):
    publish(finished(out, "old"), out, "build")
    for moment in MOMENTS:
        with stopping(moment, lambda: signal.default_int_handler(signal.SIGINT, None)):
            pytest.raises(KeyboardInterrupt, publish, finished(out, "new"), out, "build")
        assert_holds(out, "old")
        assert_kept("new", capsys)


def test_old_files_that_cannot_be_moved_back_are_not_deleted(out, capsys):
    def rename(source, target, real=os.rename):
        if out in target.parents and "old" not in target.parts:
            refusal(errno.EIO)()
        real(source, target)

    publish(finished(out, "old"), out, "build")
    with patch("os.rename", rename), pytest.raises(OSError):
        publish(finished(out, "new"), out, "build")
    (work,) = out.glob(f"{EXCHANGE}*")
    assert_holds(work / "old", "old")
    assert_kept("new", capsys)


@pytest.mark.parametrize("earlier_runs", [0, 1])
def test_a_run_killed_at_any_move_does_not_block_the_next(out, earlier_runs):
    """A copy of the folder at some moment is what a kill at that moment would leave."""
    for moment in MOMENTS[: MOVES * (1 + earlier_runs)]:
        first, left = out / f"first {moment}", out / f"left {moment}"
        if earlier_runs:
            publish(finished(out, "old", [*PAGES[:2], "only old.html"]), first, "build")
        with stopping(moment, lambda: shutil.copytree(first, left)):  # noqa: B023
            publish(finished(out, "new"), first, "build")
        write(left / f"{EXCHANGE}killed/new" / MARKER, '{"format": 1, "ki')  # one more, in copying
        require_ours(left, "build")
        (left / "index.html").write_text("mine")
        with pytest.raises(ValueError, match="index.html, which has been edited"):
            require_ours(left, "build")
        (left / "index.html").unlink()
        publish(finished(out, "next"), left, "build")
        assert_holds(left, "next")
