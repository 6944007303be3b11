"""Marginals from the cached counts of DPLL, by one pass back over its decisions (Darwiche's differential approach)."""

from collections import Counter

from xorc import gf2
from xorc.algorithms.decision_graph import ComponentKey, Decision, DecisionGraph
from xorc.algorithms.dpll import Dpll
from xorc.algorithms.truth_table import columns


def weights_by_dpll(search: Dpll) -> Counter[int]:
    """For a search that has finished: by counted variable, the weight of the models in which it is true."""
    graph, true = DecisionGraph(search), Counter[int]()
    waiting = [Counter[ComponentKey]() for _ in range(search.width)]
    """By its number of variables: a component, and the weight of the models that pass through it."""

    def follow(branch: Decision, flow: int) -> None:
        true.update(dict.fromkeys(branch.true, flow))
        for variable in branch.free:
            low, high = search.weights.get(variable, (1, 1))
            true[variable] += flow // (low + high) * high
        for component in branch.components:
            waiting[component[0].bit_count()][component] += flow

    follow(graph.root, graph.root.weight)
    for level in reversed(waiting):  # a decision leaves only smaller components
        for component, flow in level.items():
            if (table := graph.table_of(component)) is not None:
                variables, each = list(gf2.ones(component[0] & search.counted)), flow // table.bit_count()
                for variable, (rows, _) in zip(variables, columns(len(variables))):
                    true[variable] += each * (table & rows).bit_count()
            else:
                low, high = graph.decision(component)
                for branch in low, high:
                    follow(branch, flow // (low.weight + high.weight) * branch.weight)
    return true
