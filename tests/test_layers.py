import ast
import re
import sys

import pytest

import noisespec as ns
from support import ROOT, succeed

PACKAGE = ROOT / "lib" / "noisespec"
LAYERS = [
    {"_model", "paper"},
    {"_modes"},
    {"_readouts", "dense"},
    {"_montecarlo"},
    {"fisher", "splot", "continuous", "detection"},
    {"_lab"},
    {"plots"},
    {"book", "_cli", "__init__", "__main__", "__version__"},
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda p: p.name)
def test_imports_point_one_way(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    own = RANK[parts[0]]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(parts):
            names = [node.module.split(".")[0]] if node.module else [a.name for a in node.names]
            assert all(RANK[name] <= own for name in names), names


PHYSICS = [
    p
    for p in PACKAGE.rglob("*.py")
    if RANK[p.relative_to(PACKAGE).parts[0].removesuffix(".py")] <= RANK["fisher"]
]


def test_the_physics_never_compares_a_readout_with_its_name():
    for path in PHYSICS:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Compare):
                words = {n.value for n in ast.walk(node) if isinstance(n, ast.Constant)}
                assert not words & {"homodyne", "counting", "eigenmode"}, (path, node.lineno)


def test_the_library_loads_no_plotting_or_notebook_code():
    loaded = succeed(sys.executable, "-c", "import noisespec, sys; print(*sys.modules)").stdout
    assert not {"matplotlib", "IPython", "nbformat", "sphinx"} & set(loaded.split())


def test_every_public_name_is_in_the_reference():
    documented = re.findall(r"auto\w+:: (?:noisespec\.)?(\w+)", (ROOT / "docs/api.md").read_text())
    assert set(ns.__all__) <= set(documented)
