"""A run on a dask cluster has the bits of a local one, whatever happens to the workers."""

import _thread
import asyncio
import itertools
import json
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from functools import partial
from unittest import mock

import dask
import numpy as np
import psutil
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from scipy import stats

import simcore
from benchmarks.catalogue import WORKLOADS
from simcore.running.cluster import dispatch, worker
from simcore.running.cluster.client import connected
from simcore.running.cluster.dispatch import run_chunks_on
from simcore.running.threads import run_chunks
from simcore.solvers.compiled_model import Job, Signals
from simcore.solvers.selection import compile_model
from tests.support import system_of

LINE = simcore.load(WORKLOADS["line"].path)
UNIT = {"life": {"exponential": {"mean": 10}}, "repair": 1}
HARDLY_FAILS = system_of(
    mission=10, components={"U": UNIT | {"count": 20}}, structure={"parallel": ["U"]}
)


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "allowed_failures": 0},
    )


@pytest.fixture(scope="module")
def cluster():
    # Otherwise the cluster dismisses a nanny whose worker is down again 15 s after a death.
    patience = dask.config.set({"distributed.deploy.lost-worker-timeout": "10 minutes"})
    with patience, local_cluster(workers=2) as cluster:
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


def compiled_from(system):
    return compile_model(system, system.mission, np.linspace(0, system.mission, 5))


def chunks_of(size, count=None):
    return (range(at * size, (at + 1) * size) for at in itertools.islice(itertools.count(), count))


def bits_of(totals):
    return totals.counts() | {name: hash(sums.tobytes()) for name, sums in totals.arrays().items()}


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def threads_at_work(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


def assert_as_local(client, system, **options):
    local = simcore.simulate(system, seed=7, threads=1, **options)
    spread = simcore.simulate(system, seed=7, client=client, **options)
    xr.testing.assert_equal(spread, local)
    assert spread.attrs["notes"] == local.attrs["notes"]


@pytest.mark.parametrize(
    ("name", "histories"),
    [("line_one_crew", 30_011), ("line_no_repair", 1_000_003), ("rts79", 3_001)],
)
def test_workers_do_not_change_a_bit(client, name, histories):
    assert_as_local(client, simcore.load(WORKLOADS[name].path), histories=histories)


def test_a_checkpoint_is_kept_beside_a_client_that_is_dasks_default(cluster, tmp_path):
    with Client(cluster) as client:
        result = simcore.simulate(LINE, histories=500, client=client, checkpoint=tmp_path / "c.nc")
        xr.testing.assert_identical(simcore.load_result(tmp_path / "c.nc"), result)


def test_workers_do_not_need_the_users_own_law(client):
    class Ramp(stats.rv_continuous):
        def _cdf(self, x):
            return x * x

        def _ppf(self, q):
            return np.sqrt(q)

    unit = UNIT | {"life": Ramp(a=0, b=1)(scale=20), "costs": {"repair": 3}}
    assert_as_local(client, system_of(mission=50, components={"U": unit}, structure="U"))
    # This design is planned on a worker, which must still carry its histories on.
    system = system_of(mission=1, components={"U": unit}, structure="U")
    study = partial(simcore.sweep, system, {"components.U.repair": [1, 2]}, histories=50, seed=7)
    spread = study(client=client)
    assert spread.mttf.notnull().all()
    xr.testing.assert_identical(spread, study())


def test_compare_and_sweep_do_not_change_a_bit(client):
    system = system_of(mission=50, components={"U": UNIT}, structure="U")
    for study in (
        partial(simcore.compare, {"one": system, "twenty": HARDLY_FAILS}, mission=50),
        partial(simcore.sweep, system, {"components.U.repair": [1, 2]}),
        # Of these, the last has too many chunks for one worker.
        partial(simcore.sweep, system, {"mission": [1, 50, 10_000]}, times=2),
    ):
        options = {"histories": 2000, "seed": 7}
        xr.testing.assert_equal(study(client=client, **options), study(**options))


def test_a_run_to_a_precision_stops_where_a_local_one_does(client):
    assert_as_local(client, LINE, precision=0.004, target="mean_unavailability")


def test_one_hopeless_life_ends_the_carrying_on_as_on_one_thread(client):
    compiled = compiled_from(HARDLY_FAILS)
    spread = run_chunks_on(client, compiled, Job(1, Signals(), 50_000), chunks_of(10, 40))
    local = list(run_chunks(compiled, Job(1, Signals(), 50_000), chunks_of(10, 40), 1))
    assert [totals.carried_events > 0 for totals in local] == [True] + [False] * 39
    assert list(map(bits_of, spread)) == list(map(bits_of, local))


def test_a_kernels_refusal_reads_as_it_does_locally(client):
    unit = {"life": {"fixed": 0}, "repair": 0}
    compiled = compiled_from(system_of(mission=10, components={"U": unit}, structure="U"))
    with pytest.raises(simcore.ModelError) as local:
        compiled.run(Job(1, Signals()), range(1))
    with pytest.raises(simcore.ModelError) as spread:
        list(run_chunks_on(client, compiled, Job(1, Signals()), chunks_of(1, 1)))
    assert str(spread.value) == str(local.value)


def test_an_endless_run_holds_few_tasks_and_leaves_none(cluster, client):
    run = run_chunks_on(client, compiled_from(LINE), Job(1, Signals()), chunks_of(1))
    with closing(run):
        held = [len(cluster.scheduler.tasks) for _ in itertools.islice(run, 1500)]
    assert 0 < max(held) <= 16
    wait_until(lambda: not cluster.scheduler.tasks and not client.futures)
    wait_until(lambda: not any(client.run(lambda: len(worker._models)).values()))


def test_ctrl_c_stops_a_chunk_that_would_take_days(cluster, client):
    def interrupt():
        wait_until(lambda: threads_at_work(client) == 2)
        _thread.interrupt_main()

    job = Job(1, Signals())
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        next(run_chunks_on(client, compiled_from(LINE), job, chunks_of(10**11)))
    wait_until(lambda: not cluster.scheduler.tasks and not threads_at_work(client))


def test_the_signal_to_stop_ends_a_run_in_the_middle_of_a_chunk(client):
    job = Job(1, Signals())
    threading.Timer(0.2, job.signals.stop).start()
    assert not list(run_chunks_on(client, compiled_from(LINE), job, chunks_of(10**11)))
    wait_until(lambda: not threads_at_work(client))


def test_killed_workers_change_nothing(cluster, client, monkeypatch):
    monkeypatch.setattr(dispatch, "_MOST_SECONDS_IN_A_TASK", 0.02)
    compiled, spread = compiled_from(LINE), []
    first, second = (psutil.Process(nanny.pid) for nanny in cluster.workers.values())
    for totals in run_chunks_on(client, compiled, Job(1, Signals()), chunks_of(2000, 60)):
        spread.append(bits_of(totals))
        # By the second death nobody holds the model, until a nanny has started a new worker.
        if victim := {10: first, 30: second}.get(len(spread)):
            victim.kill()
    assert spread == list(
        map(bits_of, run_chunks(compiled, Job(1, Signals()), chunks_of(2000, 60), 1))
    )


@contextmanager
def pretending(client, address, target, value):
    def patch(dask_worker):
        dask_worker.pretence = mock.patch(target, value)
        dask_worker.pretence.start()

    client.run(patch, workers=[address])
    try:
        yield
    finally:
        client.run(lambda dask_worker: dask_worker.pretence.stop(), workers=[address])


def test_a_worker_of_another_version_is_refused_even_if_it_would_get_no_task(client):
    odd = max(client.nthreads())
    with (
        pretending(client, odd, "simcore.__version__", "0.0.1"),
        pytest.raises(simcore.ModelError, match=f"{odd} has simcore 0.0.1 .* client has simcore"),
    ):
        simcore.simulate(LINE, histories=1, client=client)


def test_each_task_checks_the_sources_of_its_worker(client):
    odd = max(client.nthreads())
    run = run_chunks_on(client, compiled_from(LINE), Job(1, Signals()), chunks_of(100, 5000))
    next(run)
    with (
        pretending(client, odd, "simcore.running.cluster.worker._source_hash", lambda: "other"),
        pytest.raises(simcore.ModelError, match=rf"{odd} has simcore \S+ \(sources other\)"),
    ):
        list(run)


def test_a_worker_that_joins_without_simcore_is_refused(cluster, client):
    run = run_chunks_on(client, compiled_from(LINE), Job(1, Signals()), chunks_of(2000, 10_000))
    next(run)
    command = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address, "--no-nanny"]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command += ["--preload", "import sys; sys.modules['simcore'] = None"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as stranger:
        try:
            with pytest.raises(simcore.ModelError, match=r"127.0.0.1:\d+ has no simcore"):
                sum(1 for _ in run)
        finally:
            stranger.kill()
    wait_until(lambda: len(cluster.scheduler.workers) == 2)


def test_a_cluster_with_no_workers_says_so_and_then_gives_up(monkeypatch, capsys):
    monkeypatch.setattr(dispatch, "_SECONDS_BETWEEN_COUNTS", 0)
    monkeypatch.setattr(dispatch, "_SECONDS_BEFORE_NOTICE", 0)
    monkeypatch.setattr(dispatch, "_SECONDS_FOR_FIRST_WORKER", 0.5)
    with (
        local_cluster(workers=0) as empty,
        connected(empty.scheduler_address) as client,
        pytest.raises(simcore.ModelError, match="has no workers after"),
    ):
        simcore.simulate(LINE, client=client)
    assert capsys.readouterr().err.count("Waiting for one") == 1


def test_a_client_closed_during_a_run_ends_it_with_an_error(client):
    run = run_chunks_on(client, compiled_from(LINE), Job(1, Signals()), chunks_of(100))
    next(run)
    client.close()
    with pytest.raises(simcore.ModelError, match="lost its scheduler"):
        list(run)


def test_only_a_running_client_is_taken(cluster, client):
    client.close()
    for wrong, cause in [
        (client, "is closed"),
        (cluster, r"Pass dask.distributed.Client"),
        (cluster.scheduler_address, r"Pass dask.distributed.Client"),
        (2, "expected a dask.distributed Client"),
    ]:
        with pytest.raises(simcore.ModelError, match=f"client: .*{cause}"):
            simcore.simulate(LINE, client=wrong)


def test_workers_that_keep_dying_end_the_run(cluster, client, monkeypatch):
    def kill():
        wait_until(lambda: threads_at_work(client) == 2)
        for nanny in cluster.workers.values():
            psutil.Process(nanny.pid).kill()

    monkeypatch.setattr(dispatch, "_MOST_RESTARTS", 0)
    threading.Thread(target=kill).start()
    with pytest.raises(simcore.ModelError, match="workers keep dying, last tcp://127"):
        next(run_chunks_on(client, compiled_from(LINE), Job(1, Signals()), chunks_of(10**11)))


def test_an_asynchronous_client_is_refused(cluster):
    async def use():
        async with Client(cluster.scheduler_address, asynchronous=True) as client:
            simcore.simulate(LINE, client=client)

    with pytest.raises(simcore.ModelError, match="is asynchronous"):
        asyncio.run(use())


@pytest.mark.parametrize("is_listening", [False, True])
def test_an_address_where_nobody_answers_is_refused(monkeypatch, is_listening):
    monkeypatch.setattr("simcore.running.cluster.client._SECONDS_TO_ANSWER", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if is_listening:
            silent.listen()
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(simcore.ModelError, match=f"answered at {address}"), connected(address):
            pass


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:port", "pigeon://127.0.0.1:0"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(simcore.ModelError, match="tcp://HOST:8786"), connected(address):
        pass


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(simcore.ModelError, match="pip install distributed"), connected(""):
        pass


def test_dask_is_not_imported_until_a_run_uses_it():
    code = "import simcore.running.cluster.client, sys; sys.exit('dask' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_program_imports_dask_only_for_a_scheduler(cluster, client):
    command = [sys.executable, "-X", "importtime", "-m", "simcore", "run", WORKLOADS["line"].path]
    command += ["--histories", "10", "--seed", "1", "--json"]
    local, spread = (
        subprocess.run([*command, *more], capture_output=True, text=True, check=True)
        for more in ([], ["--scheduler", cluster.scheduler_address])
    )
    assert "dask.base" in spread.stderr
    assert "dask.base" not in local.stderr
    assert json.loads(spread.stdout)["attrs"] == json.loads(local.stdout)["attrs"]


def test_a_worker_runs_its_own_kernel_for_a_model_with_operations(client):
    stop = {"every": 4, "duration": 1}
    system = system_of(mission=10, components={"U": UNIT}, structure="U", shutdowns={"S": stop})
    local = simcore.simulate(system, histories=100, seed=1, threads=1)
    assert simcore.simulate(system, histories=100, seed=1, client=client).equals(local)
