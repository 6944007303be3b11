"""Order blocks so that each comes after all that lead to it, but for the way back round a loop.

This is the weak topological order of Bourdoncle (1993). It needs no single entry to a loop, so any `goto` will do.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Loop(NamedTuple):
    """The body starts with the head."""

    head: str
    body: Schedule


Schedule = list[str | Loop]


def schedule(successors: Mapping[str, Sequence[str]], entry: str) -> Schedule:
    """
    >>> schedule({"a": ["b"], "d": [], "b": ["c", "d"], "c": ["b"]}, "a")
    ['a', Loop(head='b', body=['b', 'c']), 'd']
    """
    if len(successors) == 1 and not successors[entry]:
        return [entry]
    import networkx

    graph = networkx.DiGraph({label: list(targets) for label, targets in successors.items()})
    reached = {label: at for at, label in enumerate(networkx.dfs_preorder_nodes(graph, entry))}
    written = {label: at for at, label in enumerate(successors)}

    def ordered(part: Any) -> Schedule:
        groups = networkx.condensation(part)
        heads = {group: min(labels, key=reached.__getitem__) for group, labels in groups.nodes(data="members")}
        steps: Schedule = []
        for group in networkx.lexicographical_topological_sort(groups, key=lambda group: written[heads[group]]):
            head, labels = heads[group], groups.nodes[group]["members"]
            if len(labels) == 1 and not part.has_edge(head, head):
                steps.append(head)
                continue
            body = part.subgraph(labels).copy()
            body.remove_edges_from(list(body.in_edges(head)))
            steps.append(Loop(head, ordered(body)))
        return steps

    return ordered(graph.subgraph(reached))
