"""A cheap way to bring a clause's variables together in a junction tree.

In a fixed order, a clause between two branches merges them, and their tables multiply. It is cheaper to put off
each variable until the branches meet, which only doubles the tables on its way. A long clause travels as one bit
on each branch: wherever literals meet, a new variable names their disjunction, and goes on in their stead.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from xorc.algorithms.relaxation.junction_tree import JunctionTree

PIECE = 3
"""The most literals that one new variable names."""

Piece = tuple[int, ...]

_TICK = 2.0**-30


class Router:
    """It serves one tree from one rebuild to the next. Until then, a variable that is put off has a stand-in."""

    def __init__(self, tree: JunctionTree, names: dict[Piece, int], last_variable: int) -> None:
        self._tree, self._names, self._variables = tree, names, count(last_variable + 1)
        self._stand_ins: dict[int, int] = {}
        self._ticks = count(1)
        self._scopes: list[set[int]] = []
        self._new_stand_ins: dict[int, int] = {}
        self.new_names: dict[Piece, int] = {}

    def route(self, clause: Sequence[int], allowance: float) -> list[int] | None:
        """The clause as the tables now have room for it, with `new_names`; or None if that costs too much."""
        tree, self._scopes, self._new_stand_ins, self.new_names = self._tree, [], {}, {}
        # Hidden literals are named apart, since a hidden name joins all the counted variables that it meets.
        hidden = self._shortened([literal for literal in clause if abs(literal) not in tree.counted])
        rest = hidden + self._shortened([literal for literal in clause if abs(literal) in tree.counted])
        forks = [node for node, _, is_fork in self._meetings(map(abs, rest)) if is_fork]
        self._scopes.append({self._at(abs(literal), forks[-1]) if forks else abs(literal) for literal in rest})
        if tree.widen(self._scopes, allowance) == math.inf:
            return None
        self._stand_ins |= self._new_stand_ins
        self._names |= self.new_names
        return rest

    def settle(self) -> None:
        """Give each variable that was put off the rank of its stand-in. The tree must then be rebuilt."""
        rank = self._tree.rank
        rank.update((variable, rank[stand_in]) for variable, stand_in in self._stand_ins.items())

    def _shortened(self, literals: list[int]) -> list[int]:
        carried, left = {abs(literal): [literal] for literal in literals}, len(literals)
        for node, starts, _ in self._meetings(list(carried)) if left > PIECE else ():
            met = [literal for start in starts for literal in carried.pop(start)]
            while len(met) > 1 and left > PIECE:
                left -= len(met[:PIECE]) - 1
                met[:PIECE] = [self._name(tuple(sorted(met[:PIECE])), node)]
            carried[starts[0]] = met
            if left <= PIECE:
                break
        return [literal for each in carried.values() for literal in each]

    def _name(self, piece: Piece, node: int) -> int:
        if piece in self._names:
            return self._names[piece]
        scope = {self._at(abs(literal), node) for literal in piece}
        name = self.new_names[piece] = next(self._variables)
        if is_counted := abs(piece[0]) in self._tree.counted:
            self._tree.counted.add(name)
        self._place(name, self._slot(node, is_counted))
        self._scopes.append(scope | {name})
        return name

    def _at(self, variable: int, node: int) -> int:
        """The variable, or a stand-in for it that lasts until the node."""
        latest = self._new_stand_ins.get(variable) or self._stand_ins.get(variable, variable)
        slot = self._slot(node, variable in self._tree.counted)
        if self._tree.rank[latest] > slot:
            return latest
        stand_in = self._new_stand_ins[variable] = -next(self._ticks)
        self._place(stand_in, slot)
        self._scopes.append({latest, stand_in})
        return stand_in

    def _slot(self, node: int, is_counted: bool) -> int:
        """The whole rank before the node's. No hidden variable may come after a counted one."""
        slot = math.ceil(self._tree.rank[node]) - 1
        return max(slot, self._tree.hidden + 1) if is_counted else min(slot, self._tree.hidden)

    def _place(self, variable: int, slot: int) -> None:
        self._tree.rank[variable], self._tree.separators[variable] = slot + _TICK * next(self._ticks), set()

    def _meetings(self, starts: Iterable[int]) -> Iterator[tuple[int, list[int], bool]]:
        """Walk up from the variables. Where walks meet: the node, their starts, and whether two came from below.

        They go on as one walk, with the first of those starts. From a root, a walk may join any other at no cost.
        """
        tree, walks = self._tree, {start: [start] for start in starts}
        heap = sorted((tree.rank[node], node) for node in walks)
        while heap:
            _, node = heapq.heappop(heap)
            if (met := walks.pop(node))[1:]:
                yield node, met, len(met) > 1 + (node in met)
            if heap:
                tree.steps += 8
                if (above := tree.parent(node) or heap[0][1]) not in walks:
                    heapq.heappush(heap, (tree.rank[above], above))
                walks.setdefault(above, []).append(met[0])
