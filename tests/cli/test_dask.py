"""The Dask back end, on clusters that these tests start on the loopback address."""

import logging
import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

import pytest
from distributed import LocalCluster, Security

from cecx.errors import InputError, RunError
from cecx.experiments.results import Results
from cecx.experiments.running.backends import Backend, dask_cluster, start_workers
from cecx.experiments.running.plan import make_plan
from cecx.experiments.running.worker import Job

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}


def starts_done(folder):
    with suppress(InputError):
        return sum(cell.done for cell in Results.read(folder).cells.values())
    return 0


def wait_for_starts(process, folder):
    while starts_done(folder) <= 20:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)


def table(cecx, folder):
    return cecx("table", folder, "--format", "csv", "--by-starts").stdout


def test_dask_gives_the_local_tables_also_when_a_worker_is_killed(cecx, spawn, config):
    path = config(starts=1500)
    cecx("run", path, "--out", "local", "--jobs", 2)
    with LocalCluster(n_workers=2, **LOOPBACK) as cluster:
        process = spawn("run", path, "--out", "dask", "--scheduler", cluster.scheduler_address)
        wait_for_starts(process, "dask")
        assert starts_done("dask") < 6000
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        errors = process.communicate(timeout=300)[1]
        assert process.returncode == 0, errors
        assert table(cecx, "dask") == table(cecx, "local")
        with cluster.get_client() as client:
            client.run(exec, "import cecx; cecx.__version__ = '0.0'", {})
        refused = spawn("run", path, "--out", "other", "--scheduler", cluster.scheduler_address)
        assert "has cecx 0.0" in refused.communicate(timeout=300)[1]


def test_one_local_worker_runs_and_ctrl_c_stops_it_in_one_line(cecx, spawn, config):
    process = spawn("run", config(starts=10**7), "--out", "dask", "--backend", "dask", "--jobs", 1)
    wait_for_starts(process, "dask")
    os.killpg(process.pid, signal.SIGINT)
    lines = process.communicate(timeout=120)[1].splitlines()
    said = [line for line in lines if line and not line.startswith(("small:", "Compiling"))]
    assert (process.returncode, len(said), said[0][:8]) == (130, 1, "Stopped."), lines
    for folder in ("dask", "local"):
        cecx("run", config(starts=64), "--out", folder, "--jobs", 1)
    assert table(cecx, "dask") == table(cecx, "local")


@pytest.fixture
def cluster():
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as started:
        yield started


def test_paused_workers_are_named_and_not_waited_for(cecx, config, cluster, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_PAUSED_SECONDS", 0)
    monkeypatch.setattr(dask_cluster, "_LOOK_SECONDS", 0.1)
    cluster.workers[0].memory_manager.memory_pause_fraction = 1e-9
    while cluster.scheduler.running:
        time.sleep(0.05)
    errors = cecx("run", config(), "--scheduler", cluster.scheduler_address, status=1).stderr
    assert "Error: Every Dask worker is paused" in errors


def test_a_worker_with_other_code_is_refused(config, cluster):
    cell = make_plan(str(config())).cells[0]
    job, code = Job("", cell.recipe, 0, 0, 1, 0.0), {"cecx.search.hartigan": "other"}
    with (
        start_workers(
            Backend(scheduler=cluster.scheduler_address), [cell.dataset], code
        ) as workers,
        pytest.raises(RunError, match="hartigan is missing or differs"),
    ):
        next(workers.run(iter([(job, cell.dataset)])))


def test_a_local_cluster_leaves_dasks_loggers_as_they_were(config, caplog, monkeypatch):
    logger, handler = logging.getLogger("distributed"), logging.StreamHandler()
    monkeypatch.setattr(logger, "handlers", [handler])
    caplog.set_level(logging.WARNING, logger.name)
    with start_workers(Backend("dask", 1), [make_plan(str(config())).cells[0].dataset]):
        assert logger.level == handler.level == logging.CRITICAL
    assert (logger.level, logger.handlers, handler.level) == (logging.WARNING, [handler], 0)


def test_a_scheduler_with_tls(cecx, config, needs):
    for name in ("right", "wrong"):
        files = ["-keyout", f"{name}.key", "-out", f"{name}.pem", "-subj", f"/CN={name}"]
        request = [needs("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", *files]
        subprocess.run(request, check=True, capture_output=True)
    roles = {
        f"tls_{role}_{part}": f"right.{suffix}"
        for role in ("client", "scheduler", "worker")
        for part, suffix in (("cert", "pem"), ("key", "key"))
    }
    security = Security(require_encryption=True, tls_ca_file="right.pem", **roles)
    options = {"n_workers": 1, "processes": False, "protocol": "tls", "security": security}
    with LocalCluster(**options, **LOOPBACK) as cluster:
        run = ("run", config(), "--out", "dask", "--scheduler", cluster.scheduler_address)

        def files(name):
            pem = f"{name}.pem"
            return "--tls-ca-file", pem, "--tls-cert", pem, "--tls-key", f"{name}.key"

        assert "needs --tls-ca-file" in cecx(*run, status=2).stderr
        assert "TLS with" in cecx(*run, *files("wrong"), status=1).stderr
        cecx(*run, *files("right"))
    assert starts_done("dask") == 24


def test_an_unreachable_scheduler_is_explained(cecx, config, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        errors = cecx("run", config(), "--scheduler", address, status=1).stderr
    assert "No Dask scheduler answers" in errors
