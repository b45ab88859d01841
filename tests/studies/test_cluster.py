"""A real scheduler and real worker processes, on loopback alone."""

import dataclasses
import socket
import sys

import psutil
import pytest

from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.model.hook import Hook
from cpop_engine.studies import cluster
from cpop_engine.studies.compare import Compare, CompareDesign
from cpop_engine.studies.conduct import conduct
from cpop_engine.studies.machines import machines_at
from tests.clusters import scheduler_in, until, worker
from tests.run.shuttles import shuttles

distributed = pytest.importorskip("distributed")
DESIGN = CompareDesign(methods=("ga3",), seeds=4)
SETTINGS = Settings(generations=30)


@pytest.fixture
def scheduler(tmp_path):
    with scheduler_in(tmp_path) as started:
        yield started


def test_a_lost_workers_run_is_made_again_and_a_stopped_one_is_dropped(scheduler, tmp_path, finish):
    (address, process) = scheduler
    problem = shuttles()
    study = Compare(DESIGN, problem.rules, SETTINGS)
    study.prepare(problem)
    with (
        worker(tmp_path, address) as doomed,
        worker(tmp_path, address),
        distributed.Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(2, timeout=120)
        with machines_at(address, 1) as machines:
            for _ in conduct(study, problem, machines):
                if doomed.poll() is None and psutil.Process(doomed.pid).children():  # it has begun its first run
                    assert study.pending()
                    doomed.kill()
                    doomed.wait()
        assert len(client.nthreads()) == 1
        local = finish(Compare, DESIGN, problem, SETTINGS)
        assert [run.plan for _, run in study.made()] == [run.plan for _, run in local.made()]

        endless = Compare(DESIGN, problem.rules, Settings(time=3600, population=2, crossover_rate=0, mutation_rate=0))
        with machines_at(address, 1) as machines:
            next(s for s in conduct(endless, problem, machines) if any(run.cost for run in s.running.values()))
        until(lambda: not any(client.run(lambda dask_worker: len(dask_worker.active_threads)).values()))

        with machines_at(address, 1) as machines, pytest.raises(CpopError, match="stopped answering"):
            for _ in conduct(endless, problem, machines):
                client.close()
                process.kill()


def test_a_cluster_that_cannot_do_the_work_says_why(scheduler, tmp_path, finish, monkeypatch):
    address = scheduler[0]
    problem = shuttles()
    with machines_at(address, 1) as machines, monkeypatch.context() as patch:
        patch.setattr(cluster, "PATIENCE_SECONDS", 0.1)
        with pytest.raises(CpopError, match="has no workers"):
            finish(Compare, DESIGN, problem, SETTINGS, machines)
        (tmp_path / "rule.py").write_text("def rule(pairing): return True")
        with pytest.raises(CpopError, match=r"rule\.py, is code on this computer"):
            finish(Compare, DESIGN, dataclasses.replace(problem, hook=Hook(tmp_path / "rule.py")), SETTINGS, machines)
    other = tmp_path / "other" / "cpop_planner-0.0.1.dist-info"
    other.mkdir(parents=True)
    (other / "METADATA").write_text("Metadata-Version: 2.1\nName: cpop-planner\nVersion: 0.0.1\n")
    with (
        worker(tmp_path, address, PYTHONPATH=str(other.parent)),
        machines_at(address, 1) as machines,
        pytest.raises(CpopError, match=r"worker at \S+ has CPOP Planner 0\.0\.1"),
    ):
        monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 120)
        finish(Compare, DESIGN, problem, SETTINGS, machines)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr("cpop_engine.system.scheduler.CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for scheme in "tcp", "tls", "nonsense":
            address = f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}"
            with pytest.raises(CpopError, match=f"No Dask scheduler answers at {address}"):
                machines_at(address, 1)


def test_without_dask_the_package_to_install_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(CpopError, match="pip install distributed"):
        machines_at("nonsense://", 1)
