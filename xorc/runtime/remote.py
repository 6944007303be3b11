"""What Dask and `concurrent.futures` have in common: futures that can fail, and workers that are not ours."""

from collections.abc import Callable
from typing import Any

from xorc.errors import TimeLimitError, WorkerError, XorcError
from xorc.process import Child, deadline_after, wait
from xorc.process.forking import POLL_SECONDS
from xorc.runtime.trials import Outcome, Trial, outcome_of
from xorc.sat import Meter


class Futures:
    def __init__(self, submit: Callable[..., Any], meter: Meter) -> None:
        self._submit, self._meter = submit, meter
        self._futures: list[Any] = []

    def submit(self, *call: Any) -> Any:
        """The time left goes last. It travels as a duration, since a worker has another clock."""
        seconds = self._meter.seconds_left()
        try:
            future = self._submit(*call, seconds)
        except Exception as error:  # a broken pool, or a closed client
            raise WorkerError(f"the workers take no more trials ({type(error).__name__}: {error})") from None
        self._futures = [*(each for each in self._futures if not each.done()), future]
        return future

    def result(self, future: Any) -> Any:
        try:
            return future.result(self._meter.seconds_left())
        except XorcError:
            raise
        except Exception as error:  # executors report a lost worker in many ways
            if self._meter.deadline is not None and isinstance(error, TimeoutError):
                raise TimeLimitError("the time limit passed") from None
            raise WorkerError(f"a worker was lost ({type(error).__name__}: {error})") from None

    def cancel(self) -> None:
        while self._futures:
            self._futures.pop().cancel()


def run_apart(subject: object, trial: Trial[Any], seconds: float | None, is_wanted: Callable[[], bool]) -> Outcome:
    """Run in a child of the worker, whose threads and signals a solver would upset, and which could not stop it."""
    meter = Meter(deadline_after(seconds))
    child = Child(lambda channel: channel.send(outcome_of(trial, subject)))
    try:
        while not wait([child], deadline_after(POLL_SECONDS)):
            meter.seconds_left()
            if not is_wanted():
                raise WorkerError("the trial was cancelled")
        outcome: Outcome = child.receive()
        return outcome
    finally:
        child.close()
