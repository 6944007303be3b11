"""Find a run with some property, or show that there is none. Keeps what must not happen in any run."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import NamedTuple

import z3

from xorc.errors import InputError, WorkerError
from xorc.programs.c.findings import spell_inputs
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.unknowns import Model, Unknowns, value_in
from xorc.programs.c.words.logic import both, either, implies
from xorc.programs.c.words.word import TRUE, Word

_NO_LIMIT = (1 << 32) - 1
_GUESSES = 6


class Fault(NamedTuple):
    when: Word
    location: Location
    message: str


class Undecided(Exception):
    """The solver used up its conflicts."""


class Prover:
    """`assumed` is what the program has assumed so far. A later assumption does not excuse an earlier fault."""

    def __init__(self, unknowns: Unknowns) -> None:
        self.assumed = TRUE
        self._unknowns = unknowns
        self._faults: list[Fault] = []
        self._solver = z3.SimpleSolver()  # on many small questions, up to 50 times as fast as the solver for QF_BV
        self._solver.set(relevancy=0)
        self._zeros, self._guesses = z3.Model(), [z3.Model() for _ in range(_GUESSES)]
        self._latest: Model | None = None
        self._random, self._guessed = Random(0), 0

    def assume(self, reached: Word, test: Word) -> None:
        self.assumed = both(self.assumed, implies(reached, test))

    def forbid(self, when: Word, location: Location, message: str) -> None:
        self._faults.append(Fault(both(self.assumed, when), location, message))

    def find(self, *conditions: Word, conflicts: int | None = None) -> Model | None:
        """A run that meets them and the assumptions. Raises Undecided if it takes more conflicts."""
        return self._solve(both(self.assumed, *conditions), conflicts)

    def refute(self, when: Word, location: Location, message: str) -> None:
        """Returns only if no run has this fault."""
        fault = Fault(both(self.assumed, when), location, message)
        self._report(self._solve(fault.when), [*self._faults, fault])

    def refute_all(self) -> None:
        self._report(self._solve(either(*(fault.when for fault in self._faults))), self._faults)

    def _solve(self, goal: Word, conflicts: int | None = None) -> Model | None:
        if goal.value == 0:
            return None
        for model in self._known_runs():
            if value_in(model, goal):
                return model
        self._solver.set(max_conflicts=min(conflicts or _NO_LIMIT, _NO_LIMIT))
        answer = self._solver.check(goal.truth)
        if answer == z3.unsat:
            return None
        if answer != z3.sat:
            raise Undecided if conflicts else WorkerError(f"z3 gave up: {self._solver.reason_unknown()}")
        self._latest = self._solver.model()
        return self._latest

    def _known_runs(self) -> Iterator[Model]:
        """They spare most questions the solver, which cannot steer a cipher even to where most inputs lead."""
        yield self._zeros
        if self._latest is not None:
            yield self._latest
        for variable in self._unknowns.variables[self._guessed :]:
            for guess in self._guesses:
                guess.update_value(
                    variable.term, z3.BitVecVal(self._random.getrandbits(variable.width), variable.width)
                )
        self._guessed = len(self._unknowns.variables)
        yield from self._guesses

    def _report(self, model: Model | None, faults: Iterable[Fault]) -> None:
        """Faults are in the order of execution, and only a run's first is sure: after it, values are arbitrary."""
        if model is None:
            return
        when, location, message = next(fault for fault in faults if value_in(model, fault.when))
        inputs = self._unknowns.inputs(model, self._unknowns.garbage_in(when.truth))
        raise InputError(f"{location}: {message}" + f"\n  with the input {spell_inputs(inputs)}" * bool(inputs))
