"""Planning takes work in proportion to the formula, and its order is that of least fill."""

from itertools import combinations

import pytest

from benchmarks import families
from xorc.algorithms.buckets.network import Network
from xorc.algorithms.buckets.ordering import PrimalGraph
from xorc.algorithms.buckets.plan import TableLimits, plan_buckets
from xorc.sat import Meter

SHAPES = {
    "chain": lambda size: [[at, at + 1] for at in range(1, size)],
    "star": lambda size: [[1, at] for at in range(2, size + 1)],
    "hubs": lambda size: [[1 + at * step % 31, at] for at in range(32, size + 1) for step in (1, 7)],
}


@pytest.mark.parametrize("name", SHAPES)
def test_work_grows_in_proportion_to_the_formula(name):
    def work(size):
        network, meter = Network(size, SHAPES[name](size), set(range(1, size + 1)), {}), Meter()
        assert len(plan_buckets(network, TableLimits(6, 10**9, 10**9), meter).buckets) == size
        return meter.work

    assert work(4000) < 9 * work(500)


@pytest.mark.parametrize("seed", range(3))
def test_each_variable_has_the_least_fill_when_its_turn_comes(seed):
    def fill(variable):
        return sum(other not in graph.near[one] for one, other in combinations(graph.near[variable], 2))

    left = set(range(1, 41))
    graph = PrimalGraph(
        left, [set(map(abs, clause)) for clause in families.random_clauses(40, 45, seed)], set(left), 40
    )
    while (variable := graph.next_variable()) is not None:
        assert fill(variable) == min(map(fill, left))
        others = sorted(graph.near[variable])
        graph.remove(variable, [set(others[:7]), set(others[7:])] if others[7:] else [set(others)])
        left.remove(variable)
    assert not left
