"""What the docstring examples assume, and what the tests need."""

import atexit
import gc
import os
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import pytest

import noisespec as ns

gc.set_threshold(50_000)  # thousands of tests and modules make each search for garbage slow

ROOT = Path(__file__).parent
sys.path.append(str(ROOT / "scripts"))
pytest_plugins = ["nbval_rules"]
os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # a user's own python3 kernel must not win
# Nor may the user's settings for IPython or Matplotlib reach the kernels that nbval starts.
EMPTY_PROFILE = tempfile.TemporaryDirectory()
atexit.register(EMPTY_PROFILE.cleanup)
os.environ.update(IPYTHONDIR=EMPTY_PROFILE.name, PYTHONSTARTUP="", MATPLOTLIBRC=os.devnull)

# The first two files each build a book. Those that read the default book come after enough other
# work that no worker has to wait for it.
FIRST = (
    "book/test_default_build",
    "book/test_installed",
    "released/test_notebooks",
    "book/test_sources",
    "book/test_jupyterlab",
    "book/test_pages",
    "montecarlo/test_cluster",
    "book/test_rerunning",
    "fitting/test_coverage",
    "fitting/test_real_records",
    "montecarlo/test_engines",
    "test_planning",
    "released/test_numbers",
)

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


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Start the long files first, so that the workers finish together."""
    places = {ROOT / "tests" / f"{name}.py": place for place, name in enumerate(FIRST)}
    items.sort(key=lambda item: places.get(item.path, len(places)))


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace.update(ns=ns, np=np)
