"""Run trials on a Dask cluster, or on any `concurrent.futures` executor."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from typing import Any

from xorc.errors import InputError, TimeLimitError, WorkerError, XorcError, require_extra
from xorc.formula import Formula
from xorc.jobs.options import Options
from xorc.jobs.trials import Backend, Outcome, Pending, Trial
from xorc.process import deadline_after
from xorc.sat import Meter

_CONNECT_SECONDS = 3
_WORKER_SECONDS = 10
_KEPT_FORMULAS = 4

_received: dict[bytes, Formula] = {}
"""In a worker: the last few formulas it was sent, by digest."""


@contextmanager
def open_cluster(formula: Formula, options: Options, meter: Meter) -> Iterator[tuple[Backend, int]]:
    """A backend, and how many trials to keep under way on it."""
    if options.executor is not None:
        executor = _Executor(options.executor, formula, meter)
        try:
            yield executor, options.local_jobs
        finally:
            executor.abandon()
    else:
        assert options.scheduler is not None
        with connect(options.scheduler) as client:
            yield _Dask(client, formula, meter), options.jobs or sum(client.nthreads().values()) or 1


@contextmanager
def connect(address: str) -> Iterator[Any]:
    require_extra("distributed", "cluster")
    import distributed

    client_type: Any = distributed.Client
    try:
        client = client_type(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        yield client
    finally:
        client.close()


def _result(future: Any, meter: Meter) -> Any:
    try:
        return future.result(meter.seconds_left())
    except XorcError:
        raise
    except Exception as error:  # executors report a lost worker in many ways
        if meter.deadline is not None and isinstance(error, TimeoutError):
            raise TimeLimitError("the time limit passed") from None
        raise WorkerError(f"a worker was lost ({type(error).__name__}: {error})") from None


def _run(formula: Formula, trial: Trial, seconds: float | None) -> Outcome:
    """The limit travels as a duration, since a worker has another clock."""
    return trial.run(formula, deadline_after(seconds))


def _run_if_known(key: bytes, packed: bytes | None, trial: Trial, seconds: float | None) -> Outcome | None:
    formula = _received.get(key)
    if formula is None:
        if packed is None:
            return None
        for old in list(_received)[: 1 - _KEPT_FORMULAS]:
            _received.pop(old, None)
        formula = _received[key] = pickle.loads(packed)
    return _run(formula, trial, seconds)


class _Remote:
    def __init__(self, submit: Callable[..., Any], meter: Meter) -> None:
        self._submit, self._meter = submit, meter
        self._futures: list[Any] = []

    def submit(self, *call: Any) -> Any:
        seconds = self._meter.seconds_left()
        try:
            future = self._submit(*call, seconds)
        except Exception as error:  # a broken pool, or a closed client
            raise WorkerError(f"the workers take no more trials ({type(error).__name__}: {error})") from None
        self._futures = [*(each for each in self._futures if not each.done()), future]
        return future

    def abandon(self) -> None:
        while self._futures:
            self._futures.pop().cancel()


class _Executor(_Remote):
    """An executor cannot address its workers, so the formula is sent when one turns out to lack it."""

    def __init__(self, executor: futures.Executor, formula: Formula, meter: Meter) -> None:
        super().__init__(executor.submit, meter)
        self._packed = pickle.dumps(formula)
        self._key = hashlib.sha256(self._packed).digest()
        self._is_cold = True

    def start(self, trial: Trial) -> Pending:
        # The first trials go out together, one to a worker, and each takes the formula along.
        future = self.submit(_run_if_known, self._key, self._packed if self._is_cold else None, trial)

        def pending() -> Outcome:
            self._is_cold = False
            outcome: Outcome = _result(future, self._meter) or _result(
                self.submit(_run_if_known, self._key, self._packed, trial), self._meter
            )
            return outcome

        return pending


class _Dask(_Remote):
    """The formula is one task's result. Dask copies it once to each worker, and restores it if it is lost."""

    def __init__(self, client: Any, formula: Formula, meter: Meter) -> None:
        super().__init__(lambda *call: client.submit(*call, pure=False), meter)
        self._formula = client.submit(pickle.loads, pickle.dumps(formula), pure=False)

    def start(self, trial: Trial) -> Pending:
        future = self.submit(_run, self._formula, trial)
        return lambda: Outcome(*_result(future, self._meter))
