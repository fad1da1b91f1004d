"""No edit to a chapter's script or notebook is lost, whoever saved it and in whatever order."""

import json
import os

import jupytext
import pytest
import refresh
from jupytext.cli import jupytext as jupytext_command

from noisespec.book._pairs import edited_half, require_in_sync

SCRIPT = """\
# %% [markdown]
# # Title
#
# First. Second.

# %%
x = 1
"""
HALVES = {"script": "one.py", "notebook": "one.ipynb"}
BOTH_WAYS = [("script", "notebook"), ("notebook", "script")]


class Pair:
    def __init__(self, folder):
        self.folder = folder
        self.script = folder / HALVES["script"]
        self.notebook = folder / HALVES["notebook"]

    def edit(self, half, old, new):
        """As a plain editor would, but leaving the file older than its partner, as git may."""
        path = self.folder / HALVES[half]
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
        os.utime(path, (0, 0))

    def edit_later(self, half, old, new):
        self.edit(half, old, new)
        later = max(path.stat().st_mtime for path in (self.script, self.notebook)) + 1
        os.utime(self.folder / HALVES[half], (later, later))

    def refresh_with_a_copy(self, capsys, keep=None):
        """Both files must be kept as they were, and the user told where."""
        before = self.contents()
        self.refresh(keep)
        (backup,) = self.folder.glob(".replaced/one-*")
        assert Pair(backup).contents() == before and str(backup) in capsys.readouterr().out

    def save_both(self, old, new):
        """As JupyterLab with Jupytext would."""
        notebook = jupytext.read(self.script)
        notebook.cells[0].source = notebook.cells[0].source.replace(old, new) + "\n"
        for path in (self.notebook, self.script):
            jupytext.write(notebook, path)

    def refresh(self, keep=None):
        refresh.refresh(self.folder, ["one"], keep)
        assert edited_half(self.script) is None

    def contents(self):
        return self.script.read_text(), self.notebook.read_text()

    def both_say(self, text):
        return all(text in content for content in self.contents())

    def assert_refused(self, message):
        before = self.contents()
        with pytest.raises(ValueError, match=message) as refusal:
            self.refresh()
        assert self.contents() == before and "\n" not in str(refusal.value)


def finish(notebooks, *_, **__):
    for notebook in notebooks.values():
        notebook.metadata.papermill = {"duration": 0.0}


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.setattr(refresh, "run", finish)
    monkeypatch.setattr(refresh, "pages", lambda: ["chapters/one", "chapters/two"])
    pair = Pair(tmp_path / "chapters")
    pair.folder.mkdir()
    pair.script.write_text(SCRIPT)
    pair.refresh()
    return pair


def test_a_second_refresh_changes_nothing(pair):
    before = pair.contents()
    pair.refresh()
    assert pair.contents() == before


def test_an_ordinary_edit_needs_no_copy(pair):
    for half, old, new in (("script", "First", "Mine"), ("notebook", "Second", "Later")):
        pair.edit_later(half, old, new)
        pair.refresh()
    assert pair.both_say("Mine. Later") and not (pair.folder / ".replaced").exists()


@pytest.mark.parametrize(("one", "other"), BOTH_WAYS)
def test_an_edit_to_either_half_survives(pair, one, other):
    pair.edit(one, "First", "Mine")
    with pytest.raises(ValueError, match=f"^{HALVES[one]} has edits"):
        require_in_sync(pair.script)
    pair.refresh()
    pair.edit(other, "x = 1", "x = 2")
    pair.refresh()
    assert pair.both_say("Mine") and pair.both_say("x = 2")


@pytest.mark.parametrize(("older", "newer"), BOTH_WAYS)
@pytest.mark.parametrize("chosen", [False, True])
def test_of_edits_to_both_the_newer_or_the_chosen_wins(pair, capsys, older, newer, chosen):
    pair.edit(older, "First", "Older")
    pair.edit_later(newer, "First", "Newer")
    pair.refresh_with_a_copy(capsys, keep=older if chosen else None)
    assert pair.both_say("Older" if chosen else "Newer")


def test_plain_jupytext_never_stops_a_refresh(pair, capsys):
    pair.edit_later("script", "First", "Mine")
    jupytext_command(["--sync", "--quiet", str(pair.script)])
    assert pair.both_say("Mine")
    pair.edit_later("script", "Second", "Later")
    pair.refresh_with_a_copy(capsys)
    assert pair.both_say("Mine. Later")


def test_jupyterlab_may_save_both(pair):
    pair.save_both("First", "Mine")
    require_in_sync(pair.script)
    pair.refresh()
    assert pair.both_say("Mine")


@pytest.mark.parametrize("half", HALVES)
def test_an_edit_after_jupyterlab_saved_both_is_taken(pair, capsys, half):
    pair.save_both("First", "Mine")
    pair.edit_later(half, "Second", "Later")
    pair.refresh_with_a_copy(capsys)
    assert pair.both_say("Mine. Later")


def test_an_undone_edit_is_not_lost_where_the_record_and_the_times_disagree(pair, capsys):
    pair.save_both("First", "Mine")
    pair.edit_later("script", "Mine", "First")
    pair.refresh_with_a_copy(capsys)


@pytest.mark.parametrize("half", HALVES)
@pytest.mark.parametrize("record", [None, {"format": 2}])
def test_a_pair_without_a_record_goes_by_the_times(pair, capsys, half, record):
    def forget():
        notebook = jupytext.read(pair.script)
        agreed = notebook.metadata.jupytext.pop("last_agreed")
        if record:
            notebook.metadata.jupytext.last_agreed = agreed | record
        for path in (pair.script, pair.notebook):
            jupytext.write(notebook, path)

    forget()
    pair.refresh()
    forget()
    pair.edit_later(half, "First", "Mine")
    pair.refresh_with_a_copy(capsys)
    assert pair.both_say("Mine")


@pytest.mark.parametrize("half", HALVES)
def test_an_edit_to_the_generated_notes_is_not_dropped(pair, capsys, half):
    pair.edit_later(half, "run all cells", "run all my cells")
    pair.refresh_with_a_copy(capsys)


def test_a_mistake_can_be_mended_where_it_was_made(pair):
    pair.edit("notebook", "First", "[a link](#nowhere)")
    pair.assert_refused("#nowhere is no")
    pair.edit("notebook", "#nowhere", "#title")
    pair.refresh()
    assert pair.both_say("[a link](#Title)")


def test_a_pasted_picture_is_not_dropped(pair):
    notebook = json.loads(pair.notebook.read_text())
    notebook["cells"][0]["attachments"] = {"a.png": {"image/png": ""}}
    pair.notebook.write_text(json.dumps(notebook))
    pair.assert_refused("picture")


def test_a_damaged_notebook_is_named_and_can_be_replaced(pair):
    pair.edit("notebook", '"cells": [', "<<<<<<< HEAD")
    pair.assert_refused("one.ipynb cannot be read")
    pair.refresh("script")


def test_a_damaged_script_is_named(pair):
    pair.edit("script", "#     last_agreed:", "<<<<<<< HEAD\n#     last_agreed: [")
    pair.assert_refused("one.py")


def test_a_notebook_saved_during_the_run_is_left_alone(pair, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ValueError, match="saved while it ran"):
        patch.setattr(
            refresh, "run", lambda *a, **k: (finish(*a), pair.edit("notebook", "First", "Mine"))
        )
        pair.refresh()
    pair.refresh()
    assert pair.both_say("Mine")


def test_a_failed_run_leaves_the_pair_as_it_was(pair, monkeypatch):
    def fail(*_, **__):
        raise ValueError("a cell failed")

    monkeypatch.setattr(refresh, "run", fail)
    pair.edit("script", "First", "Mine")
    pair.assert_refused("a cell failed")


def test_a_copy_or_a_damaged_neighbour_stops_nothing(pair):
    pair.edit("script", "First.", '\n# <a id="eq-a"></a>\n# $$a$$\n#')
    (pair.folder / "one-Copy1.py").write_text(pair.script.read_text())
    (pair.folder / "two.py").write_text("# ---\n# jupyter: [\n# ---\n")
    pair.refresh()
    assert pair.both_say("One 1")
    with pytest.raises(ValueError, match="one-Copy1.py, and a line in _toc.yml"):
        refresh.refresh(pair.folder, ["one-Copy1"])


@pytest.mark.parametrize(
    ("call", "message"),
    [('"other", x=x', 'its own name, "one"'), ('"one"', "x both in its parameters cell and")],
)
def test_a_call_of_check_that_does_not_fit_its_chapter_is_named(pair, call, message):
    pair.edit(
        "script", "# %%\nx = 1", f'# %% tags=["parameters"]\nx = 1\n\n# %%\nbook.check({call})'
    )
    pair.assert_refused(message)


def test_before_jupyterlab_starts_a_notebooks_own_edit_is_copied(pair):
    pair.edit_later("script", "First", "Mine")
    refresh.guard_against_jupyterlab(pair.script)
    assert not (pair.folder / ".replaced").exists()
    pair.edit("notebook", "Second", "Later")
    refresh.guard_against_jupyterlab(pair.script)
    (backup,) = pair.folder.glob(".replaced/one-*")
    assert Pair(backup).contents() == pair.contents()
