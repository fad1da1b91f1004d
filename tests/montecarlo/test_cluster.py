"""Runs on Dask clusters that the tests start on the loopback interface."""

import os
import pickle
import signal
import threading
import warnings
from functools import partial

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin
from numpy.testing import assert_array_equal

import noisespec as ns
from in_process import run_chapter
from noisespec._montecarlo.runner import Job, running
from support import SIGNALS, paper

pytestmark = pytest.mark.slow

LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, **LOCAL) as workers, Client(workers) as client:
        yield client


@pytest.fixture
def empty_cluster(monkeypatch):
    monkeypatch.setattr("noisespec._montecarlo.runner.PATIENCE", 0.1)
    options = LOCAL | {"n_workers": 0, "processes": False, "protocol": "tcp://"}
    hurry = dask.config.set({"distributed.comm.timeouts.connect": "2s"})
    with hurry, LocalCluster(**options) as workers, Client(workers) as client:
        yield client


def test_a_cluster_does_not_change_the_estimates(cluster):
    cases = [
        (paper(1, 1e5), "homodyne", {}),
        (paper(1, 10), "counting", {"engine": "direct"}),
        (paper(10, 1), "counting", {"likelihood": "exact"}),
        (ns.Experiment(SIGNALS["covariance"], 1, 20, 0.1), "homodyne", {"likelihood": "exact"}),
    ]
    for e, readout, options in cases:
        local, *remote = (
            ns.monte_carlo(e, readout, 1100, 7, executor=executor, **options).estimates
            for executor in (None, cluster, cluster.get_executor())
        )
        assert_array_equal(remote, [local, local])


def executed(cluster):
    return cluster.run(lambda dask_worker: dask_worker.state.executed_count)


class Received(SchedulerPlugin):
    """The size in bytes of each task that the scheduler is given."""

    def __init__(self):
        self.sizes = {}

    def update_graph(self, scheduler, *, tasks, **_):
        for key in set(tasks) - set(self.sizes):
            self.sizes[key] = len(pickle.dumps(scheduler.tasks[key].run_spec))


def test_a_cluster_is_sent_the_job_once_and_shares_the_work(cluster, monkeypatch):
    scheduler, received, before = cluster.cluster.scheduler, Received(), executed(cluster)
    scheduler.add_plugin(received, name="received")
    e = paper(1, 1000)  # 100,000 samples, so that the job is about a megabyte
    monkeypatch.setattr("noisespec._montecarlo.runner.CHUNK_SAMPLES", e.samples)  # one trial
    run = ns.monte_carlo(e, "homodyne", 24, engine="direct", executor=cluster.get_executor())
    scheduler.remove_plugin("received")
    assert e.samples < sum(received.sizes.values()) < 12 * e.samples
    assert all(count > before[worker] + 2 for worker, count in executed(cluster).items())
    assert_array_equal(
        run.estimates[:2], ns.monte_carlo(e, "homodyne", 2, engine="direct").estimates
    )


def test_an_error_on_a_worker_arrives_as_it_is(cluster):
    job = Job(np.random.Generator.random, partial(np.reshape, shape=7), 5, (0, 0))
    with running(cluster, 10, False) as runner, pytest.raises(ValueError, match="reshape"):
        runner.run(job, 10)


def test_killing_the_worker_that_holds_the_job_changes_nothing(cluster):
    pids, killed = cluster.run(os.getpid), []

    class Saboteur(SchedulerPlugin):
        finishers = []

        def transition(self, key, start, finish, *_, worker=None, **__):
            if (start, finish) == ("processing", "memory"):
                self.finishers.append(worker)
                if len(self.finishers) == 2:
                    killed.append(pids[self.finishers[0]])
                    os.kill(killed[0], signal.SIGKILL)

    cluster.cluster.scheduler.add_plugin(Saboteur(), name="saboteur")
    e = paper(1, 1e5)
    survived = ns.monte_carlo(e, "counting", 100_000, executor=cluster)
    cluster.cluster.scheduler.remove_plugin("saboteur")
    cluster.wait_for_workers(2, timeout=120)
    assert killed and killed[0] not in cluster.run(os.getpid).values()
    assert_array_equal(survived.estimates, ns.monte_carlo(e, "counting", 100_000).estimates)


def once_it_waits(action, client):
    """A run on a cluster without workers. `action` is taken when the run says so."""
    said = []

    def hear(message, *_):
        if "has no workers" in str(message):
            said.append(str(message))
            threading.Thread(target=action).start()

    with warnings.catch_warnings(action="always"):
        warnings.showwarning = hear
        return ns.monte_carlo(paper(1, 1), "homodyne", 3000, executor=client).estimates, said


def test_a_cluster_without_workers_says_so_and_waits(empty_cluster):
    found, said = once_it_waits(partial(empty_cluster.cluster.scale, 1), empty_cluster)
    assert len(said) == 1 and empty_cluster.scheduler.address in said[0]
    assert_array_equal(found, ns.monte_carlo(paper(1, 1), "homodyne", 3000).estimates)


@pytest.mark.parametrize("lost", ["scheduler", "client"])
def test_a_lost_scheduler_is_named(empty_cluster, lost):
    workers, message = empty_cluster.cluster, f"{empty_cluster.scheduler.address} is lost"
    stop = partial(workers.sync, workers.scheduler.close)
    with pytest.raises(RuntimeError, match=message):
        once_it_waits(stop if lost == "scheduler" else empty_cluster.close, empty_cluster)
    with pytest.raises(RuntimeError, match="Dask scheduler .* is lost or closed"):
        ns.monte_carlo(paper(1, 1), "homodyne", 10, executor=empty_cluster)


def test_the_chapter_runs_on_a_cluster(cluster):
    # Too long a record for the plain trials, which would run locally, and twice.
    run = partial(run_chapter, "maximum_likelihood", snrs=1, durations=1e5, trials=300)
    before = sum(executed(cluster).values())
    local = run().tables["maximum_likelihood"]
    remote = run(scheduler=cluster.scheduler.address).tables["maximum_likelihood"]
    assert local.tolist() == remote.tolist() != []
    assert sum(executed(cluster).values()) > before
