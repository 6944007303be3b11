"""The min-fill heuristic (Kjærulff): next, eliminate the variable that joins the fewest others that shared no table.

Ours updates the fill only around each eliminated variable, so the whole order takes time about linear in the formula.
"""

import heapq
from collections.abc import Collection, Iterable, Sequence


class PrimalGraph:
    """Which variables share a table. The fill of those with over `fill_reach` neighbours is taken to be the worst.

    `steps` counts the work.
    """

    def __init__(
        self, variables: Collection[int], scopes: Iterable[Collection[int]], counted: set[int], fill_reach: int
    ) -> None:
        self._counted, self._fill_reach, self.steps = counted, fill_reach, 6 * len(variables)
        self.near: dict[int, set[int]] = {variable: set() for variable in variables}
        for scope in scopes:
            self.steps += 2 + len(scope)
            for variable in scope:
                self.near[variable].update(scope)
        for variable, near in self.near.items():
            near.discard(variable)
        self._triangles: dict[int, int] = {}
        """The edges among a variable's neighbours. Once counted, they are kept up to date."""
        self._scores = {variable: self._score(variable) for variable in variables}
        self._heap = sorted(self._scores.values())

    def next_variable(self) -> int | None:
        while self._heap:
            score = heapq.heappop(self._heap)
            if self._scores.get(score[-1]) is score:
                return self._scores.pop(score[-1])[-1]
        return None

    def remove(self, variable: int, scopes: Sequence[set[int]]) -> None:
        """The variables within each of the `scopes` share a table from now on."""
        near, triangles = self.near, self._triangles
        others = near[variable]
        changed, degree = others.copy(), len(others)
        if 2 * triangles.get(variable, 0) < degree * (degree - 1):
            for scope in scopes:
                self._join(scope, changed)
        changed.discard(variable)
        for other in others:
            near[other].remove(variable)
            if other in triangles:
                triangles[other] -= degree - 1 if len(scopes) == 1 else len(near[other] & others)
        for other in changed:
            self._scores[other] = score = self._score(other)
            heapq.heappush(self._heap, score)
        self.steps += 10 + 6 * len(changed)

    def _join(self, scope: set[int], changed: set[int]) -> None:
        near, triangles = self.near, self._triangles
        self.steps += len(scope) * (2 + len(scope) // 8)
        for one in scope:
            strangers = scope - near[one]
            strangers.remove(one)
            if not self._fill_reach:
                near[one] |= strangers
                continue
            for other in strangers:
                common = near[one] & near[other]
                known = [each for each in common if each in triangles]
                for each in known:
                    triangles[each] += 1
                changed.update(known)
                for end, far in (one, other), (other, one):
                    near[end].add(far)
                    if end in triangles:
                        triangles[end] += len(common)
                self.steps += 6 + len(common) // 2 + min(len(near[one]), len(near[other])) // 10

    def _score(self, variable: int) -> tuple[bool, int, int, int]:
        """Hidden variables go first."""
        near = self.near[variable]
        degree = len(near)
        fill = degree * (degree - 1) // 2
        if degree <= self._fill_reach:
            if variable not in self._triangles:
                self.steps += degree * (1 + degree // 12)
                self._triangles[variable] = sum([len(near & self.near[other]) for other in near]) // 2
            fill -= self._triangles[variable]
        return variable in self._counted, fill, degree, variable
