import shutil
import sys

import pytest

from support import BIN, ROOT, succeed


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """An environment with a stale user kernel and a backend that shows no figures."""
    data = tmp_path_factory.mktemp("jupyter")
    spec = data / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text('{"argv": ["/gone/python"], "display_name": "Old", "language": "python"}')
    return {"JUPYTER_DATA_DIR": str(data), "JUPYTER_PREFER_ENV_PATH": "0", "MPLBACKEND": "Agg"}


@pytest.fixture(scope="session")
def book(tmp_path_factory, hostile):
    """The default book, built by plain jupyter-book with warnings as errors."""
    out = tmp_path_factory.mktemp("book")
    succeed(
        BIN / "jupyter-book", "build", ROOT, "--path-output", out, "-W", "--keep-going", **hostile
    )
    return out / "_build" / "html"


@pytest.fixture(scope="session")
def copy_checkout():
    def copy(target):
        ignored = shutil.ignore_patterns(".*", "_build", "__pycache__", "dist", "noisespec-*")
        return shutil.copytree(ROOT, target, ignore=ignored)

    return copy


@pytest.fixture(scope="session")
def installed(tmp_path_factory, copy_checkout):
    """The command of a new environment, which holds a wheel built here and what it asks for."""
    work = tmp_path_factory.mktemp("installed")
    source = copy_checkout(work / "source")
    (source / "chapters" / ".ipynb_checkpoints").mkdir()
    (source / "chapters" / ".ipynb_checkpoints" / "stray.ipynb").write_text("{}")
    succeed(sys.executable, "-m", "build", "--outdir", work / "dist", source)
    shutil.rmtree(source)
    pins = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if "==" in line]
    (work / "pins.txt").write_text("\n".join(pins))
    succeed(sys.executable, "-m", "venv", work / "env é")
    succeed(
        work / "env é/bin/python",
        "-m",
        "pip",
        "install",
        "-c",
        work / "pins.txt",
        *(work / "dist").glob("*.whl"),
    )
    assert not list((work / "env é").rglob("stray.ipynb"))
    return work / "env é/bin/noisespec"
