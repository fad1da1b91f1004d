"""What a user waits for, on all cores."""

import pickle
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import noisespec as ns
from noisespec.book._chapters import chapters, source_folder

from .measure import duration, heading, process, row, seconds

PARTS = {
    "The paper's four chapters": (("theory", "fisher", "maximum_likelihood", "rescaling"), 60),
    "The chapters beyond it": (
        ("how_long", "exact_counting", "exact_estimation", "eigenmodes"),
        60,
    ),
}


def under(work: str, time: float, limit: float, peak: float | None = None) -> None:
    memory = "" if peak is None else f"{peak:.2f} GB"
    row(
        work,
        duration(time),
        memory,
        f"under {duration(limit)}",
        met=time < limit and (peak or 0) < 2,
    )


def commands() -> None:
    heading("Work", "Time", "Memory", "Target", "Result")
    e = ns.Experiment.from_snr(100, duration=5)
    found = ns.fisher.counting(e)
    work = (
        f"Exact counting information, C = 100, T = 5, to {found.standard_error / found.value:.2%}"
    )
    under(work, seconds(partial(ns.fisher.counting, e), 1), 10)
    e = ns.Experiment.from_snr(1000, duration=100)
    likelihood = partial(ns.log_likelihood, e, "counting", ns.simulate(e, "counting"), "exact")
    under("Exact counting likelihood, C = 1000, T = 100", seconds(likelihood), 0.01)
    plan = "-m noisespec plan --snr 0.1 --duration 1e4 --precision 0.1 --background 0.01"
    time, peak = process(*plan.split())
    under("`noisespec plan`", time, 2, peak)
    with tempfile.TemporaryDirectory() as folder:
        for samples, limit in ((10**6, 5), (10**7, 50)):
            e = ns.Experiment.from_snr(10, duration=samples * 0.01)
            record, stem = ns.simulate(e, "homodyne"), Path(folder, "record")
            np.save(stem, record)
            np.savetxt(f"{stem}.csv", np.column_stack([e.times, record]), "%.2f,%.6f")
            for suffix in (".npy", ".csv"):
                time, peak = process("-m", "noisespec", "fit", f"{stem}{suffix}", "--dt", "0.01")
                under(f"`noisespec fit`, {samples:,} samples, {suffix}", time, limit, peak)


def book() -> None:
    with tempfile.TemporaryDirectory() as folder:
        build = "from jupyter_book.cli.main import main; main()"
        time, peak = process("-c", build, "build", str(source_folder()), "--path-output", folder)
        sphinx = pickle.loads(Path(folder, "_build/.doctrees/environment.pickle").read_bytes())
    times = {c: sphinx.nb_metadata[f"chapters/{c}"]["exec_data"]["runtime"] for c in chapters()}
    heading("Build", "Time", "Memory", "Target", "Result")
    under("The whole book", time, 150, peak)
    for part, (names, limit) in PARTS.items():
        under(part, sum(times[name] for name in names), limit)
    for chapter, time in times.items():
        row(f"`{chapter}`", duration(time), "", "", "")
