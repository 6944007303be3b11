"""What each method is worth: count again without it, on the files where it takes a turn.

With `--tuning`, halve and double each of its constants instead. Times are processor seconds of `--engine approx
--jobs 1`, without reading, as geometric means. A run that does not finish counts as the limit.
"""

import argparse
import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple, get_args

import psutil

import xorc
from benchmarks.harness import instances_in, print_table
from xorc import Formula, prices
from xorc.goals.count import entry
from xorc.goals.table import OF_A_COUNT, ROWS
from xorc.portfolio.loop import load
from xorc.runtime.options import OptionalMethod, Options


class Traced(NamedTuple):
    """`turns` has each turn's method, work and seconds."""

    seconds: float
    is_done: bool
    turns: list[tuple[str, float, float]]

    @property
    def work(self) -> float:
        return prices.START_WORK + sum(work for _, work, _ in self.turns)

    def has_turn_of(self, method: str) -> bool:
        return any(name == method for name, _, _ in self.turns)


def traced(formula: Formula, limit: float, tunings: Sequence[object] = (), **options: Any) -> Traced:
    """The limit is on processor time, which other processes do not use up."""
    turns: list[Any] = []
    handler, logger, before = logging.Handler(), logging.getLogger("xorc"), os.times()
    handler.emit = lambda record: turns.append(tuple(record.args or ())[:3])  # type: ignore[method-assign]
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.DEBUG)

    def is_late(_: object) -> bool:
        return any(sum(child.cpu_times()[:2]) > limit for child in psutil.Process().children())

    result = entry.count(
        formula, Options(engine="approx", jobs=1, timeout=2 * limit, **options), None, is_late, tunings
    )
    seconds = sum(os.times()[2:4]) - sum(before[2:4])
    is_done = result.complete and seconds < limit
    return Traced(prices.START_WORK + (seconds if is_done else limit), is_done, turns)


def methods(runs: list[tuple[Formula, Traced]], limit: float) -> Iterator[list[object]]:
    for method in get_args(OptionalMethod):
        own = [(formula, run) for formula, run in runs if run.has_turn_of(method)]
        pairs = [(run, traced(formula, limit, without=(method,))) for formula, run in own]
        if ratios := [other.seconds / run.seconds for run, other in pairs]:
            lost, spread = sum(not other.is_done for _, other in pairs), f"{min(ratios):.2f} to {max(ratios):.1f}"
            yield [f"`{method}`", len(own), lost, f"{geometric_mean(ratios):.2f}", spread]


def constants(runs: list[tuple[Formula, Traced]], limit: float, most_files: int) -> Iterator[list[object]]:
    """By work, which has no noise, on the files where the method does the largest share of it."""
    for row in ROWS:
        if row.name not in OF_A_COUNT or (tuning := load(row).tuning) is None:
            continue
        shares = [sum(work for name, work, _ in run.turns if name == row.name) / run.work for _, run in runs]
        own = [runs[at] for at in sorted(range(len(runs)), key=shares.__getitem__)[-most_files:] if shares[at]]
        for name, value in tuning._asdict().items():
            if own and isinstance(value, int | float):
                cells = []
                for changed in (tuning._replace(**{name: type(value)(value * factor)}) for factor in (0.5, 2)):
                    ratios = [traced(formula, limit, [changed]).work / run.work for formula, run in own]
                    cells.append(f"{geometric_mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")
                yield [f"`{row.name}`", f"`{name}`", len(own), *cells]


def seconds_for_work(runs: list[tuple[Formula, Traced]]) -> Iterator[list[object]]:
    """Where a method's ratio stands out from the others', its prices are off."""
    for row in ROWS:
        turns = [turn for _, run in runs for turn in run.turns if turn[0] == row.name]
        if work := sum(work for _, work, _ in turns):
            yield [f"`{row.name}`", f"{work:.1f}", f"{sum(seconds for _, _, seconds in turns) / work:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="files, or folders of them")
    parser.add_argument("--timeout", type=float, default=6)
    parser.add_argument("--tuning", type=int, metavar="FILES", help="vary the constants, each on so many files")
    args = parser.parse_args()
    paths = [
        each for path in args.paths for each in ([i.path for i in instances_in(path)] if path.is_dir() else [path])
    ]
    runs = [(formula, traced(formula, args.timeout)) for formula in map(xorc.read, paths)]
    runs = [(formula, run) for formula, run in runs if run.is_done]
    print(f"{len(runs)} of {len(paths)} files finish, in {sum(run.seconds for _, run in runs):.0f} s.")
    print_table(["Method", "Work", "Seconds for each unit of work"], seconds_for_work(runs))
    if args.tuning:
        head = ["Method", "Constant", "Files", "Work if halved", "Work if doubled"]
        print_table(head, constants(runs, args.timeout, args.tuning))
    else:
        head = ["Method", "Files with a turn", "Lost without it", "Time without it", "Range"]
        print_table(head, methods(runs, args.timeout))


if __name__ == "__main__":
    main()
