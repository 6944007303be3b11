"""Run trials in this process, and in forked workers once they have proved slow."""

import time
from collections import deque
from typing import Any

from xorc.errors import TimeLimitError, WorkerError
from xorc.process import Channel, Child, wait
from xorc.runtime.trials import Outcome, Pending, Trial, outcome_of

POOL_AFTER_SECONDS = 0.05
"""Workers start once trials have taken this long. It decides only where they run."""


class _Ticket:
    def __init__(self, trial: Trial[Any]) -> None:
        self.trial = trial
        self.outcome: Outcome | WorkerError | None = None


class Pool:
    """A worker that is done takes the next trial, whether or not earlier ones are done."""

    def __init__(self, subject: object, jobs: int, deadline: float | None, is_slow: bool = False) -> None:
        self._subject, self._jobs, self._deadline = subject, jobs, deadline
        self._seconds_here = POOL_AFTER_SECONDS * is_slow
        self._waiting: deque[_Ticket] = deque()
        self._idle: list[Child] = []
        self._busy: dict[Child, _Ticket] = {}

    def start(self, trial: Trial[Any]) -> Pending:
        ticket = _Ticket(trial)
        self._waiting.append(ticket)
        self._hand_out()
        return lambda: self._await(ticket)

    def abandon(self) -> None:
        self._waiting.clear()
        while self._busy:
            self._busy.popitem()[0].close()

    def close(self) -> None:
        self.abandon()
        self._dismiss_idle()

    @property
    def _has_workers(self) -> bool:
        return self._jobs > 1 and self._seconds_here >= POOL_AFTER_SECONDS

    def _hand_out(self) -> None:
        while self._has_workers and self._waiting and len(self._busy) < self._jobs:
            worker = self._idle.pop() if self._idle else Child(self._serve)
            self._busy[worker] = self._waiting.popleft()
            worker.send(self._busy[worker].trial)

    def _await(self, ticket: _Ticket) -> Outcome:
        if not self._has_workers:
            self._waiting.remove(ticket)
            started = time.monotonic()
            ticket.outcome = outcome_of(ticket.trial, self._subject, self._deadline)
            self._seconds_here += time.monotonic() - started
        while ticket.outcome is None:
            self._hand_out()
            if not (ready := wait(list(self._busy), self._deadline)):
                raise TimeLimitError("the time limit passed")
            for worker in ready:
                self._receive(worker)
        self._hand_out()
        if isinstance(ticket.outcome, WorkerError):
            raise ticket.outcome
        return ticket.outcome

    def _receive(self, worker: Child) -> None:
        try:
            self._busy[worker].outcome = worker.receive()
            self._idle.append(worker)
        except WorkerError as error:
            self._busy[worker].outcome = error
            worker.close()
            self._dismiss_idle()  # what killed it may have taken them too, and the retry must get a live one
        del self._busy[worker]

    def _dismiss_idle(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def _serve(self, channel: Channel) -> None:
        while True:
            channel.send(outcome_of(channel.receive(), self._subject))
