"""What the docstring examples assume."""

import numpy as np
import pytest

import noisespec as ns


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace.update(ns=ns, np=np)
