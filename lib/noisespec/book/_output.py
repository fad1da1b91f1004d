"""Folders that the commands own: replaced whole or not at all, and never someone else's."""

import json
import os
import shutil
import tempfile
from pathlib import Path

MARKER = ".noisespec-output.json"
FORMAT = 1
CLUTTER = {".DS_Store", "Thumbs.db"}


def _files(folder: Path) -> set[str]:
    return {p.relative_to(folder).as_posix() for p in folder.rglob("*") if not p.is_dir()}


def require_ours(out: Path, kind: str) -> None:
    """`out` must be absent, empty, or hold just what the same command wrote there."""
    if not out.exists():
        parent = next(folder for folder in out.parents if folder.exists())
        if not parent.is_dir() or not os.access(parent, os.W_OK):
            raise ValueError(f"{out} cannot be made: {parent} is not a folder that can be written")
        return
    if out == Path.cwd() or out in Path.cwd().parents:
        raise ValueError(f"{out} holds the current folder, so cannot be replaced; choose a new one")
    if out.is_dir() and not any(out.iterdir()):
        return
    try:
        marker = json.loads((out / MARKER).read_text("utf-8"))
        version, made_by, ours = int(marker["format"]), marker["kind"], set(marker["files"])
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(
            f"{out} exists and noisespec did not make it; choose another --out"
        ) from None
    if version > FORMAT:
        raise ValueError(f"{out} was made by a newer noisespec; choose another --out")
    if made_by != kind:
        raise ValueError(f"{out} holds the output of {made_by!r}; choose another --out")
    added = sorted(n for n in _files(out) - ours - {MARKER} if Path(n).name not in CLUTTER)
    if added:
        raise ValueError(
            f"{out} holds {added[0]}, which noisespec did not write; move it or change --out"
        )


def publish(finished: Path, out: Path, kind: str) -> None:
    marker = {"format": FORMAT, "kind": kind, "files": sorted(_files(finished))}
    (finished / MARKER).write_text(json.dumps(marker), "utf-8")
    out.parent.mkdir(parents=True, exist_ok=True)
    # Beside `out`, so that the exchange is two renames on one file system.
    work = Path(tempfile.mkdtemp(dir=out.parent, prefix=".noisespec-"))
    new, old = work / "new", work / "old"
    try:
        shutil.copytree(finished, new)
        require_ours(out, kind)
        if out.exists():
            out.rename(old)
        new.rename(out)
    finally:
        if old.exists() and not out.exists():
            old.rename(out)
        shutil.rmtree(work, ignore_errors=True)
