"""The commonest functions of <string.h>, as loops over bytes that branch only to stop. `libc.c` has the others."""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

from xorc.programs.c.machine.access import BYTE, load, store, sure_object
from xorc.programs.c.machine.addresses import as_number, moved, same_object
from xorc.programs.c.machine.core import Machine, Unreachable
from xorc.programs.c.machine.memory import Memory
from xorc.programs.c.machine.state import RESULT, SymbolicState, Value, as_word
from xorc.programs.c.words.arithmetic import subtract
from xorc.programs.c.words.logic import both, either, equal, less, negate
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import POINTER_BITS, Word, constant
from xorc.records import replace

_SAME, _NUL = constant(32, 0), constant(8, 0)


class ByteLoop:
    """A loop over bytes. It needs no --unwind, since it ends at the latest where its object does."""

    def __init__(self, machine: Machine, state: SymbolicState) -> None:
        self._machine, self.state = machine, state
        self._stopped: list[SymbolicState] = []
        self.index = constant(POINTER_BITS, 0)

    def run(self, step: Callable[[], None]) -> tuple[SymbolicState, Value]:
        with suppress(Unreachable):
            for at in count():
                self.index = constant(POINTER_BITS, at)
                self._machine.spend(1)
                step()
                if not self._machine.may_continue(self.state, at + 1):
                    break
        state = self._machine.merge(self._stopped)
        return state, state.take_result()

    def stop_if(self, test: Word, result: Value) -> None:
        stopping, going = self._machine.fork(self.state, test)
        if stopping:
            stopping.registers[RESULT] = result
            self._stopped.append(stopping)
        if not going:
            raise Unreachable
        self.state = going

    def stop_at(self, length: Word, result: Value) -> None:
        self.stop_if(equal(length, self.index), result)

    def read(self, pointer: Word) -> Word:
        return as_word(load(self._machine, self.state, moved(pointer, self.index), BYTE))

    def read_earlier(self, pointer: Word, memory: Memory) -> Word:
        earlier = replace(self.state, memory=memory)
        byte = as_word(load(self._machine, earlier, moved(pointer, self.index), BYTE))
        self.state.last = earlier.last
        return byte

    def read_number(self, pointer: Word) -> Word:
        return as_number(self._machine, self.state, self.read(pointer))

    def write(self, pointer: Word, byte: Word) -> None:
        store(self._machine, self.state, moved(pointer, self.index), BYTE, byte)

    def stop_if_different(self, a: Word, b: Word) -> Word:
        ours, theirs = self.read_number(a), self.read_number(b)
        self.stop_if(negate(equal(ours, theirs)), subtract(resize(ours, 32), resize(theirs, 32)))
        return ours


def memcpy(machine: Machine, state: SymbolicState, to: Word, source: Word, length: Word) -> tuple[SymbolicState, Value]:
    """Overlap is a fault, but for a copy of an object onto itself, which the assignment of a struct may make."""
    start, other = to.pointing({}), source.pointing({})
    is_near = either(less(subtract(start, other), length), less(subtract(other, start), length))
    overlaps = both(same_object(to, source), is_near, negate(equal(start, other)))
    machine.require(state, negate(overlaps), "undefined behaviour: a copy between overlapping bytes")
    return memmove(machine, state, to, source, length)


def memmove(
    machine: Machine, state: SymbolicState, to: Word, source: Word, length: Word
) -> tuple[SymbolicState, Value]:
    if (size := length.value) and to.value is not None and source.value is not None:
        target, origin = sure_object(machine, to, size, 1, True), sure_object(machine, source, size, 1, False)
        if target and origin:
            machine.spend(size)
            state.memory.note_read(origin, range(source.value, source.value + size), machine.frame.location)
            state.memory.write_cells(target, to.value, state.memory.cells(origin, source.value, size))
            return state, to
    loop, before = ByteLoop(machine, state), state.memory.copy()

    def step() -> None:
        loop.stop_at(length, to)
        loop.write(to, loop.read_earlier(source, before))

    return loop.run(step)


def memset(machine: Machine, state: SymbolicState, to: Word, value: Word, length: Word) -> tuple[SymbolicState, Value]:
    loop, byte = ByteLoop(machine, state), resize(value, 8)
    if length.value and to.value is not None and (target := sure_object(machine, to, length.value, 1, True)):
        machine.spend(length.value)
        state.memory.write_cells(target, to.value, [(byte, 0)] * length.value)
        return state, to

    def step() -> None:
        loop.stop_at(length, to)
        loop.write(to, byte)

    return loop.run(step)


def memcmp(machine: Machine, state: SymbolicState, a: Word, b: Word, length: Word) -> tuple[SymbolicState, Value]:
    loop = ByteLoop(machine, state)

    def step() -> None:
        loop.stop_at(length, _SAME)
        loop.stop_if_different(a, b)

    return loop.run(step)


def strcmp(machine: Machine, state: SymbolicState, a: Word, b: Word) -> tuple[SymbolicState, Value]:
    loop = ByteLoop(machine, state)
    return loop.run(lambda: loop.stop_if(equal(loop.stop_if_different(a, b), _NUL), _SAME))


def strlen(machine: Machine, state: SymbolicState, text: Word) -> tuple[SymbolicState, Value]:
    loop = ByteLoop(machine, state)
    return loop.run(lambda: loop.stop_if(equal(loop.read_number(text), _NUL), loop.index))
