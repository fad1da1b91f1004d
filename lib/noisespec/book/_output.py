"""The output folder of ``build`` and ``rerun``.

A marker in the folder lists the files that we wrote there, and only those are ever replaced. A
folder in which the reader has added or edited a file is refused.
"""

import hashlib
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

MARKER = ".noisespec-output.json"
FORMAT = 2
EXCHANGE = ".noisespec-exchange-"  # begins the name of the folder in which `publish` works
# The names of files and folders that are not the reader's work. They stay, and block no run.
CLUTTER = re.compile(
    r"""(?ix)
    \..*                                      # hidden, as are .ipynb_checkpoints and ._index.html
    | Thumbs\.db | desktop\.ini | @eaDir      # left by file managers and file servers
    | ~\$.*                                   # left by Excel while a file is open
    | lost\+found | \$RECYCLE\.BIN | System\ Volume\ Information  # found on a new disk
    | point-\w+(\.\d+)?\.(npz|damaged) | [\da-f]{32}\.partial     # the files of a checkpoint
    """
)


def require_ours(out: Path, kind: str) -> None:
    """`out` must be absent, empty, or hold just what the same command wrote there."""
    nearest = next(folder for folder in (out, *out.parents) if folder.exists())
    if not os.access(nearest, os.W_OK) or (nearest != out and not nearest.is_dir()):
        raise ValueError(f"{out} cannot be made: {nearest} is not a folder that can be written")
    if Path.cwd().is_relative_to(out):
        raise ValueError(f"{out} holds the current folder, so cannot be replaced; choose a new one")
    if not out.exists() or (out.is_dir() and not any(_files_that_matter(out))):
        return
    written = _written(out, kind)
    for path in _files_that_matter(out):
        name = path.relative_to(out).as_posix()
        if name not in dict(written):
            raise ValueError(
                f"{out} holds {name}, which noisespec did not write; move it or change --out"
            )
        if written.isdisjoint((name, digest) for digest in (None, *_digests(path))):
            raise ValueError(f"{out} holds {name}, which has been edited; move it or change --out")


def _written(out: Path, kind: str) -> set[tuple[str, str | None]]:
    """The name and digest of each file that we wrote. A marker need not give the digests.

    A run that was killed in `_exchange` leaves some old files or some new ones. The marker that
    lists them may then lie in that run's working folder.
    """
    written = set()
    for path in (out / MARKER, *out.glob(f"{EXCHANGE}*/**/{MARKER}")):
        try:
            marker = json.loads(path.read_text("utf-8"))
            version = int(marker["format"])
            made_by = marker["kind"]
            written.update((dict.fromkeys(marker["files"]) | marker.get("digests", {})).items())
        except (OSError, ValueError, KeyError, TypeError):
            continue
        if version > FORMAT:
            raise ValueError(f"{out} was made by a newer noisespec; choose another --out")
        if made_by != kind:
            raise ValueError(f"{out} holds the output of {made_by!r}; choose another --out")
    if not written:
        raise ValueError(f"{out} exists and noisespec did not make it; choose another --out")
    return written


def publish(finished: Path, out: Path, kind: str) -> None:
    """Put the files of a finished, temporary folder in the place of those of `out`: all, or none.

    If that fails, the finished folder is kept under a new name, which is printed.
    """
    # Unique, like a name from `tempfile`. But its folders are private, and on Windows a file that
    # was made in one stays private after it has been moved out.
    unique = os.urandom(4).hex()
    work = out / f"{EXCHANGE}{unique}"  # inside `out`, so that each move is only a rename
    try:
        digests = {name: _digests(finished / name)[-1] for name in _all_names(finished)}
        marker = {"format": FORMAT, "kind": kind, "files": list(digests), "digests": digests}
        (finished / MARKER).write_text(json.dumps(marker), "utf-8")
        _exchange(finished, out, kind, work)
    except BaseException:
        if not _all_names(work / "old"):  # unless some old file could not be moved back
            shutil.rmtree(work, ignore_errors=True)
        # Renamed and not copied, since the disk may be full.
        kept = finished.rename(Path(tempfile.gettempdir(), f"noisespec-{unique}"))
        print(f"The result could not be put in {out}, so it is kept in {kept}", file=sys.stderr)
        raise
    # A file server may refuse to delete a file that is open somewhere. The next run tries again.
    for folder in out.glob(f"{EXCHANGE}*"):
        shutil.rmtree(folder, ignore_errors=True)


def _exchange(finished: Path, out: Path, kind: str, work: Path) -> None:
    """Copy the new files into `work`, move the old ones there too, and move the new ones out.

    Files move one by one, so that clutter stays where it is. So does `out`, which may be a mount
    point. A failure or an interruption undoes the moves.
    """
    new = _all_names(finished)
    for name in new:
        copy = work / "new" / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(finished / name, copy)  # some mounts refuse to set times or rights
    require_ours(out, kind)  # again, since the run may have taken hours
    old = {*_files_that_matter(out), *(out / name for name in new)}
    moves = [(path, work / "old" / path.relative_to(out)) for path in sorted(old)]
    moves += [(work / "new" / name, out / name) for name in new]
    with ExitStack() as undo:
        for source, target in moves:
            undo.callback(_move, target, source)
            _move(source, target)
        undo.pop_all()


def _move(source: Path, target: Path) -> None:
    """Move a file if it is there. Folders are made as needed, and removed once they are empty."""
    if source.is_file():
        os.renames(source, target)


def _all_names(folder: Path) -> list[str]:
    """The path of every file, clutter included, starting from the folder."""
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def _files_that_matter(folder: Path) -> Iterator[Path]:
    """The files and links in a folder and below it, except for clutter."""
    for path in sorted(folder.iterdir()):
        if CLUTTER.fullmatch(path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _files_that_matter(path)
        else:
            yield path


def _digests(path: Path) -> list[str]:
    """The digest of a file's bytes and then, for a notebook, that of the text of its cells.

    A marker holds the last of these, since JupyterLab rewrites a notebook that is merely left open.
    A marker of format 1 holds the first.
    """
    forms = [path.read_bytes() if path.is_file() else b""]  # a link may lead nowhere
    with suppress(ValueError, KeyError, TypeError):  # it is no notebook
        texts = ["".join(cell["source"]) for cell in json.loads(forms[0])["cells"]]
        forms.append(json.dumps(texts).encode())
    return [hashlib.sha256(form).hexdigest() for form in forms]
