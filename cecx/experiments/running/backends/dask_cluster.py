"""Workers on a Dask cluster. They need cecx, and no shared disk."""

import logging
import os
import secrets
import ssl
import time
import warnings
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from multiprocessing import resource_tracker
from queue import Empty, SimpleQueue
from urllib.parse import urlsplit

import distributed

from cecx import __version__
from cecx.data.dataset import Dataset
from cecx.errors import InputError, Notice, RunError
from cecx.experiments.results.code import differing_modules
from cecx.experiments.running.backends.base import (
    RESUME,
    Backend,
    Credentials,
    Jobs,
    Needs,
    Reports,
    Workers,
)
from cecx.experiments.running.forks import holding_ctrl_c
from cecx.experiments.running.worker import Job, Report, run_job
from cecx.support.logs import at_level

# A scheduler that is up answers within a second or two.
_CONNECT_SECONDS = 10
# A batch system may take minutes to start a worker.
_WAIT_FOR_WORKERS_SECONDS = 600
# A pause for a passing peak of memory is over in seconds. A longer one does not end by itself.
_PAUSED_SECONDS = 60
# How often the workers are counted and, when no report has come, asked for their state.
_LOOK_SECONDS = 3.0
# One job runs and one waits, which hides the round trip through the scheduler.
_JOBS_PER_THREAD = 2
# A built-in can run on a worker whose cecx is missing or different.
_ASK_VERSION = "__import__('cecx').__version__"
_LOOPBACK = ("127.0.0.1", "::1", "localhost")


class _Data(distributed.WorkerPlugin):
    """The cases' data. The scheduler sends it once to each worker, also to one that comes later.

    Scattered data would be lost with the last worker that held it.
    """

    def __init__(self, needs: Needs) -> None:
        self.needs, self.version, self.is_checked = needs, __version__, False


@contextmanager
def workers(backend: Backend, size: int, needs: Needs) -> Iterator[Workers]:
    """Join the scheduler, or without one start a local cluster of ``size`` workers."""
    plugin = f"cecx-{secrets.token_hex(8)}"
    places = {dataset: place for place, dataset in enumerate(needs.datasets)}
    with ExitStack() as stack:
        stack.enter_context(at_level(logging.getLogger("distributed"), logging.CRITICAL))
        address = backend.scheduler or _start_local(size, stack)
        client = stack.enter_context(_connect(address, backend.credentials))
        try:
            _check_workers(client)
            client.register_plugin(_Data(needs), name=plugin)
            stack.callback(_unregister, client, plugin)
            yield Workers(_threads(client), partial(_run, client, plugin, places))
        except (
            distributed.KilledWorker,
            CancelledError,
            distributed.comm.CommClosedError,
        ) as error:
            raise RunError(f"The cluster lost its workers or its scheduler. {RESUME}") from error


def _run(
    client: distributed.Client, plugin: str, places: Mapping[Dataset, int], jobs: Jobs
) -> Reports:
    running: set[distributed.Future] = set()
    done: SimpleQueue[distributed.Future] = SimpleQueue()
    threads, counted, stall = _threads(client), time.monotonic(), _Stall()
    while True:
        room = max(_JOBS_PER_THREAD * threads - len(running), 0)
        for job, dataset in islice(jobs, room):
            # A closure, because Dask would take a job's tuples and lists apart.
            future = client.submit(partial(_run_job, job, plugin), places[dataset], pure=False)
            future.add_done_callback(done.put)
            running.add(future)
        if not running:
            return
        try:
            future = done.get(timeout=_LOOK_SECONDS)
        except Empty:
            stall.look(client)
        else:
            running.remove(future)
            stall = _Stall()
            yield future.result()
        if time.monotonic() - counted > _LOOK_SECONDS:  # Workers come and go.
            threads, counted = _threads(client), time.monotonic()


class _Stall:
    """A time without reports. Dask itself would wait for ever, and in silence."""

    def __init__(self) -> None:
        self._since: float | None = None

    def look(self, client: distributed.Client) -> bool:
        """Say whether no worker can work. Warn of that once, and give up if it lasts."""
        if client.status != "running":
            raise CancelledError
        states = _states(client)
        if "running" in states:
            self._since = None
            return False
        cause, patience = "The cluster has no worker.", _WAIT_FOR_WORKERS_SECONDS
        if "paused" in states:
            cause = (
                "Every Dask worker is paused, because it is near its memory limit. "
                "Give the workers more memory, or use fewer of them."
            )
            patience = _PAUSED_SECONDS
        if self._since is None:
            self._since = time.monotonic()
            warnings.warn(f"{cause} Waiting up to {patience} s.", Notice, stacklevel=1)
        elif time.monotonic() - self._since > patience:
            raise RunError(f"{cause} {RESUME}")
        return True


def _states(client: distributed.Client) -> list[str]:
    def ask(dask_scheduler: distributed.Scheduler) -> list[str]:
        return [worker.status.name for worker in dask_scheduler.workers.values()]

    # A nested function is sent by value, and the scheduler answers when a busy worker would not.
    return client.run_on_scheduler(ask)


def _run_job(job: Job, plugin: str, index: int) -> Report:
    data = distributed.get_worker().plugins[plugin]
    assert isinstance(data, _Data)
    if data.version != __version__:
        raise RunError(f"A worker has cecx {__version__}. Install cecx {data.version} on it.")
    if not data.is_checked and (modules := differing_modules(data.needs.code)):
        raise RunError(
            f"On a worker, {modules[0]} is missing or differs from the one here. "
            "Install the same code there, and restart the workers."
        )
    data.is_checked = True
    return run_job(job, data.needs.datasets[index])


def _start_local(size: int, stack: ExitStack) -> str:
    if os.name == "posix":
        resource_tracker.ensure_running()  # Its start would let Ctrl-C through again.
    with holding_ctrl_c():
        cluster = distributed.LocalCluster(
            n_workers=size,
            threads_per_worker=1,
            host=_LOOPBACK[0],
            dashboard_address=None,
            silence_logs=logging.CRITICAL,
        )
        return stack.enter_context(cluster).scheduler_address


def _connect(address: str, credentials: Credentials) -> distributed.Client:
    try:
        place = urlsplit(address if "://" in address else f"tcp://{address}")
        is_encrypted = place.scheme in ("tls", "wss")
        if any(credentials) and not is_encrypted:
            raise InputError(f"The TLS files need an address that begins tls://, not {address}.")
        security = _security(credentials) if is_encrypted else None
        if not is_encrypted and place.hostname not in _LOOPBACK:
            warnings.warn(
                f"{address} has no TLS: whoever can reach it can run code on the cluster, and "
                "through its answers on this machine. The manual's page on running shows TLS.",
                stacklevel=1,
            )
        return distributed.Client(
            address, timeout=_CONNECT_SECONDS, security=security, set_as_default=False
        )
    except InputError:
        raise
    except (ssl.SSLError, distributed.comm.core.FatalCommClosedError) as error:
        raise RunError(f"TLS with {address} failed. Check the files: {error}") from error
    except ValueError as error:
        raise InputError(f"{address!r} is no scheduler's address: {error}") from error
    except OSError as error:
        hint = " Or it refused the certificate." if is_encrypted else ""
        raise RunError(f"No Dask scheduler answers at {address}.{hint}") from error


def _security(credentials: Credentials) -> distributed.Security:
    names = ("tls_ca_file", "tls_client_cert", "tls_client_key")
    given = {name: str(path) for name, path in zip(names, credentials, strict=True) if path}
    security = distributed.Security(require_encryption=True, **given)
    files = security.get_tls_config_for_role("client")
    if not (files["ca_file"] and files["cert"]):
        raise InputError(
            "A tls:// address needs --tls-ca-file, --tls-cert and --tls-key, "
            "or the same in Dask's settings under distributed.comm.tls."
        )
    return security


def _check_workers(client: distributed.Client) -> None:
    stall = _Stall()
    while stall.look(client):
        time.sleep(_LOOK_SECONDS)
    for worker, version in client.run(eval, _ASK_VERSION, {}, on_error="return").items():
        if version != __version__:
            found = f"cecx {version}" if isinstance(version, str) else "no cecx"
            raise RunError(f"The worker {worker} has {found}. Install cecx {__version__} on it.")


def _threads(client: distributed.Client) -> int:
    return max(sum(client.nthreads().values()), 1)


def _unregister(client: distributed.Client, plugin: str) -> None:
    if client.status == "running":
        with suppress(OSError):  # The scheduler may have gone, and the data with it.
            client.unregister_worker_plugin(plugin)
