"""Find a run with some property, or show that there is none."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from xorc.programs.c.words.approximations import loosened, pinned
from xorc.programs.c.words.cones import Forgotten, Run, cone, own_sources
from xorc.programs.c.words.logic import both, implies
from xorc.programs.c.words.word import SAMPLES, TRUE, Word, released

if TYPE_CHECKING:
    from xorc.programs.c.words.solver import WordSolver

DEEP = 400
"""A question with a heavier chain of operations is likely to be too hard for the solver as it stands."""

_FIRST_CONFLICTS = 3_000
_GATES = 100_000  # a question with a limit on its conflicts may have this many gates, and more for each conflict
_GATES_A_CONFLICT = 30


class TooHard(Exception):
    """The question is too hard for the conflicts that it was allowed."""


class Prover:
    """Answers from the samples, from easier questions, or by z3.

    `assumed` is what the program has assumed so far. `real_samples` are the samples that no release has changed.
    """

    def __init__(self) -> None:
        self.assumed = TRUE
        self.assumptions: list[Word] = []
        self.real_samples, self.has_released = list(range(SAMPLES)), False
        self._latest: Run | None = None

    def assume(self, reached: Word, test: Word) -> None:
        self.assumptions.append(implies(reached, test))
        self.assumed = both(self.assumed, self.assumptions[-1])

    def release(self, word: Word) -> Word:
        public, self.has_released = released(word), True
        self.real_samples = [at for at in self.real_samples if public.samples[at] == word.samples[at]]
        if self._latest and self._latest.sample not in self.real_samples:
            self._latest = None
        return public

    def among_samples(self, goal: Word) -> Run | None:
        return next((Run(at) for at in self.real_samples if goal.samples[at]), None) if 1 in goal.samples else None

    def find(self, *conditions: Word, conflicts: int | None = None) -> Run | None:
        """A run that meets the conditions and the assumptions, or None if there is none."""
        return self.solve(both(self.assumed, *conditions), conflicts)

    def solve(self, goal: Word, conflicts: int | None = None) -> Run | None:
        """Raises TooHard if it is given a number of conflicts and needs more. Otherwise it may raise Forgotten."""
        if goal.value == 0:
            return None
        if sample := self.among_samples(goal):
            return sample
        with suppress(Forgotten):
            if self._latest and self._latest.value(goal):
                return self._latest
        for answer in self._attempts(goal, conflicts):
            self._latest = answer or self._latest
            return answer
        raise TooHard

    @cached_property
    def _solver(self) -> "WordSolver":
        from xorc.programs.c.words.solver import WordSolver  # many programs never need z3, which is slow to load

        return WordSolver()

    def _attempts(self, goal: Word, conflicts: int | None) -> Iterator[Run | None]:
        """Yields only an answer that is sure."""
        few = min(conflicts or _FIRST_CONFLICTS, _FIRST_CONFLICTS)
        if goal.depth <= DEEP:
            yield from self._ask(goal, few, 0, own_sources(goal))
        for stronger, sample, free in pinned(goal):
            yield from filter(None, self._ask(stronger, few, sample, free, is_apart=True))
        for weaker in loosened(goal):
            yield from (None for run in self._ask(weaker, few, 0, 0, is_apart=True) if run is None)
        if goal.depth > DEEP or conflicts != few:
            yield from self._ask(goal, conflicts, 0, own_sources(goal))

    def _ask(
        self, goal: Word, conflicts: int | None, sample: int, free: int, is_apart: bool = False
    ) -> Iterator[Run | None]:
        """Yields the answer, if the solver gets to one."""
        if goal.value is not None:
            yield Run(sample) if goal.value else None
        elif conflicts is None:
            yield self._solver.run(goal, None, sample, free, is_apart)[1]
        elif sum(word.operation.weight * word.width for word in cone([goal])) <= _GATES + _GATES_A_CONFLICT * conflicts:
            with suppress(Forgotten):
                is_decided, run = self._solver.run(goal, conflicts, sample, free, is_apart)
                if is_decided:
                    yield run
