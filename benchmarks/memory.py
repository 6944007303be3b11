"""Measure the memory that each kind of proposal takes when its tables are near their cap."""

import tracemalloc
from collections.abc import Callable

from benchmarks import families
from benchmarks.harness import print_table
from xorc.algorithms.buckets.network import network_of
from xorc.algorithms.buckets.plan import FLOAT_LIMITS, TableLimits, plan_buckets
from xorc.algorithms.buckets.weighted import WeightedMiniBuckets
from xorc.algorithms.proposals.buckets import BucketProposal
from xorc.algorithms.relaxation.rounds import Relaxation
from xorc.algorithms.residual import Residual
from xorc.portfolio.methods.mini_buckets import MiniBucketTuning
from xorc.sat import Meter

ROUNDS = 16
MOST_ENTRIES = MiniBucketTuning().most_entries


def mini_buckets() -> int:
    """Like a count, it holds on to the last envelope while it makes the next."""
    formula = families.random_cnf(110, 250, 1)
    plans = (
        plan_buckets(network_of(formula, {}), TableLimits(axes, MOST_ENTRIES, 10**6), Meter())
        for axes in range(20, 0, -1)
    )
    plan = next(filter(None, plans))
    elimination = WeightedMiniBuckets({}, plan)
    for seed in range(3):
        descent = BucketProposal(formula, plan, elimination.tightened(Meter()), Meter())
        descent.hits(descent.chunk, seed, Meter())
    return plan.entries


def relaxation() -> int:
    rounds, entries = Relaxation(Residual(families.random_cnf(200, 400, 1), {}), Meter()), 0
    for seed in range(ROUNDS):
        last = rounds.round(seed)
        entries = max(entries, last.plan.entries)
        rounds.tighten(last)
    return entries


def row(name: str, cap: int, build: Callable[[], int]) -> list[object]:
    tracemalloc.start()
    entries = build()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return [name, f"{cap:,}", f"{entries:,}", f"{peak / 1e6:.0f}", f"{peak / entries:.0f}"]


def main() -> None:
    rows = [row("Mini-buckets", MOST_ENTRIES, mini_buckets), row("A relaxation", FLOAT_LIMITS.entries, relaxation)]
    print_table(["Tables of", "Cap on entries", "Entries in the test", "Peak MB", "Bytes an entry"], rows)


if __name__ == "__main__":
    main()
