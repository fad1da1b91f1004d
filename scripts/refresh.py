"""Bring each chapter's script and notebook together, and store the outputs that nbval compares.

The file with the latest edit is tidied and run, and then written to both. Whenever that may
overwrite an edit, both files are first copied to ``chapters/.replaced``.
"""

import argparse
import copy
import re
import shutil
import sys
import tempfile
from pathlib import Path

import bibliography
import jupytext
import nbformat
from authoring import equations, is_generated, tidied
from chapter_records import default_lines, with_columns, write_defaults
from nbformat import NotebookNode
from stored_outputs import stripped

from noisespec.book._chapters import pages
from noisespec.book._pairs import AGREEMENT_FORMAT, edited_half, fingerprint, last_agreed, read_half
from noisespec.book._running import BuildError, run

CHAPTERS = Path(__file__).parents[1] / "chapters"
SUFFIXES = {"script": ".py", "notebook": ".ipynb"}


def listed_scripts(folder: Path) -> dict[str, Path]:
    """Those in the table of contents. Any other file, such as a copy, is none of our business."""
    scripts = (folder.parent / f"{page}.py" for page in pages())
    return {script.stem: script for script in scripts if script.exists()}


def refresh(folder: Path, names: list[str], keep: str | None = None) -> None:
    """Refresh the named chapters. `keep` is the user's choice between a pair's two files."""
    scripts = listed_scripts(folder)
    for name in names:
        if name not in scripts:
            raise ValueError(f"a chapter needs chapters/{name}.py, and a line in _toc.yml")
    before = {name: contents(scripts[name]) for name in names}
    latest = {name: latest_version(scripts[name], keep) for name in names}
    book = readable(scripts) | latest
    known = equations(book)
    notebooks = {name: tidied(name, latest[name], known) for name in names}
    # Before the run, in which each chapter sets its values against these.
    write_defaults(folder, {name: default_lines(name, latest[name]) for name in names}, [*scripts])
    try:
        run(notebooks, folder, in_checkout=True)
    finally:
        saved_meanwhile = [name for name in names if contents(scripts[name]) != before[name]]
        for name, notebook in notebooks.items():
            finished = "papermill" in notebook.metadata
            if finished and name not in saved_meanwhile:
                if risk := risk_of_loss(scripts[name], latest[name], notebook, keep):
                    back_up(scripts[name], risk)
                write_pair(scripts[name], notebook)
    if saved_meanwhile:
        raise ValueError(
            f"{saved_meanwhile[0]} was saved while it ran, so it is left as it was saved; "
            "run make refresh again"
        )
    page = folder.parent / "docs" / "rerunning.md"
    if page.exists() and book.keys() == scripts.keys():
        ordered = {name: book[name] for name in scripts}
        page.write_text(with_columns(page.read_text("utf-8"), ordered), "utf-8")


def halves(script: Path) -> list[Path]:
    return [path for path in map(script.with_suffix, SUFFIXES.values()) if path.exists()]


def contents(script: Path) -> list[bytes]:
    return [path.read_bytes() for path in halves(script)]


def readable(scripts: dict[str, Path]) -> dict[str, NotebookNode]:
    """A damaged chapter stops only those that link to its equations."""
    found = {}
    for name, script in scripts.items():
        try:
            found[name] = read_half(script)
        except ValueError as error:
            print(f"Warning: {error}", file=sys.stderr)
    return found


def latest_version(script: Path, keep: str | None) -> NotebookNode:
    """The chapter with its latest edit, as its script would hold it."""
    if re.search("^<<<<<<< ", script.read_text("utf-8"), re.MULTILINE):
        raise ValueError(f"{script.name} holds a merge conflict; resolve it, and keep the script")
    chapter = read_half(script)
    notebook = script.with_suffix(".ipynb")
    edited = script.with_suffix(SUFFIXES[keep]) if keep else edited_half(script)
    if not keep and notebook.exists():
        require_no_attachments(notebook)
    if edited == notebook:
        edits = copy.deepcopy(chapter)  # the script's header, which some editors drop
        edits.cells = read_half(notebook).cells
        chapter.cells = jupytext.reads(jupytext.writes(edits, "py:percent"), "py:percent").cells
    return chapter


def require_no_attachments(notebook: Path) -> None:
    if any(cell.get("attachments") for cell in read_half(notebook).cells):
        raise ValueError(
            f"{notebook.name} has a picture pasted into a cell, which a script cannot hold; "
            "save it as a file, and link to that"
        )


def notes_fingerprint(notebook: NotebookNode) -> str:
    return fingerprint(filter(is_generated, notebook.cells))


def risk_of_loss(script: Path, found: NotebookNode, tidy: NotebookNode, keep: str | None) -> str:
    """Why writing the pair may overwrite an edit; empty if it cannot."""
    if keep:
        return f"the {keep} was kept, as you asked"
    if (edited := edited_half(script)) and other_half_may_be_edited(script, edited):
        return f"its two files differed, and {edited.name} was taken as the later one"
    harmless = (last_agreed(found).get("notes"), notes_fingerprint(tidy), fingerprint([]))
    if notes_fingerprint(found) not in harmless:
        return "its closing cells, tagged generated, may have held an edit and were rewritten"
    return ""


def other_half_may_be_edited(script: Path, edited: Path) -> bool:
    """It cannot be if it is the older file, and holds just what the last refresh wrote."""
    agreed = last_agreed(read_half(edited)).get("cells")
    return any(
        fingerprint(read_half(other).cells) != agreed
        or other.stat().st_mtime > edited.stat().st_mtime
        for other in halves(script)
        if other != edited
    )


def back_up(script: Path, reason: str) -> None:
    backups = script.parent / ".replaced"
    backups.mkdir(exist_ok=True)
    (backups / ".gitignore").write_text("*\n")
    folder = tempfile.mkdtemp(prefix=f"{script.stem}-", dir=backups)
    for path in halves(script):
        shutil.copyfile(path, Path(folder, path.name))
    print(f"{script.stem}: {reason}. Both files, as they were, are in {folder}")


def write_pair(script: Path, notebook: NotebookNode) -> None:
    print(f"{script.stem}: {notebook.metadata.pop('papermill')['duration']:.1f} s")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = stripped(cell.outputs)
    notebook.metadata.jupytext.last_agreed = {
        "format": AGREEMENT_FORMAT,
        "cells": fingerprint(notebook.cells),
        "notes": notes_fingerprint(notebook),
    }
    nbformat.write(notebook, script.with_suffix(".ipynb"))
    jupytext.write(notebook, script, fmt="py:percent")


def guard_against_jupyterlab(script: Path) -> None:
    """Jupytext opens a pair by reading its script, and saving then overwrites the notebook."""
    try:
        edited = edited_half(script)
    except ValueError as error:  # JupyterLab can still open the other chapters
        print(f"Warning: {error}", file=sys.stderr)
        return
    if edited and (edited != script or other_half_may_be_edited(script, edited)):
        refresh_it = f"make refresh CHAPTERS={script.stem}"
        back_up(script, f"its notebook may hold edits that its script lacks, so run {refresh_it}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="their names (default: all)")
    parser.add_argument("--keep", choices=SUFFIXES, help="the file that overwrites the other")
    parser.add_argument(
        "--check", action="store_true", help="only copy any notebook whose script lacks its edits"
    )
    options = parser.parse_args()
    if options.keep and not options.chapters:
        parser.error("name the chapters that the choice is for, as in CHAPTERS=theory")
    names = options.chapters or list(listed_scripts(CHAPTERS))
    if options.check:
        for name in names:
            guard_against_jupyterlab(CHAPTERS / f"{name}.py")
    else:
        refresh(CHAPTERS, names, options.keep)
        (CHAPTERS / "references.md").write_text(bibliography.page(), "utf-8")


if __name__ == "__main__":
    try:
        main()
    except (BuildError, ValueError, FileNotFoundError) as error:
        sys.exit(f"{error.__cause__ or ''}\nrefresh: {error}".strip())
