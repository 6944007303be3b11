"""What must not happen in any run. Samples are tried at once, and the rest is proved in batches."""

from contextlib import suppress

from xorc.errors import InputError
from xorc.programs.c.findings import spell_inputs
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.prover import Prover, TooHard
from xorc.programs.c.machine.unknowns import Unknowns
from xorc.programs.c.words.cones import Run
from xorc.programs.c.words.logic import both, either
from xorc.programs.c.words.word import Word
from xorc.records import NamedTuple

_BATCH_CONFLICTS = 20_000
_LINE_CONFLICTS = 3_000
_MOST_HARD_LINES = 3  # after so many lines whose overflow could not be decided, no other is tried


class CannotFollow(InputError):
    """A run does what xorc does not model. That is no fault of the program's."""


class Fault(NamedTuple):
    when: Word
    location: Location
    message: str
    is_overflow: bool = False
    error: type[InputError] = InputError


class Faults:
    """The faults that are yet to be refuted. A later assumption does not excuse an earlier fault.

    `witness` is a sample that has a fault. `unproved` has the lines whose overflow was too hard to decide.
    """

    def __init__(self, prover: Prover, unknowns: Unknowns) -> None:
        self._prover, self._unknowns = prover, unknowns
        self.pending: list[Fault] = []
        self.witness: Run | None = None
        self.unproved: dict[str, None] = {}

    def forbid(self, when: Word, location: Location, message: str, is_overflow: bool = False) -> None:
        when = both(self._prover.assumed, when)
        self.pending.append(Fault(when, location, message, is_overflow))
        self.witness = self.witness or self._prover.among_samples(when)

    def refute(self, when: Word, location: Location, message: str, error: type[InputError]) -> None:
        """Returns only if no run has this fault."""
        self.forbid(when, location, message)
        self.pending[-1] = self.pending[-1]._replace(error=error)
        self.report(self.witness or self._prover.solve(self.pending[-1].when))
        self.pending.pop()

    def refute_all(self) -> None:
        self.report(self.witness or self._prover.solve(either(*(fault.when for fault in self.pending))))
        self.pending = []

    def refute_easy(self) -> None:
        """Drops the faults that are easy to rule out, and all overflows, since their values are taken to wrap."""
        self.report(self.witness)
        lines: dict[str, list[Word]] = {}
        for fault in self.pending:
            if fault.is_overflow:
                lines.setdefault(str(fault.location), []).append(fault.when)
        others = [fault for fault in self.pending if not fault.is_overflow]
        with suppress(TooHard):
            self.report(self._prover.solve(either(*(fault.when for fault in others)), _BATCH_CONFLICTS))
            others = []
        for line, overflows in lines.items():
            try:
                if len(self.unproved) >= _MOST_HARD_LINES:
                    raise TooHard
                self.report(self._prover.solve(either(*overflows), _LINE_CONFLICTS))
            except TooHard:
                self.unproved[line] = None
        self.pending = others

    def report(self, run: Run | None) -> None:
        """Faults are in the order of execution, and only a run's first is sure: after it, values are arbitrary."""
        if run is None:
            return
        when, location, message, _, error = next(fault for fault in self.pending if run.value(fault.when))
        inputs = self._unknowns.shown(run, self._unknowns.uninitialised_in([when]))
        raise error(f"{location}: {message}" + f"\n  with the input {spell_inputs(inputs)}" * bool(inputs))
