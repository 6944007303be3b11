"""Arithmetic on addresses. Where objects lie is unknown, so whatever would depend on that is refused."""

from xorc.programs.c.llvm.operands import ADDRESS_AS_NUMBER
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.alignment import by_low_bits, sure_alignment
from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.state import SymbolicState
from xorc.programs.c.words.arithmetic import BINARY, add, multiply, subtract
from xorc.programs.c.words.logic import COMPARISONS, at_most, both, choose, either, equal, implies, negate
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import FALSE, POINTER_BITS, UNINITIALISED, Word, constant

AS_NUMBER = str(Unsupported(ADDRESS_AS_NUMBER))
_APART = "undefined behaviour: pointers into different objects are ordered or subtracted"
_WRAP = " (--wrap allows that, but no access there)"
_FARTHEST = 1 << 40  # an index below this cannot wrap around and land inside its object again


def objects_of(machine: Machine, state: SymbolicState, word: Word) -> dict[Object, Word]:
    """Each object that the word can point into, and when. It must be a whole address, or none."""
    whole: dict[Object, Word] = {}
    for (target, at), when in word.targets.items():
        if not isinstance(target, Object) or at or word.width != POINTER_BITS:
            machine.require(state, negate(when), AS_NUMBER)
        elif target.refusal:
            machine.require(state, negate(when), target.refusal)
        else:
            whole[target] = when
    return whole


def as_number(machine: Machine, state: SymbolicState, word: Word) -> Word:
    if not word.targets:
        return word
    for (target, _), when in word.targets.items():
        machine.require(state, negate(when), (isinstance(target, Object) and target.refusal) or AS_NUMBER)
    return word.pointing({})


def why_invalid(pointer: Word, use: str) -> str:
    """A pointer that is made of an input's bytes, as in a union, is not the program's fault."""
    if pointer.sources and not (pointer.targets or pointer.sources & UNINITIALISED):
        return (
            f"{use} through a pointer that comes from an input, and has no buffer; "
            "give it one with --size PATH=BYTES, or use --set PATH=null"
        )
    return f"undefined behaviour: {use} through a null or invalid pointer"


def advice_on_length(target: Object) -> str:
    """A buffer of the caller's is most often overrun because it was given no size, or its length was left secret."""
    advice = f" (give --size {target.name}=BYTES; a public length takes --set PATH=N, or --known PATH=0..N)"
    return advice * target.is_argument


def moved(pointer: Word, by: Word) -> Word:
    return add(pointer.pointing({}), by).pointing(pointer.targets)


def element(machine: Machine, state: SymbolicState, pointer: Word, fixed: int, steps: list[tuple[Word, int]]) -> Word:
    """C lets a pointer move within its object, and just past the end. The optimiser and --wrap let it go further."""
    outside = "undefined behaviour: a pointer is moved out of bounds"
    by, is_checked = constant(POINTER_BITS, fixed), not (machine.mode.is_optimised or machine.options.wrap)
    for index, stride in steps:
        index = resize(as_number(machine, state, index), POINTER_BITS, signed=True)
        if is_checked and max(index.signed.high, -index.signed.low) > _FARTHEST:
            centred = add(index, constant(POINTER_BITS, _FARTHEST))
            machine.require(state, at_most(centred, constant(POINTER_BITS, 2 * _FARTHEST)), outside)
        by = add(by, multiply(index, constant(POINTER_BITS, stride)))
    result = moved(pointer, by)
    for target, when in objects_of(machine, state, result).items() if is_checked else ():
        inside = at_most(result, constant(POINTER_BITS, target.size))
        message = f"{outside} of '{target.name}'{advice_on_length(target) or _WRAP}"
        machine.require(state, implies(when, inside), message)
    return result


def calculate(machine: Machine, state: SymbolicState, opcode: str, a: Word, b: Word, is_of_pointers: bool) -> Word:
    """A binary operation on what may be addresses."""
    if opcode == "sub" and not is_of_pointers and (numbers := _laid_out(machine, a, b)):
        return subtract(*numbers)
    if opcode in ("add", "sub"):
        return _add_or_subtract(machine, state, opcode, a, b)
    if opcode in ("and", "or", "xor", "urem"):
        if result := by_low_bits(machine, opcode, a, b):
            return result
        if opcode in ("and", "urem") and not b.targets and (sure := sure_alignment(machine, a)):
            message = f"{AS_NUMBER}, but for its alignment: that is {sure} here, or a line with --aligned"
            machine.require(state, negate(_is_address(a)), message)
    return BINARY[opcode](as_number(machine, state, a), as_number(machine, state, b))


def _laid_out(machine: Machine, a: Word, b: Word) -> tuple[Word, Word] | None:
    """Numbers for addresses in two objects, which libraries cast to integers to see whether buffers overlap."""
    ours, theirs = a.base, b.base
    if (
        ours is theirs
        or not (isinstance(ours, Object) and isinstance(theirs, Object))
        or ours.refusal
        or theirs.refusal
    ):
        return None
    if not machine.layout:
        machine.remarks.warn(
            f"{machine.frame.location}: addresses in different objects are used as numbers; "
            "the figure is for objects that lie far apart, in one order"
        )
    starts = [machine.layout.setdefault(each, _FARTHEST * (len(machine.layout) + 1)) for each in (ours, theirs)]
    first, second = (add(word.pointing({}), constant(POINTER_BITS, start)) for word, start in zip((a, b), starts))
    return first, second


def _add_or_subtract(machine: Machine, state: SymbolicState, opcode: str, a: Word, b: Word) -> Word:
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


def compare(machine: Machine, state: SymbolicState, predicate: str, a: Word, b: Word, is_of_pointers: bool) -> Word:
    by_offset = COMPARISONS[predicate.replace("u", "s")]  # an offset may be negative
    if isinstance(a.base, Object) and a.base is b.base and not a.base.refusal:
        return by_offset(a, b)
    is_equality = predicate in ("eq", "ne")
    if not (is_equality or is_of_pointers) and (numbers := _laid_out(machine, a, b)):
        return COMPARISONS[predicate](*numbers)
    for word, other in ((a, b), (b, a)):
        objects_of(machine, state, word)
        is_null = equal(other, constant(other.width, 0)) if is_equality else FALSE
        machine.require(state, implies(_is_address(word), either(_is_address(other), is_null)), AS_NUMBER)
    if is_equality:
        is_same = both(equal(a, b), same_object(a, b))
        return is_same if predicate == "eq" else negate(is_same)
    machine.require(state, same_object(a, b), _APART)
    return choose(_is_address(a), by_offset(a, b), COMPARISONS[predicate](a, b))


def same_object(a: Word, b: Word) -> Word:
    """Also true if neither is an address."""
    return both(*(equal(a.targets.get(key, FALSE), b.targets.get(key, FALSE)) for key in {**a.targets, **b.targets}))


def _is_address(word: Word) -> Word:
    return either(*word.targets.values())
