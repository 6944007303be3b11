"""Run trials on a Dask cluster."""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from xorc.errors import InputError, require_extra
from xorc.runtime.remote import Futures, run_apart
from xorc.runtime.trials import Outcome, Pending, Trial
from xorc.sat import Meter
from xorc.sat.native import load_solvers

_PATIENCE_SECONDS = 5
"""For the scheduler to answer, and then for its first worker."""


@contextmanager
def connect(address: str) -> Iterator[Any]:
    require_extra("distributed", "cluster")
    import distributed

    client_type: Any = distributed.Client
    try:
        client = client_type(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        yield client
    finally:
        client.close()


def _run(subject: object, trial: Trial[Any], seconds: float | None) -> Outcome:
    """Dask cannot stop a task, but marks it when it is cancelled or its client is gone."""
    import distributed

    worker = distributed.get_worker()
    key = worker.get_current_task()
    load_solvers()
    return run_apart(subject, trial, seconds, lambda: getattr(worker.state.tasks.get(key), "state", "") != "cancelled")


class Cluster:
    """The subject is one task's result. Dask copies it once to each worker, and restores it if it is lost."""

    def __init__(self, client: Any, subject: object, meter: Meter) -> None:
        self._futures = Futures(lambda *call: client.submit(*call, pure=False), meter)
        self._subject = client.submit(pickle.loads, pickle.dumps(subject), pure=False)

    def start(self, trial: Trial[Any]) -> Pending:
        future = self._futures.submit(_run, self._subject, trial)
        return lambda: Outcome(*self._futures.result(future))

    def abandon(self) -> None:
        self._futures.cancel()
