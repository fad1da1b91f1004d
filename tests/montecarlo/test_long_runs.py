import multiprocessing
import os
import signal
import subprocess
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

import noisespec as ns
from support import BIN, ROOT, SIGNALS, exponential, paper, succeed

CASES = [
    (paper(1, 1e5), "homodyne", {}),
    (paper(1, 10), "counting", {"engine": "direct"}),
    (paper(10, 1), "counting", {"likelihood": "exact"}),
    (ns.Experiment(SIGNALS["covariance"], 1, 20, 0.1), "homodyne", {"likelihood": "exact"}),
]


def estimates(executor, trials=2500):
    return [ns.monte_carlo(e, r, trials, 7, executor=executor, **o).estimates for e, r, o in CASES]


@pytest.fixture(scope="module")
def serial():
    with ThreadPoolExecutor(1) as one:
        return estimates(one)


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as workers, Client(workers) as client:
        yield client


def test_workers_do_not_change_the_estimates(serial):
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(5) as threads, ProcessPoolExecutor(2, spawn) as processes:
        for executor in (None, threads, processes):
            assert_array_equal(estimates(executor), serial)


def test_a_cluster_does_not_either(serial, cluster):
    assert_array_equal(estimates(cluster.get_executor()), serial)
    assert_array_equal(estimates(cluster), serial)


def test_nor_does_a_worker_that_is_killed(cluster):
    victim, killed = next(iter(cluster.run(os.getpid).values())), []

    class Saboteur:
        inner, done = cluster.get_executor(pure=False), []

        def submit(self, *task):
            future = self.inner.submit(*task)
            future.add_done_callback(self.count)
            return future

        def count(self, future):
            self.done.append(future)
            if len(self.done) == 20:
                os.kill(victim, signal.SIGKILL)
                killed.append(victim)

    e = paper(1, 1e5)
    survived = ns.monte_carlo(e, "counting", 400_000, executor=Saboteur())
    assert killed and victim not in cluster.run(os.getpid, on_error="ignore").values()
    assert_array_equal(survived.estimates, ns.monte_carlo(e, "counting", 400_000).estimates)


def test_the_chapter_runs_on_a_cluster(cluster, tmp_path):
    common = ["-p", "snrs", "1", "-p", "durations", "100", "-p", "trials", "300"]
    remote = ["-p", "scheduler", cluster.scheduler.address]
    for name, extra in (("local", []), ("remote", remote)):
        succeed(
            BIN / "noisespec",
            "rerun",
            "maximum_likelihood",
            *common,
            *extra,
            "--out",
            tmp_path / name,
            cwd=ROOT,
        )
    local, remote = (
        (tmp_path / n / "maximum_likelihood.csv").read_text() for n in ("local", "remote")
    )
    assert local == remote
    assert sum(cluster.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0


def test_points_and_chunks_are_independent():
    a, b = paper(1, 100), paper(1, 101)
    together = ns.sweep([a, b], "homodyne", 4096)
    assert_array_equal(together[1].estimates, ns.monte_carlo(b, "homodyne", 4096).estimates)
    other_seed = ns.monte_carlo(a, "homodyne", 4096, seed=1)
    pieces = np.reshape([run.estimates for run in (*together, other_seed)], (-1, 1024))
    assert np.abs(np.corrcoef(pieces) - np.eye(12)).max() < 4.5 / 32


def test_memory_is_the_estimates_and_a_constant():
    with ThreadPoolExecutor(2) as two:
        tracemalloc.start()
        ns.monte_carlo(paper(1, 100), "homodyne", 1_000_000, executor=two)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 8e6 + 20e6


def test_progress_shows_only_when_wanted(capsys, monkeypatch):
    monkeypatch.setattr("noisespec._montecarlo.runner.PROGRESS_DELAY", 0)
    ns.monte_carlo(paper(1, 1), "homodyne", 100)
    assert not capsys.readouterr().err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    ns.monte_carlo(paper(1, 1), "homodyne", 100)
    assert "100%" in capsys.readouterr().err


def test_progress_shows_in_a_live_notebook_and_not_in_a_build(tmp_path, monkeypatch):
    from jupyter_client.manager import run_kernel

    from noisespec.book._kernel import pinned_kernel

    monkeypatch.setenv("JUPYTER_PATH", pinned_kernel(tmp_path)["JUPYTER_PATH"])
    code = (
        "import noisespec as ns; ns._montecarlo.runner.PROGRESS_DELAY = 0\n"
        "ns.monte_carlo(ns.Experiment.from_snr(1, 1), 'homodyne', 100);"
    )
    with run_kernel(kernel_name="python3") as kernel:
        for live in (True, False):
            seen = []
            kernel.execute_interactive(code, allow_stdin=live, output_hook=seen.append, timeout=120)
            assert any("100%" in message["content"].get("text", "") for message in seen) == live


def started(code):
    prelude = "import signal, noisespec as ns; signal.signal(2, signal.default_int_handler)\n"
    return subprocess.Popen([sys.executable, "-c", prelude + code], stderr=subprocess.PIPE)


def test_ctrl_c_abandons_the_remaining_trials():
    # The whole run would take hours.
    with started(
        "e = ns.Experiment.from_snr(1, 1e3)\n"
        "ns.monte_carlo(e, 'homodyne', 10**7, engine='direct', progress=True)"
    ) as process:
        try:
            process.stderr.read(200)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


class Forbidden:
    def submit(self, *_):
        raise LookupError("this point was computed, not reused")


def test_a_killed_sweep_resumes(tmp_path):
    points = [paper(1, t) for t in range(100, 112)]
    code = "ns.sweep([ns.Experiment.from_snr(1, t) for t in range(100, 112)], 'counting', 50_000"
    with started(f"{code}, checkpoint={str(tmp_path)!r})") as process:
        while len(list(tmp_path.glob("*.npz"))) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert 2 <= len(list(tmp_path.glob("*.npz"))) < 12
    ns.sweep(points[:2], "counting", 50_000, checkpoint=tmp_path, executor=Forbidden())
    resumed = ns.sweep(points, "counting", 50_000, checkpoint=tmp_path)
    for run, fresh in zip(resumed, ns.sweep(points, "counting", 50_000), strict=True):
        assert_array_equal(run.estimates, fresh.estimates)


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"trials": 11},
        {"readout": "counting"},
        {"spectrum": "expected"},
        {"likelihood": "exact"},
        {"engine": "banded"},
        {"e": paper(1, 1, efficiency=0.9)},
        {"e": paper(1, 1, dt=0.02)},
        {"e": paper(1, 1).replace(signal=ns.OrnsteinUhlenbeck(1, 2))},
    ],
)
def test_other_settings_are_never_reused(tmp_path, change):
    settings = {"e": paper(1, 1), "readout": "homodyne", "trials": 10, "engine": "direct"}
    ns.monte_carlo(**settings, checkpoint=tmp_path)
    with pytest.raises(LookupError):
        ns.monte_carlo(**settings | change, checkpoint=tmp_path, executor=Forbidden())


def test_nor_is_another_function_with_the_same_parameters(tmp_path):
    def faster(lag, variance, rate):
        return exponential(2 * lag, variance, rate)

    first, second = (
        paper(1, 1).replace(signal=ns.CustomSignal(covariance=f, variance=1, rate=1))
        for f in (exponential, faster)
    )
    ns.monte_carlo(first, "homodyne", 10, checkpoint=tmp_path)
    with pytest.raises(LookupError):
        ns.monte_carlo(second, "homodyne", 10, checkpoint=tmp_path, executor=Forbidden())


def test_damaged_and_newer_checkpoints(tmp_path):
    def run():
        return ns.monte_carlo(paper(1, 1), "homodyne", 10, checkpoint=tmp_path).estimates

    first = run()
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:100])
    with pytest.warns(UserWarning, match="damaged"):
        assert_array_equal(run(), first)
    np.savez(path, format=2)
    with pytest.raises(ValueError, match="format 2"):
        run()
