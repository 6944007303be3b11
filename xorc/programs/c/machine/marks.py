"""Valgrind's marks for secret and public bytes, as in ctgrind and TIMECOP, and the printing that such tests do."""

from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.addresses import objects_of
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.heap import fixed_size
from xorc.programs.c.machine.library import ByteLoop
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.state import SymbolicState, Value
from xorc.programs.c.machine.unknowns import Cell
from xorc.programs.c.words.word import KNOWN, RELEASED, SECRET, UNINITIALISED, Word, constant

_UNDER_VALGRIND, _NO_ERROR = constant(64, -1), constant(64, 0)
_NOT_HONOURED = "these bytes count as secret, since only a limit of 0 bits on branches honours a mark as public"


def make_secret(machine: Machine, state: SymbolicState, pointer: Word, length: Word) -> tuple[SymbolicState, Value]:
    """The bytes become a new secret, with any value."""
    if not (size := fixed_size(machine, length, "a mark as secret whose size")):
        return state, _UNDER_VALGRIND
    machine.split_on(pointer)
    target, start, location = pointer.base, pointer.value, machine.frame.location
    if not isinstance(target, Object) or start is None or target.refusal:
        raise Unsupported("a mark as secret on bytes whose place varies or is unknown")
    if start + size > target.size:
        machine.fail(state, f"undefined behaviour: a mark goes beyond the {target.size} bytes of '{target.name}'")
    if target.is_constant:
        machine.remarks.warn(
            f"{location}: '{target.name}' is constant, so the compiler may have used its value already"
        )
        target.is_constant = False
    machine.spend(size)
    secret = machine.unknowns.buffer(target.name, size, location)
    old = state.memory.cells(target, start, size)
    state.memory.write_cells(target, start, [cell if _is_kept(cell) else (secret, at) for at, cell in enumerate(old)])
    machine.unknowns.add_result(target.name, secret, state.guard.holds)
    return state, _UNDER_VALGRIND


def _is_kept(cell: Cell) -> bool:
    """An address stays, and so does what is computed from secrets alone, since the program may rely on its range."""
    word = cell[0]
    if not isinstance(word, Word):
        return False
    return bool(word.targets) or word.sources & (SECRET | KNOWN | RELEASED | UNINITIALISED) == SECRET


def make_public(machine: Machine, state: SymbolicState, pointer: Word, length: Word) -> tuple[SymbolicState, Value]:
    """The bytes keep their values. Copies that were made before, and the secrets that they came from, stay secret."""
    if not machine.mode.honours_releases:
        if length.value != 0:
            machine.remarks.note(f"{machine.frame.location}: {_NOT_HONOURED}")
        return state, _UNDER_VALGRIND
    loop = ByteLoop(machine, state)

    def step() -> None:
        loop.stop_at(length, _UNDER_VALGRIND)
        byte = loop.read(pointer)
        if byte.sources & SECRET or any(when.sources & SECRET for when in byte.targets.values()):
            loop.write(
                pointer,
                _public(machine, byte).pointing({at: _public(machine, when) for at, when in byte.targets.items()}),
            )

    return loop.run(step)


def _public(machine: Machine, word: Word) -> Word:
    return machine.prover.release(word.pointing({})) if word.sources & SECRET else word


def show(machine: Machine, state: SymbolicState, pointer: Word, length: Word) -> tuple[SymbolicState, Value]:
    """Memcheck reports these bytes if they are secret, so they count as the test of a branch."""
    loop = ByteLoop(machine, state)

    def step() -> None:
        loop.stop_at(length, _NO_ERROR)
        machine.trace.branch(loop.state, loop.read(pointer), machine.frame)

    return loop.run(step)


def print_out(machine: Machine, state: SymbolicState, name: str, arguments: list[Word]) -> None:
    """Formatting branches on each number, so each counts as the test of a branch. Strings must be constant."""
    if not machine.mode.honours_releases:
        raise Unsupported(f"'{name}', other than under a limit of 0 bits on branches,")
    for word in arguments:
        targets = objects_of(machine, state, word)
        if not all(target.is_constant for target in targets):
            raise Unsupported(f"'{name}' with a string that is not constant")
        for shown in (word.pointing({}), *targets.values()):
            machine.trace.branch(state, shown, machine.frame)
