import errno
import itertools
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

from noisespec.book._output import MARKER, publish, require_ours


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_mount_point_takes_the_result(tmp_path, monkeypatch):
    made, volume = tmp_path / "made", tmp_path / "volume"
    (volume / "lost+found").mkdir(parents=True)
    (made / "chapters").mkdir(parents=True)

    def rename(path, target, real=Path.rename):
        if volume not in path.parents or volume not in target.parents:
            raise OSError(errno.EBUSY if path == volume else errno.EXDEV, "across a mount point")
        return real(path, target)

    monkeypatch.setattr(Path, "rename", rename)
    for text in ("first", "second"):
        (made / "chapters" / "page.html").write_text(text)
        publish(made, volume, "build")
        assert (volume / "chapters" / "page.html").read_text() == text
    assert {path.name for path in volume.iterdir()} == {MARKER, "chapters", "lost+found"}


@pytest.mark.parametrize("moves", np.arange(0, 6, 0.5))
def test_an_interruption_before_or_after_any_move_leaves_the_last_result(tmp_path, moves):
    made, out = tmp_path / "made", tmp_path / "out"
    (made / "chapters").mkdir(parents=True)

    def write(text):
        for name in ("index.html", "chapters/page.html"):
            (made / name).write_text(text)
        publish(made, out, "build")

    write("old")
    before, moments = contents(out), itertools.count(0, 0.5)

    def rename(path, target, real=Path.rename):
        if next(moments) == moves:
            raise KeyboardInterrupt
        real(path, target)
        if next(moments) == moves:
            raise KeyboardInterrupt

    with patch.object(Path, "rename", rename), pytest.raises(KeyboardInterrupt):
        write("new")
    assert contents(out) == before


def test_only_our_own_untouched_folder_is_replaced(tmp_path):
    made, out = tmp_path / "made", tmp_path / "out"
    made.mkdir()
    (made / "old.html").write_text("old")
    publish(made, out, "build")
    (made / "old.html").rename(made / "new.html")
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
