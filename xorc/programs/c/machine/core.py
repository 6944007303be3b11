"""What all parts of the machine share: the current call, and the ways to fork, merge and fail."""

from collections.abc import Callable, Collection, Container, Sequence
from dataclasses import dataclass
from typing import NoReturn

from xorc.errors import InputError
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.linker import LinkedProgram
from xorc.programs.c.machine.faults import CannotFollow, Faults
from xorc.programs.c.machine.globals import Globals
from xorc.programs.c.machine.objects import Frame, Object
from xorc.programs.c.machine.prover import Prover, TooHard
from xorc.programs.c.machine.remarks import Remarks
from xorc.programs.c.machine.state import SymbolicState
from xorc.programs.c.machine.trace import Trace
from xorc.programs.c.machine.unknowns import Unknowns
from xorc.programs.c.options import COptions, SideChannel
from xorc.programs.c.words.approximations import FURTHEST_REACH
from xorc.programs.c.words.cones import near
from xorc.programs.c.words.logic import both, negate
from xorc.programs.c.words.word import RELEASED, SECRET, Word, forget_older_half, made

MAX_STEPS = 2_000_000
"""The most steps of a run that remembers every operation, as a count needs."""
MAX_FORGETFUL_STEPS = 1_000_000_000
REMEMBERED_WORDS = 300_000  # each takes about a kilobyte

_CHECKPOINT_STEPS = 500
_ALWAYS_ASKED_BITS = 6  # the solver is asked about each of a loop's first 2^6 rounds, and ever more rarely after that
_CONFLICTS_A_ROUND = 300


class Unreachable(Exception):
    """No run is in the state that was being executed."""


class TooLarge(InputError):
    """The unrolled program is past its limit of steps."""


class SplitOnKnown(Exception):
    """Known inputs with few values decide the path. It is quicker to take those values one at a time."""

    def __init__(self, sources: int) -> None:
        self.sources = sources


@dataclass(frozen=True)
class MachineMode:
    """How to run a program. Optimised code is not searched for undefined arithmetic: it may compute what it never uses.

    A machine that `may_forget` keeps only the latest operations, and runs on for far more steps. `known_at_end` names
    the known buffers and globals that are outputs. A machine that `lets_runs_stop` may end some runs before the entry
    returns, so nothing may be read from the final state.
    """

    channels: Collection[SideChannel] = ()
    is_optimised: bool = False
    may_forget: bool = False
    ignores_faults: bool = False
    known_at_end: Collection[str] = ()
    honours_releases: bool = False
    lets_runs_stop: bool = False
    most_steps: int = MAX_STEPS


class Machine:
    """The context of one symbolic run. A path or size that depends on `splittable` sources raises SplitOnKnown."""

    def __init__(self, program: LinkedProgram, options: COptions, mode: MachineMode, start: Location) -> None:
        self.program, self.options, self.mode = program, options, mode
        self.globals, self.unknowns, self.trace = Globals(program), Unknowns(), Trace(mode.channels, options)
        self.prover = Prover()
        self.faults, self.remarks = Faults(self.prover, self.unknowns), Remarks(self.prover)
        self.frame = Frame(0, start)
        self.layout: dict[Object, int] = {}
        self.splittable, self.has_forgotten, self.has_stopped_runs = 0, False, False
        self.steps = 0
        self.on_checkpoint: Callable[[], None] | None = None
        self._next_checkpoint = 0
        self._last_reached: tuple[Word, Word] | None = None
        made.clear()

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.mode.most_steps or steps > MAX_STEPS:
            limit = MAX_STEPS if steps > MAX_STEPS else self.mode.most_steps
            raise TooLarge(f"{self.frame.location}: the unrolled program is past the limit of {limit:,} steps")

    def begin_block(self, state: SymbolicState, steps: int) -> None:
        self.spend(steps)
        if self.faults.witness:
            self.faults.report(self.faults.witness)
        if self.on_checkpoint and self.steps > self._next_checkpoint:
            self._next_checkpoint = self.steps + max(_CHECKPOINT_STEPS, self.steps // 16)
            self.on_checkpoint()
        if len(made) > REMEMBERED_WORDS and self.mode.may_forget:
            self.faults.refute_easy()
            asked = [state.guard.holds, self.prover.assumed, *(fault.when for fault in self.faults.pending)]
            asked += [word for sink in self.trace.sinks for word in sink[:2]]
            forget_older_half(near(asked, FURTHEST_REACH))
            self.has_forgotten = True

    def require(self, state: SymbolicState, test: Word, message: str, is_overflow: bool = False) -> None:
        """Each run must pass the test. That is proved later, for many tests at once."""
        if test.value == 0:
            self.fail(state, message)
        if test.value is None and not self.mode.ignores_faults:
            self.faults.forbid(both(state.guard.holds, negate(test)), self.frame.location, message, is_overflow)

    def fail(self, state: SymbolicState, message: str, error: type[InputError] = InputError) -> NoReturn:
        """Raises the error if some run is in this state, and Unreachable if none is."""
        if not self.mode.ignores_faults:
            self.faults.refute(state.guard.holds, self.frame.location, message, error)
        state.guard.abandon()
        raise Unreachable

    def stop(self, state: SymbolicState, message: str) -> NoReturn:
        """The program aborts or exits. That is an error, unless a released value has decided it.

        A test for valgrind checks its results on one secret, and others may fail that check. Those runs end here.
        """
        if not (self.mode.lets_runs_stop and state.guard.holds.sources & RELEASED):
            self.fail(state, message)
        if self.prover.among_samples(both(self.prover.assumed, state.guard.holds)):
            self.remarks.note(f"{self.frame.location}: {message} for some released values, and those runs end here")
        self.has_stopped_runs = True
        raise Unreachable

    def refuse(self, state: SymbolicState, message: str) -> NoReturn:
        self.fail(state, message, CannotFollow)

    def split_on(self, word: Word) -> None:
        if word.sources & self.splittable and not word.sources & SECRET:
            raise SplitOnKnown(word.sources)

    def fork(
        self, state: SymbolicState, test: Word, is_seen: bool = True
    ) -> tuple[SymbolicState | None, SymbolicState | None]:
        """The runs that pass the test, and those that do not. The state itself is used up."""
        if test.value is not None:
            return (state, None) if test.value else (None, state)
        if test.key == state.guard.test.key:
            return state, None
        if is_seen:
            self.split_on(test)
            self.trace.branch(state, test, self.frame)
        return state.fork(test)

    def merge(self, states: Sequence[SymbolicState], live: Container[str] | None = None) -> SymbolicState:
        """Joins the states into one. It starts with the latest, which have most in common."""
        if not states:
            raise Unreachable
        merged = states[-1]
        if merged.guard.parent:
            merged.guard = merged.guard.settled()
        for other in states[-2::-1]:
            self.spend(merged.merge(other, live))
        return merged

    def is_retry(self, state: SymbolicState) -> bool:
        """Whether a released value has sent these runs here, and no sample is among them."""
        is_released = self.mode.lets_runs_stop and state.guard.test.sources & RELEASED
        return bool(is_released) and not self.prover.among_samples(state.guard.holds)

    def follows_retry(self, state: SymbolicState, rounds: int, retries: int) -> bool:
        """Whether those runs go round the loop again. Rejection sampling ends by chance, so no solver can bound it."""
        where, most = self.frame.location, self.options.retries
        if most is None:
            may_continue = self.may_continue(state, rounds)
            if may_continue and retries > 1:
                self.remarks.note(f"{where}: released values keep this loop going; if it has no bound, give --retries")
            return may_continue
        if retries > most:
            self.remarks.note(f"{where}: by --retries {most}, runs that stay longer in this loop are not followed")
            self.has_stopped_runs = True
        return retries <= most

    def may_continue(self, state: SymbolicState, rounds: int) -> bool:
        """False only if no run is left in a loop. A round too many costs only time, so long loops ask less often."""
        question = state.guard.holds, self.prover.assumed
        if question == self._last_reached or rounds % (1 << max(rounds.bit_length() - _ALWAYS_ASKED_BITS, 0)):
            return True
        try:
            if self.prover.find(state.guard.holds, conflicts=_CONFLICTS_A_ROUND * rounds) is None:
                state.guard.abandon()
                return False
        except TooHard:
            pass
        self._last_reached = question
        return True
