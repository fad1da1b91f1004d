"""The output folder of ``build`` and ``rerun``.

A marker in the folder lists what we wrote there. A folder that holds anything else, or anything
since edited, is never replaced.
"""

import hashlib
import json
import os
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

MARKER = ".noisespec-output.json"
FORMAT = 1
# What a file manager leaves in any folder that it shows, and what a new volume holds.
CLUTTER = {".DS_Store", "Thumbs.db", "lost+found"}
EXCHANGE = ".noisespec-exchange-"  # begins the name of the folder in which `publish` works


def _contents(folder: Path) -> list[Path]:
    """The files and folders that matter, directly inside this one."""
    return [
        path
        for path in folder.iterdir()
        if path.name not in CLUTTER and not path.name.startswith(EXCHANGE)
    ]


def _digests(folder: Path) -> dict[str, str]:
    """A digest of each file that matters, by its path inside the folder."""
    digests: dict[str, str] = {}
    for path in sorted(_contents(folder)):
        if path.is_dir() and not path.is_symlink():
            digests |= {f"{path.name}/{name}": each for name, each in _digests(path).items()}
        elif path.name != MARKER:
            content = path.read_bytes() if path.is_file() else b""  # a link may lead nowhere
            digests[path.name] = hashlib.sha256(content).hexdigest()
    return digests


def require_ours(out: Path, kind: str) -> None:
    """`out` must be absent, empty, or hold just what the same command wrote there."""
    nearest = next(folder for folder in (out, *out.parents) if folder.exists())
    if not os.access(nearest, os.W_OK) or (nearest != out and not nearest.is_dir()):
        raise ValueError(f"{out} cannot be made: {nearest} is not a folder that can be written")
    if out == Path.cwd() or out in Path.cwd().parents:
        raise ValueError(f"{out} holds the current folder, so cannot be replaced; choose a new one")
    if not out.exists() or (out.is_dir() and not _contents(out)):
        return
    try:
        marker = json.loads((out / MARKER).read_text("utf-8"))
        version = int(marker["format"])
        made_by = marker["kind"]
        written = dict.fromkeys(marker["files"]) | marker.get("digests", {})  # older ones have none
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(
            f"{out} exists and noisespec did not make it; choose another --out"
        ) from None
    if version > FORMAT:
        raise ValueError(f"{out} was made by a newer noisespec; choose another --out")
    if made_by != kind:
        raise ValueError(f"{out} holds the output of {made_by!r}; choose another --out")
    for name, digest in _digests(out).items():
        if name not in written:
            raise ValueError(
                f"{out} holds {name}, which noisespec did not write; move it or change --out"
            )
        if written[name] not in (digest, None):
            raise ValueError(f"{out} holds {name}, which has been edited; move it or change --out")


def publish(finished: Path, out: Path, kind: str) -> None:
    """Put a finished folder's contents in the place of those of `out`: all, or none.

    `out` itself stays, since it may be a mount point, which cannot be renamed.
    """
    digests = _digests(finished)
    marker = {"format": FORMAT, "kind": kind, "files": list(digests), "digests": digests}
    (finished / MARKER).write_text(json.dumps(marker), "utf-8")
    out.mkdir(parents=True, exist_ok=True)
    # Inside `out`, so that every move is a rename on one file system.
    with tempfile.TemporaryDirectory(dir=out, prefix=EXCHANGE) as work, ExitStack() as undo:
        new = shutil.copytree(finished, Path(work, EXCHANGE))
        require_ours(out, kind)
        for source, target in ((out, Path(work)), (new, out)):
            for path in _contents(source):
                undo.callback(_move_back, target / path.name, path)
                path.rename(target / path.name)
        undo.pop_all()


def _move_back(moved: Path, origin: Path) -> None:
    if moved.exists():  # an interruption may have come just before the move, or just after
        moved.rename(origin)
