"""Order blocks so that each comes after all that lead to it, but for the way back round a loop.

This is the weak topological order of Bourdoncle (1993). It needs no single entry to a loop, so any `goto` will do.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from xorc.records import NamedTuple

Successors = Mapping[str, Sequence[str]]


class Loop(NamedTuple):
    """The body starts with the head."""

    head: str
    body: Schedule


Schedule = list[str | Loop]


def schedule(successors: Successors) -> Schedule:
    """The first block must lead to all others.

    >>> schedule({"a": ["b"], "d": [], "b": ["c", "d"], "c": ["b"]})
    ['a', Loop(head='b', body=['b', 'c']), 'd']
    """
    predecessors: dict[str, list[str]] = {label: [] for label in successors}
    for label, targets in successors.items():
        for target in targets:
            predecessors[target].append(label)
    steps: Schedule = []
    placed: set[str] = set()
    # Kosaraju: going backwards from the block that a search leaves last finds the first cycle, and so on.
    for head in reversed(list(_in_order_left(successors, next(iter(successors)), set()))):
        if head not in placed:
            cycle = dict.fromkeys([head, *_in_order_left(predecessors, head, placed)])
            if len(cycle) == 1 and head not in successors[head]:
                steps.append(head)
            else:
                body = {label: [to for to in successors[label] if to in cycle and to != head] for label in cycle}
                steps.append(Loop(head, schedule(body)))
    return steps


def in_loops(steps: Schedule, is_inside: bool = False) -> Iterator[str]:
    for step in steps:
        if isinstance(step, Loop):
            yield from in_loops(step.body, True)
        elif is_inside:
            yield step


def _in_order_left(graph: Successors, start: str, entered: set[str]) -> Iterable[str]:
    """A depth-first search. It takes the last way first, so that in reverse the blocks come as they were written."""
    entered.add(start)
    path = [(start, reversed(graph[start]))]
    while path:
        label = next((label for label in path[-1][1] if label not in entered), None)
        if label is None:
            yield path.pop()[0]
        else:
            entered.add(label)
            path.append((label, reversed(graph[label])))
