"""A pytest plug-in, by which nbval passes only if it has checked, and fails only for a reason."""

import math
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty
from typing import Any

import pytest
from stored_outputs import differences


def pytest_configure(config: pytest.Config) -> None:
    """A notebook's cells need one kernel, so pytest-xdist must not deal them out one by one."""
    if config.getoption("dist", "no") in ("load", "worksteal", "loadgroup"):
        config.option.dist = "loadfile"


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    """A notebook that the table of contents does not list is no chapter."""
    if collection_path.suffix == ".ipynb" and collection_path.parent.name == "chapters":
        from noisespec.book._chapters import pages

        return f"chapters/{collection_path.stem}" not in pages() or None
    return None


def pytest_itemcollected(item: Any) -> None:
    if hasattr(item, "compare_outputs"):
        item.compare_outputs = partial(_compare_outputs, item)
        # nbval would pass, unseen, any cell whose outputs and count have been cleared.
        item.cell.execution_count = item.cell.execution_count or 0


def _compare_outputs(item: Any, fresh: list[Any], stored: list[Any]) -> bool:
    """In place of nbval's own comparison, which is to the letter."""
    found = differences(fresh, stored)
    refresh = f"If the new results are right, store them: make refresh CHAPTERS={item.path.stem}"
    item.comparison_traceback = [*found, refresh]
    return not found


def pytest_runtest_call(item: Any) -> None:
    if kernel := getattr(item.parent, "kernel", None):
        kernel.await_reply = partial(_await_reply_while_alive, kernel)
        if item.cell_num == 0:
            _require_the_script(item)


def _require_the_script(item: Any) -> None:
    """A notebook that lacks its script's edits is not the chapter."""
    from noisespec.book._pairs import require_in_sync

    try:
        require_in_sync(item.path.with_suffix(".py"))
    except ValueError as error:
        item.runtest()  # or the later cells would fail for want of this one's names
        item.raise_cell_error(str(error))


def _await_reply_while_alive(kernel: Any, message_id: str, timeout: float) -> None:
    """nbval would wait out a cell's whole time limit for a reply from a kernel that has died."""
    for _ in range(math.ceil(timeout)):
        with suppress(Empty):
            return type(kernel).await_reply(kernel, message_id, timeout=1)
        if not kernel.is_alive():
            raise RuntimeError("The kernel has died")
    raise Empty
