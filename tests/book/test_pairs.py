"""No edit to a chapter's script or notebook is lost, whoever saved it and in whatever order."""

import json
import os

import jupytext
import pytest
import refresh

from noisespec.book._pairs import edited_half, require_in_sync

SCRIPT = """\
# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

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

    def assert_refused(self, message="KEEP=script"):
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
    pair = Pair(tmp_path)
    pair.script.write_text(SCRIPT)
    pair.refresh()
    return pair


def test_a_second_refresh_changes_nothing(pair):
    before = pair.contents()
    pair.refresh()
    assert pair.contents() == before


@pytest.mark.parametrize(("one", "other"), BOTH_WAYS)
def test_an_edit_to_either_half_survives(pair, one, other):
    pair.edit(one, "First", "Mine")
    with pytest.raises(ValueError, match=f"^{HALVES[one]} has edits"):
        require_in_sync(pair.script)
    pair.refresh()
    pair.edit(other, "x = 1", "x = 2")
    pair.refresh()
    assert pair.both_say("Mine") and pair.both_say("x = 2")


@pytest.mark.parametrize("keep", HALVES)
def test_edits_to_both_need_a_choice_which_can_be_undone(pair, keep):
    for half in HALVES:
        pair.edit(half, "First", f"In the {half}")
    pair.assert_refused()
    before = pair.contents()
    pair.refresh(keep)
    assert pair.both_say(f"In the {keep}")
    (backup,) = pair.folder.glob(".replaced/one-*")
    assert Pair(backup).contents() == before


def test_jupyterlab_may_save_both(pair):
    pair.save_both("First", "Mine")
    require_in_sync(pair.script)
    pair.refresh()
    assert pair.both_say("Mine")


@pytest.mark.parametrize("half", HALVES)
def test_an_edit_after_jupyterlab_saved_both_is_not_guessed_at(pair, half):
    pair.save_both("First", "Mine")
    pair.edit(half, "Second", "Later")
    pair.assert_refused()


@pytest.mark.parametrize("half", HALVES)
def test_one_half_checked_out_from_another_version_is_not_guessed_at(pair, half):
    path = pair.folder / HALVES[half]
    old = path.read_text()
    for sentence in ("First", "Second"):
        pair.edit("script", sentence, "Newer")
        pair.refresh()
    path.write_text(old)
    pair.assert_refused()


@pytest.mark.parametrize("half", HALVES)
@pytest.mark.parametrize("record", [None, {"format": 2}])
def test_a_pair_without_a_record_is_not_guessed_at(pair, half, record):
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
    pair.edit(half, "First", "Mine")
    pair.assert_refused()
    pair.refresh(half)
    assert pair.both_say("Mine")


@pytest.mark.parametrize("half", HALVES)
def test_an_edit_to_the_generated_notes_is_not_dropped(pair, half):
    pair.edit(half, "run all cells", "run all my cells")
    pair.assert_refused("closing cells")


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


def test_jupyterlab_starts_unless_it_would_hide_a_notebooks_edit(pair):
    pair.edit("script", "First", "Mine")
    refresh.require_safe_in_jupyterlab(pair.script)
    pair.refresh()
    pair.edit("notebook", "Second", "Later")
    with pytest.raises(ValueError, match="one.ipynb has edits"):
        refresh.require_safe_in_jupyterlab(pair.script)
