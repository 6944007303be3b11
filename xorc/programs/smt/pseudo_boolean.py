"""z3's `at-most`, `at-least`, `pble`, `pbge` and `pbeq`, as sums of bit-vectors."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from operator import eq, ge, le

import z3

from xorc.programs.bitblast import Term

RELATIONS = {
    z3.Z3_OP_PB_AT_MOST: le,
    z3.Z3_OP_PB_AT_LEAST: ge,
    z3.Z3_OP_PB_LE: le,
    z3.Z3_OP_PB_GE: ge,
    z3.Z3_OP_PB_EQ: eq,
}

_INDEXED = re.compile(r';.*|"[^"]*"|\|[^|]*\||(\(\s*_\s+pb(?:le|ge|eq)\s[^()]*\))')
_TEN_DIGITS = re.compile(r"(?<=\s)[0-9]{10,}(?=[\s)])")


def with_safe_coefficients(script: str) -> str:
    """z3's parser wraps a coefficient from 2^31 to 2^32 round to a negative one, unless it has a decimal point."""
    return _INDEXED.sub(lambda match: _TEN_DIGITS.sub(r"\g<0>.0", match[0]) if match[1] else match[0], script)


def as_sum(term: Term, operands: Sequence[Term]) -> Term:
    """The term with these operands. The sum is signed, and wide enough never to overflow."""
    numbers = list(map(Fraction, term.decl().params()))
    scale = lcm(*(each.denominator for each in numbers))
    bound, *coefficients = (int(each * scale) for each in numbers)
    coefficients = coefficients or [1] * len(operands)
    width = (abs(bound) + sum(map(abs, coefficients))).bit_length() + 1
    total = zero = z3.BitVecVal(0, width, term.ctx)
    for coefficient, operand in zip(coefficients, operands, strict=True):
        total += z3.If(operand, z3.BitVecVal(coefficient, width, term.ctx), zero)
    return RELATIONS[term.decl().kind()](total, z3.BitVecVal(bound, width, term.ctx))
