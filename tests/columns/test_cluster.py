"""One run on a real LocalCluster, whose workers are processes, on loopback alone."""

import contextlib
import dataclasses
import json
import socket
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pytest

from cpop_engine import CpopError, Document, Hook, Pool, Settings, read_rules, read_schedule, run_events, solve
from cpop_engine.cli.app import execute
from cpop_engine.columns import remote_workers
from cpop_engine.columns.cluster_parts import ClusterParts
from cpop_engine.columns.neighbourhood_search import Neighbourhood
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.parts import LocalParts, part_solvers
from cpop_engine.columns.source import solution
from cpop_engine.formats.project.container import write_parts
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode
from cpop_engine.studies.compare import Compare, CompareDesign
from tests.clusters import scheduler_in, until, worker
from tests.columns.test_remote_search import started
from tests.run.shuttles import shuttles

distributed = pytest.importorskip("distributed")
SAMPLES = Path(__file__).parents[2] / "sample_data"
NETWORK = SAMPLES / "network.csv", SAMPLES / "network.toml"


def local_cluster(workers):
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    return distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **loopback)


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as pool:
        yield pool


@pytest.fixture
def unanswered():
    """An address of this test's own, at which nothing listens."""
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{deaf.getsockname()[1]}"


class Turn:
    """Parts of a rough plan, any one of which betters it."""

    def __init__(self, parts, notes):
        self.parts = parts
        self.notes = notes
        self.problem = shuttles()
        self.source = PairingSource(Network(self.problem))
        self.best, root = started(self.source)
        parts.prepare(self.source)
        parts.begin(root, bool)

    def wait_for(self, threads):
        until(lambda: self.parts.workers.threads() == threads)

    def submit(self, count):
        part = Neighbourhood(80, True, False)
        return [self.parts.submit(self.best, part, np.random.default_rng(seed)) for seed in range(count)]

    def finish(self, attempts):
        for attempt in attempts:
            better = solution(self.source, attempt.result().applied(self.best.columns))
            assert better.value < self.best.value
            assert not check(self.problem, decode(self.problem, better.columns.legs)).violations


@contextlib.contextmanager
def turn_on(address, cores=1):
    notes = []
    settings = Settings(scheduler=address, workers=cores)
    with (
        ThreadPoolExecutor(cores) as threads,
        contextlib.closing(ClusterParts(settings, threads, notes.append)) as parts,
    ):
        yield Turn(parts, notes)


def suspended_worker(cluster):
    """A worker that cannot answer, so that a part is sure to be under way on it."""
    nanny = next(iter(cluster.workers.values()))
    process = psutil.Process(nanny.pid)
    process.suspend()
    return nanny.worker_address, process


def test_the_spare_cores_count_too_and_a_slow_worker_holds_up_no_other(cluster):
    with turn_on(cluster.scheduler_address, cores=2) as turn:
        turn.wait_for(2)
        assert turn.parts.side_by_side() == 3
        turn.finish(turn.submit(2))  # both workers now hold the LP
        _, process = suspended_worker(cluster)
        try:
            attempts = turn.submit(2)
            turn.finish(attempts[:1])  # the other worker's answer does not wait behind this one's
        finally:
            process.resume()
        turn.finish(attempts[1:])
    assert turn.notes == ["Parts solved on the cluster: 4 of 4. Workers used: 2."]


def test_a_worker_that_dies_loses_no_part_and_one_that_joins_is_used(cluster):
    with turn_on(cluster.scheduler_address) as turn:
        turn.wait_for(2)
        address, process = suspended_worker(cluster)
        attempts = turn.submit(2)
        process.kill()
        turn.finish(attempts)
        assert turn.parts.taken_back == [address]
        turn.wait_for(2)  # the cluster starts another in its place
        turn.finish(turn.submit(2))
        assert len(turn.parts.solved_there) == 2
        assert address not in turn.parts.solved_there
    assert turn.notes[0].startswith("Parts solved on the cluster: 3 of 4.")


def test_a_worker_that_falls_silent_loses_no_part_and_is_used_again(cluster, monkeypatch):
    with turn_on(cluster.scheduler_address) as turn:
        turn.wait_for(2)
        address, process = suspended_worker(cluster)
        try:
            with monkeypatch.context() as patch:
                patch.setattr(remote_workers, "PART_SECONDS", 0.5)
                turn.finish(turn.submit(2))
        finally:
            process.resume()
        assert address in turn.parts.taken_back
        turn.wait_for(2)
        turn.finish(turn.submit(2))
        assert address in turn.parts.solved_there


def test_a_worker_that_fails_is_named_and_left_out(cluster, monkeypatch):
    with turn_on(cluster.scheduler_address) as turn:
        turn.wait_for(2)
        monkeypatch.setattr("cpop_engine.columns.cluster_parts.packed_part", lambda *_: b"damaged")
        turn.finish(turn.submit(1))
        assert turn.parts.workers.threads() == 1
        assert turn.notes[0].startswith(f"The worker at {turn.parts.taken_back[0]} failed")


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("cpop_engine.system.scheduler.Scheduler._check_scheduler", lambda _: None)
    monkeypatch.setattr("cpop_engine.system.scheduler.version", lambda: "0.0.1")
    with (
        pytest.raises(CpopError, match=r"The worker at \S+ has CPOP Planner .* version 0\.0\.1"),
        turn_on(cluster.scheduler_address),
    ):
        pass


def test_a_lost_scheduler_loses_no_part(tmp_path):
    with scheduler_in(tmp_path) as (address, process), worker(tmp_path, address) as silent, turn_on(address) as turn:
        turn.wait_for(1)
        psutil.Process(silent.pid).suspend()
        attempts = turn.submit(1)
        process.kill()
        turn.finish(attempts)
        lost = f"The scheduler at {address} has stopped answering. The run went on with this computer alone."
        until(lambda: lost in turn.notes)
        turn.finish(turn.submit(1))


def test_a_cluster_with_no_workers_leaves_the_run_to_this_computer(pool):
    with local_cluster(0) as empty:
        result = solve(shuttles(), Settings(scheduler=empty.scheduler_address, workers=1, generations=30), pool=pool)
    assert not result.report.violations
    assert "has no workers. Start some with: dask worker" in result.notes[0]
    assert "the same seed need not give the same plan" in result.notes[1]


def test_a_whole_run_keeps_its_bound_and_stop_leaves_the_cluster_idle(cluster, pool):
    problem = Problem(read_schedule(NETWORK[0]), read_rules(NETWORK[1]))
    settings = Settings(scheduler=cluster.scheduler_address, workers=1, gap=0, time=600)

    def parts_done():
        prefix = cluster.scheduler.task_prefixes.get("solve_part")
        return prefix.state_counts["memory"] if prefix else 0

    enough = parts_done() + 6
    *_, finished = run_events(problem, settings, pool=pool, cancelled=lambda: parts_done() >= enough)
    result = finished.result
    assert result.stopped_by == "user"
    assert not result.report.violations and not result.report.uncovered
    assert 0.98 * result.report.cost < result.lower_bound <= result.report.cost
    until(lambda: not cluster.scheduler.tasks)


def test_the_command_takes_the_address_and_a_project_does_not_keep_it(cluster, pool, tmp_path, capsys):
    project = tmp_path / "a.cpop"
    address = cluster.scheduler_address
    flags = "--bases", "CPH", "--scheduler", address, "--workers", "1", "--save", str(project), "--json"
    assert execute(["solve", str(SAMPLES / "small.csv"), *flags], pool) == 0
    assert json.loads(capsys.readouterr().out)["cost"]
    with zipfile.ZipFile(project) as archive:
        parts = {name: json.loads(archive.read(name)) for name in archive.namelist()}
    assert "scheduler" not in json.dumps(parts)
    parts["project.json"]["settings"]["scheduler"] = address
    write_parts(parts, project)
    assert Document.open(project).settings.scheduler is None


def test_what_cannot_run_on_a_cluster_is_refused(unanswered, pool, tmp_path):
    (tmp_path / "rule.py").write_text("def rule(pairing): return True")
    problem = shuttles()
    hooked = dataclasses.replace(problem, hook=Hook(tmp_path / "rule.py"))
    for given, method, message in (
        (problem, "auto", f"No Dask scheduler answers at {unanswered}"),
        (hooked, "cg", r"rule\.py, is code on this computer"),
        (problem, "ga3", "GA3.* cannot use a cluster"),
    ):
        with pytest.raises(CpopError, match=message) as refusal:
            solve(given, Settings(method=method, scheduler=f" {unanswered} ", workers=1, time=10), pool=pool)
        assert refusal.value.field == "scheduler"


def test_a_run_that_starts_its_search_again_outlives_its_scheduler(unanswered, monkeypatch):
    notes = []
    monkeypatch.setattr("cpop_engine.pool.inside.emit", notes.append)
    monkeypatch.setattr("cpop_engine.pool.inside.shared", lambda _: shuttles())
    with part_solvers(Settings(scheduler=unanswered, time=1), None, under_way=True) as parts:
        assert isinstance(parts, LocalParts)
    assert notes[0].text.endswith("The run went on with this computer alone.")


def test_a_studys_runs_have_no_cluster_of_their_own(unanswered):
    study = Compare(CompareDesign(methods=("auto", "ga3")), shuttles().rules, Settings(scheduler=unanswered))
    assert {job.settings.scheduler for job in study.jobs()} == {None}
    assert "scheduler" not in study.to_data()["settings"]
