import os
import signal
import time

import pytest
from distributed import LocalCluster

from dress_assets.running.runs import run_study
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.workers import DaskWorkers
from dress_assets_tests.commands import results_of, set_up


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster:
        yield cluster


def test_two_workers_give_the_same_bytes_though_one_is_killed(cluster, fresh, finished):
    set_up(fresh, f'dask_scheduler = "{cluster.scheduler_address}"\nshards = 40')
    victims = [cluster.workers[0].pid]

    def kill_during_cleaning(work, done, total):
        if victims and work == "Cleaning events" and done == 1:
            os.kill(victims.pop(), signal.SIGKILL)

    with run_study(Study(fresh), progress=kill_during_cleaning) as run:
        assert [outcome.error for outcome in run.drugs.values()] == ["", ""]
    assert not victims
    assert cluster.scheduler.n_tasks > 60
    assert results_of(fresh) == results_of(finished)


def test_a_cluster_that_stops_is_named(cluster):
    results = DaskWorkers(cluster.scheduler_address).map("Waiting", time.sleep, [0, 1, 1, 1, 1])
    next(results)
    cluster.close()
    with pytest.raises(DressError, match="Dask cluster"):
        list(results)
