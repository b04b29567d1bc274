"""The number and kind of workers never change a result."""

import os
from functools import partial

import numpy as np
import pytest
from distributed import LocalCluster
from threadpoolctl import threadpool_info

import econ_models as em
from econ_models.evaluation.monte_carlo import Design
from econ_models.parallel import run_tasks, task_rng


def every_kind_of_work(jobs):
    growth = em.load("world_growth")[["IRN", "TUR", "EGY", "IND", "BRA"]]
    designs = {"": Design(ma=[[0.5]], periods=100)}
    tables = [
        em.search_networks(growth, 1200, jobs=jobs).errors,
        em.direct_vs_iterated(
            growth.IRN, growth.iloc[:, 1:], None, "sic", 9, 70, jobs=jobs
        ).pvalues,
        em.varma_monte_carlo(designs, 12, jobs=jobs, auxiliary_lags=3, paths=5)[""].errors,
        em.backtest({"": em.NeuralAR(2, 2, 3)}, growth.IRN, 2010, jobs=jobs).forecasts.forecast,
    ]
    return np.concatenate([np.ravel(table) for table in tables])


def test_one_worker_two_and_a_cluster_that_loses_one(tmp_path):
    def draw(marker, task):
        if task == 5 and marker and not marker.exists():
            marker.touch()
            os._exit(1)
        return task_rng(0, task).random()

    def stays_on_its_worker(_):
        return set(run_tasks(lambda _: os.getpid(), range(8), "", jobs=1)) == {os.getpid()}

    alone = every_kind_of_work(1)
    np.testing.assert_array_equal(every_kind_of_work(2), alone)
    options = {"threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(n_workers=2, **options) as local, em.cluster(local.scheduler_address):
        assert os.getpid() not in run_tasks(lambda _: os.getpid(), range(4), "", jobs=1)
        assert all(run_tasks(stays_on_its_worker, range(4), ""))
        np.testing.assert_array_equal(every_kind_of_work(None), alone)
        survived = run_tasks(partial(draw, tmp_path / "lost"), range(30), "")
    assert (tmp_path / "lost").exists()
    assert survived == [draw(None, task) for task in range(30)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_worker_has_one_thread(jobs):
    def threads(_):
        return max(
            (p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas"), default=1
        )

    assert run_tasks(threads, range(2), "", jobs) == [1, 1]


def test_a_log_gets_lines_and_no_bars(monkeypatch, capsys):
    monkeypatch.setattr("econ_models.parallel._LOG_SECONDS", -1)
    assert run_tasks(abs, [-1, -2], "Work") == [1, 2]
    said = capsys.readouterr().err
    assert "Work: 2/2" in said and "\r" not in said
