"""Measure the memory that each kind of envelope takes when its tables are near their cap."""

import tracemalloc
from collections.abc import Callable

from benchmarks import families
from benchmarks.harness import print_table
from xorc.engines.methods.buckets import MOST_ENTRIES
from xorc.engines.relax.relaxation import LIMITS, Relaxation
from xorc.engines.sample.descent import Descent
from xorc.engines.sample.hoelder import Hoelder
from xorc.sat import Meter
from xorc.settle.buckets import Limits, plan_buckets
from xorc.settle.core import Core
from xorc.settle.network import network_of

ROUNDS = 16


def mini_buckets() -> int:
    """Like a count, it holds on to the last envelope while it makes the next."""
    formula = families.random_cnf(110, 250, 1)
    plans = (
        plan_buckets(network_of(formula, {}), Limits(axes, MOST_ENTRIES, 10**6), Meter()) for axes in range(20, 0, -1)
    )
    plan = next(filter(None, plans))
    hoelder = Hoelder({}, plan)
    for seed in range(3):
        descent = Descent(formula, plan, hoelder.tightened(Meter()), Meter())
        descent.hits(descent.chunk, seed, Meter())
    return plan.entries


def relaxation() -> int:
    rounds, entries = Relaxation(Core(families.random_cnf(200, 400, 1), {}), Meter()), 0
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
    rows = [row("Mini-buckets", MOST_ENTRIES, mini_buckets), row("A relaxation", LIMITS.entries, relaxation)]
    print_table(["Tables of", "Cap on entries", "Entries in the test", "Peak MB", "Bytes an entry"], rows)


if __name__ == "__main__":
    main()
