"""The operations that words are made with, and what each does to plain numbers."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

DIVISIONS = ("udiv", "urem", "sdiv", "srem")


@dataclass(frozen=True, eq=False, slots=True)
class Operation:
    """`apply` maps unsigned operands to the unsigned result. `weight` is about how much it hinders a solver.

    `bits` is the first bit of an extract, and the width of the first operand where that differs from the result's.
    """

    name: str
    width: int
    bits: int
    apply: Callable[..., int]
    weight: int


@cache
def operation(name: str, width: int, bits: int = 0) -> Operation:
    weight = width if name in ("mul", *DIVISIONS) else 0 if name in ("all", "any", "not") else 1
    return Operation(name, width, bits, _meaning(name, width, bits), weight)


def _meaning(name: str, width: int, bits: int) -> Callable[..., int]:
    """Where C leaves the result undefined, it is arbitrary here: the machine shows that no run uses it."""
    ones, sign = (1 << width) - 1, 1 << (bits if name in ("slt", "sext") else width) - 1

    def quotient(a: int, b: int) -> int:
        a, b = (a ^ sign) - sign, (b ^ sign) - sign
        return abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1) & ones if b else 0

    meanings: dict[str, Callable[..., int]] = {
        "add": lambda a, b: a + b & ones,
        "sub": lambda a, b: a - b & ones,
        "mul": lambda a, b: a * b & ones,
        "udiv": lambda a, b: a // b if b else 0,
        "urem": lambda a, b: a % b if b else 0,
        "sdiv": quotient,
        "srem": lambda a, b: a - quotient(a, b) * b & ones,
        "shl": lambda a, b: a << b & ones if b < width else 0,
        "lshr": operator.rshift,
        "ashr": lambda a, b: (a ^ sign) - sign >> b & ones,
        "and": operator.and_,
        "or": operator.or_,
        "xor": operator.xor,
        "eq": lambda a, b: 1 if a == b else 0,
        "ult": lambda a, b: 1 if a < b else 0,
        "slt": lambda a, b: 1 if a ^ sign < b ^ sign else 0,
        "not": lambda a: a ^ 1,
        "all": min,
        "any": max,
        "ite": lambda test, yes, no: yes if test else no,
        "extract": lambda a: a >> bits & ones,
        "zext": operator.pos,
        "release": operator.pos,
        "sext": lambda a: (a ^ sign) - sign & ones,
        "concat": lambda low, high: high << bits | low,
    }
    return meanings[name]


CONSTANT, VARIABLE, FORGOTTEN = (Operation(name, 0, 0, int, 0) for name in ("constant", "variable", "forgotten"))
"""The words without operands. A forgotten one had some, and has let them go to save memory."""
