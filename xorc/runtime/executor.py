"""Run trials on the caller's `concurrent.futures` executor.

An executor cannot follow a fork. So the engine's `Relay` sends requests to the caller's process, where a `Host` has it.
"""

import hashlib
import os
import pickle
from concurrent.futures import Executor
from itertools import count
from typing import Any, Literal

from xorc.errors import WorkerError
from xorc.process import Channel, Child
from xorc.records import NamedTuple
from xorc.runtime.remote import Futures, run_apart
from xorc.runtime.trials import Outcome, Pending, Trial
from xorc.sat import Meter
from xorc.sat.native import load_solvers

_KEPT_SUBJECTS = 4

_received: dict[bytes, object] = {}
"""In a worker: the last few subjects it was sent, by digest."""
_wanted: set[int] = set()
"""In the caller: the trials that are still wanted. Workers that are its threads look here."""
_numbers = count()


class RelayRequest(NamedTuple):
    """`relay` and `ticket` are numbers that tell relays, and their trials, apart."""

    verb: Literal["open", "start", "collect", "abandon"]
    relay: int
    ticket: int = 0
    payload: Any = None


class Relay:
    def __init__(self, subject: object, caller: Channel) -> None:
        self._caller, self._number = caller, next(_numbers)
        caller.send(RelayRequest("open", self._number, payload=pickle.dumps(subject)))

    def start(self, trial: Trial[Any]) -> Pending:
        ticket = next(_numbers)
        self._caller.send(RelayRequest("start", self._number, ticket, trial))

        def pending() -> Outcome:
            self._caller.send(RelayRequest("collect", self._number, ticket))
            outcome: Outcome | WorkerError = self._caller.receive()
            if isinstance(outcome, WorkerError):
                raise outcome
            return outcome

        return pending

    def abandon(self) -> None:
        self._caller.send(RelayRequest("abandon", self._number))


class Host:
    def __init__(self, executor: Executor, meter: Meter) -> None:
        self._executor, self._meter = executor, meter
        self._shippers: dict[int, _Shipper] = {}
        self._pending: dict[int, Pending] = {}

    def serve(self, request: RelayRequest, engine: Child) -> None:
        if request.verb == "open":
            self._shippers[request.relay] = _Shipper(Futures(self._executor.submit, self._meter), request.payload)
        elif request.verb == "start":
            self._pending[request.ticket] = self._shippers[request.relay].start(request.payload)
        elif request.verb == "abandon":
            self._shippers[request.relay].abandon()
        else:
            try:
                engine.send(self._pending.pop(request.ticket)())
            except WorkerError as error:
                engine.send(error)

    def close(self) -> None:
        while self._shippers:
            self._shippers.popitem()[1].abandon()


class _Shipper:
    """An executor cannot address its workers, so the subject is sent when one turns out to lack it."""

    def __init__(self, futures: Futures, packed: bytes) -> None:
        self._futures, self._packed = futures, packed
        self._key = hashlib.sha256(packed).digest()
        self._is_cold = True
        self._tokens: list[int] = []

    def start(self, trial: Trial[Any]) -> Pending:
        # The first trials go out together, one to a worker, and each takes the subject along.
        future = self._submit(self._packed if self._is_cold else None, trial)

        def pending() -> Outcome:
            self._is_cold = False
            outcome: Outcome = self._futures.result(future) or self._futures.result(self._submit(self._packed, trial))
            return outcome

        return pending

    def abandon(self) -> None:
        self._futures.cancel()
        _wanted.difference_update(self._tokens)
        self._tokens.clear()

    def _submit(self, packed: bytes | None, trial: Trial[Any]) -> Any:
        self._tokens.append(next(_numbers))
        _wanted.add(self._tokens[-1])
        return self._futures.submit(_run_if_known, self._key, packed, trial, (_identity(), self._tokens[-1]))


def _identity() -> tuple[str, int]:
    return os.uname().nodename, os.getpid()


def _run_if_known(
    key: bytes, packed: bytes | None, trial: Trial[Any], mark: tuple[object, int], seconds: float | None
) -> Outcome | None:
    subject = _received.get(key)
    if subject is None:
        if packed is None:
            return None
        for old in list(_received)[: 1 - _KEPT_SUBJECTS]:
            _received.pop(old, None)
        subject = _received[key] = pickle.loads(packed)
    load_solvers()
    caller, token = mark
    return run_apart(subject, trial, seconds, lambda: caller != _identity() or token in _wanted)
