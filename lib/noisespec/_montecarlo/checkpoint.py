"""Finished points of a sweep, one file each, named after the settings that made them."""

import hashlib
import json
import os
import tempfile
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from .._model.checks import Array
from .._model.experiment import Experiment
from .._model.signals import RationalSignal

FORMAT = 1
# Raise this with any change to the estimates that a seed gives, so that runs are never mixed.
STREAM = 1


def describe(e: Experiment, options: dict[str, Any]) -> str:
    signal: dict[str, Any] = {"kind": type(e.signal).__name__, **e.signal.parameters}
    if not isinstance(e.signal, RationalSignal):  # a user's function is known by its values
        values = e.signal.covariance(e.times).tobytes()
        if options["spectrum"] == "continuous":
            values += e.signal.spectrum(e.frequencies).tobytes()
        signal["values"] = hashlib.sha256(values).hexdigest()
    return json.dumps(vars(e) | options | {"signal": signal, "stream": STREAM}, sort_keys=True)


class Checkpoint:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).expanduser()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.folder).close()
        except OSError as error:
            raise ValueError(
                f"checkpoint must be a folder that can be written, not {str(folder)!r}: "
                f"{error.strerror}"
            ) from None

    def _path(self, settings: str) -> Path:
        return self.folder / f"point-{hashlib.sha256(settings.encode()).hexdigest()[:24]}.npz"

    def load(self, settings: str) -> Array | None:
        path = self._path(settings)
        if not path.exists():
            return None
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                version = int(stored["format"])
                if version == FORMAT and str(stored["settings"]) == settings:
                    return stored["estimates"]
        except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile):
            version = FORMAT
        if version > FORMAT:
            raise ValueError(
                f"{path} has format {version}, and this noisespec reads format {FORMAT}; upgrade it"
            )
        aside = path.replace(path.with_suffix(".damaged"))
        warnings.warn(f"{path} is damaged; kept as {aside.name} and computed again", stacklevel=3)
        return None

    def save(self, settings: str, estimates: Array) -> None:
        descriptor, name = tempfile.mkstemp(dir=self.folder, suffix=".partial")
        try:
            with os.fdopen(descriptor, "wb") as file:
                np.savez(file, format=FORMAT, settings=settings, estimates=estimates)
                file.flush()
                os.fsync(file.fileno())
            os.replace(name, self._path(settings))
        finally:
            Path(name).unlink(missing_ok=True)
