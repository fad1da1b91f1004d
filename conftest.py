"""What the docstring examples assume, and what the tests need."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pytest

import noisespec as ns

ROOT = Path(__file__).parent
sys.path.append(str(ROOT / "scripts"))
os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # a user's own python3 kernel must not win

# requirements.txt is enough for the chapters and the examples, and has none of these.
EQUIPPED = any(map(find_spec, ("celerite2", "hypothesis", "thewalrus")))
if EQUIPPED:
    from hypothesis import settings

    settings.register_profile(
        "quick", max_examples=40, derandomize=True, deadline=None, database=None
    )
    settings.load_profile("quick")


class _Unequipped(pytest.Dir):
    def collect(self) -> NoReturn:
        pytest.skip("tests/ needs: pip install -r requirements-test.txt")


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    """Only the library has examples. Looking for them in a chapter's script would run it."""
    path = collection_path
    if path.suffix == ".py" and not path.name.startswith("test_"):
        return not path.is_relative_to(ROOT / "lib") or None
    return None


def pytest_collect_directory(path: Path, parent: Any) -> pytest.Dir | None:
    if not EQUIPPED and path == ROOT / "tests":
        return _Unequipped.from_parent(parent, path=path)
    return None


def pytest_itemcollected(item: Any) -> None:
    """nbval compares a cell's outputs to the letter. Let it pass what rounding can change."""
    from stored_outputs import reconciled

    if exact := getattr(item, "compare_outputs", None):
        item.compare_outputs = lambda fresh, stored: exact(reconciled(fresh, stored), stored)


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace.update(ns=ns, np=np)
