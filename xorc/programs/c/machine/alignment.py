"""The low bits of an address, which its object's alignment fixes. Libraries test them, and round addresses by them."""

from dataclasses import dataclass

from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.words.arithmetic import BINARY
from xorc.programs.c.words.logic import either
from xorc.programs.c.words.slices import resize
from xorc.programs.c.words.word import POINTER_BITS, Addressable, Word


@dataclass(frozen=True)
class MixedAddresses(Addressable):
    """Stands in for the object of a word that is made of addresses, and is right only modulo `align`."""

    align: int


def sure_alignment(machine: Machine, word: Word) -> int | None:
    """The modulus up to which the word's bits equal the real address, or None if there is none."""
    sure = 1 << word.width
    for target, at in word.targets:
        if isinstance(target, Object) and not (at or target.refusal) and word.width == POINTER_BITS:
            sure = min(sure, max(target.align, machine.options.line_bytes if machine.options.aligned else 1))
        elif isinstance(target, MixedAddresses) and not at:
            sure = min(sure, target.align)
        else:
            return None
    return sure


def narrowed(machine: Machine, word: Word, width: int) -> Word | None:
    """The low bits of an address, or None if they depend on where it lies. A branch's test must be a plain bit."""
    sure = sure_alignment(machine, word)
    if not sure or width > word.width or width == sure == 1:
        return None
    return _mixed(resize(word.pointing({}), width), sure, word)


def by_low_bits(machine: Machine, opcode: str, a: Word, b: Word) -> Word | None:
    """The result of and, or, xor or a remainder, or None if that depends on where the objects lie."""
    ours, theirs = sure_alignment(machine, a), sure_alignment(machine, b)
    if not (ours and theirs):
        return None
    bits = BINARY[opcode](a.pointing({}), b.pointing({}))
    if opcode == "urem":
        return bits if b.value and not b.targets and ours % b.value == 0 else None
    for address, sure, mask in ((a, ours, b), (b, theirs, a)) if opcode == "and" else ():
        if mask.value is not None and not mask.targets:
            if mask.value < sure:
                return bits.pointing({})
            return bits.pointing(address.targets) if mask.value | sure - 1 == (1 << mask.width) - 1 else None
    return _mixed(bits, min(ours, theirs), a, b)


def _mixed(bits: Word, align: int, *parts: Word) -> Word:
    has_address = either(*(when for part in parts for when in part.targets.values()))
    return bits.pointing({} if align >> bits.width else {(MixedAddresses(align), 0): has_address})
