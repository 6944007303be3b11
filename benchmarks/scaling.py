"""How far one hard count can scale: run each trial here, and replay its measured time on many workers.

The engine's own time, which no worker shares, is in the figure. Sending trials over a network is not.
"""

import argparse
import heapq
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import xorc
from benchmarks import families
from benchmarks.harness import print_table
from xorc import Formula
from xorc.algorithms.residual import Residual
from xorc.goals.count.goal import run_count
from xorc.process import Channel
from xorc.runtime.job import Job
from xorc.runtime.options import Options
from xorc.runtime.trials import Pending, Runner, Trial, outcome_of
from xorc.sat import Meter


class Replay:
    """Workers take trials in the order they were started. `now` is what the clock would show."""

    def __init__(self, workers: int) -> None:
        self._free_at = [0.0] * workers
        self._offset = -time.process_time()

    @property
    def now(self) -> float:
        return time.process_time() + self._offset

    def start(self, trial: Trial[Any], subject: object) -> Pending:
        issued = self.now
        outcome = outcome_of(trial, subject)
        seconds = self.now - issued
        self._offset -= seconds
        done = max(heapq.heappop(self._free_at), issued) + seconds
        heapq.heappush(self._free_at, done)

        def pending() -> Any:
            self._offset += max(done - self.now, 0)
            return outcome

        return pending

    def abandon(self) -> None:
        self._free_at = [self.now] * len(self._free_at)


class Site(NamedTuple):
    replay: Replay
    subject: object

    def start(self, trial: Trial[Any]) -> Pending:
        return self.replay.start(trial, self.subject)

    def abandon(self) -> None:
        self.replay.abandon()


class ReplayedJob(Job):
    def __init__(self, options: Options) -> None:
        super().__init__(options, Meter(), Channel(0, 0))
        self.replay = Replay(options.local_jobs)

    @contextmanager
    def runner(self, subject: object, is_slow: bool = False) -> Iterator[Runner[Any]]:
        yield Runner(Site(self.replay, subject), self.options.local_jobs, self.meter)


def seconds_on(formula: Formula, workers: int) -> tuple[float, float]:
    """The time of the count, and the time of all its work."""
    job, started = ReplayedJob(Options(engine="approx", jobs=workers)), time.process_time()
    run_count(Residual(formula, {}), False, job, None)
    return job.replay.now, time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="default: 13 queens")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 64], help="the first is the one to compare with")
    args = parser.parse_args()
    formula = xorc.read(args.file, ignore_weights=True) if args.file else families.queens(13)
    times = [seconds_on(formula, workers) for workers in args.workers]
    rows = [
        [n, f"{wall:.1f}", f"{work:.0f}", f"{times[0][0] / wall:.1f}×"] for n, (wall, work) in zip(args.workers, times)
    ]
    print_table(["Workers", "Seconds", "Seconds of work", "Speed-up"], rows)


if __name__ == "__main__":
    main()
