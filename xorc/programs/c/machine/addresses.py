"""Arithmetic on addresses. Where objects lie is unknown, so whatever would depend on that is refused."""

from xorc.programs.c.llvm.operands import ADDRESS_AS_NUMBER
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.memory import Object
from xorc.programs.c.machine.state import State
from xorc.programs.c.words.arithmetic import add, multiply, subtract
from xorc.programs.c.words.logic import at_most, both, either, equal, implies, less, negate
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import FALSE, POINTER_BITS, Word, constant

AS_NUMBER = str(Unsupported(ADDRESS_AS_NUMBER))
_APART = "undefined behaviour: pointers into different objects are ordered or subtracted"
_FARTHEST = 1 << 40  # an index below this cannot wrap around and land inside its object again


def objects_of(machine: Machine, state: State, word: Word) -> dict[Object, Word]:
    """Each object that the word can point into, and when. It must be a whole address, or none."""
    whole: dict[Object, Word] = {}
    for (target, at), when in word.targets.items():
        if target is None or at or word.width != POINTER_BITS:
            machine.require(state, negate(when), AS_NUMBER)
        elif target.refusal:
            machine.require(state, negate(when), target.refusal)
        else:
            whole[target] = when
    return whole


def as_number(machine: Machine, state: State, word: Word) -> Word:
    if word.targets:
        machine.require(state, negate(_is_address(word)), AS_NUMBER)
    return word.pointing({})


def moved(pointer: Word, by: Word) -> Word:
    return add(pointer.pointing({}), by).pointing(pointer.targets)


def element(machine: Machine, state: State, pointer: Word, fixed: int, steps: list[tuple[Word, int]]) -> Word:
    """C lets a pointer move within its object, and just past the end."""
    outside = "undefined behaviour: a pointer is moved out of bounds"
    by = constant(POINTER_BITS, fixed)
    for index, stride in steps:
        index = resize(index, POINTER_BITS, signed=True)
        if max(index.signed.high, -index.signed.low) > _FARTHEST:
            centred = add(index, constant(POINTER_BITS, _FARTHEST))
            machine.require(state, at_most(centred, constant(POINTER_BITS, 2 * _FARTHEST)), outside)
        by = add(by, multiply(index, constant(POINTER_BITS, stride)))
    result = moved(pointer, by)
    for target, when in objects_of(machine, state, result).items():
        inside = at_most(result, constant(POINTER_BITS, target.size))
        machine.require(state, implies(when, inside), f"{outside} of '{target.name}'")
    return result


def add_or_subtract(machine: Machine, state: State, opcode: str, a: Word, b: Word) -> Word:
    """An address and a number give an address, and two addresses in one object have a distance."""
    left, right = objects_of(machine, state, a), objects_of(machine, state, b)
    if opcode == "add":
        machine.require(state, negate(both(_is_address(a), _is_address(b))), AS_NUMBER)
        targets = {target: either(left.get(target, FALSE), right.get(target, FALSE)) for target in left | right}
    else:
        machine.require(state, implies(_is_address(b), _is_address(a)), AS_NUMBER)
        machine.require(state, implies(_is_address(b), same_object(a, b)), _APART)
        is_distance = same_object(a, b)
        targets = {target: both(when, negate(is_distance)) for target, when in left.items()}
    bits = (add if opcode == "add" else subtract)(a.pointing({}), b.pointing({}))
    return bits.pointing({(target, 0): when for target, when in targets.items() if when.value != 0})


def compare(machine: Machine, state: State, predicate: str, a: Word, b: Word) -> Word:
    is_equality = predicate in ("eq", "ne")
    if a.targets or b.targets:
        for word, other in ((a, b), (b, a)):
            objects_of(machine, state, word)
            is_null = equal(other, constant(other.width, 0)) if is_equality else FALSE
            machine.require(state, implies(_is_address(word), either(_is_address(other), is_null)), AS_NUMBER)
        if not is_equality:
            machine.require(state, same_object(a, b), _APART)
    if is_equality:
        is_same = both(equal(a, b), same_object(a, b)) if a.targets or b.targets else equal(a, b)
        return is_same if predicate == "eq" else negate(is_same)
    low, high = (a, b) if predicate[1] == "l" else (b, a)
    return (less if predicate[2] == "t" else at_most)(low, high, predicate[0] == "s")


def same_object(a: Word, b: Word) -> Word:
    """Also true if neither is an address."""
    return both(*(equal(a.targets.get(key, FALSE), b.targets.get(key, FALSE)) for key in {**a.targets, **b.targets}))


def _is_address(word: Word) -> Word:
    return either(*word.targets.values())
