"""Words as terms of z3, each operation at the least width that its range allows."""

import operator
from collections.abc import Callable

import z3

from xorc.programs.bitblast import Term
from xorc.programs.c.words.cones import Forgotten, cone
from xorc.programs.c.words.operations import FORGOTTEN, VARIABLE
from xorc.programs.c.words.word import Word

_MODULAR: dict[str, Callable[[Term, Term], Term]] = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}
_PLAIN: dict[str, Callable[..., Term]] = {
    **{"udiv": z3.UDiv, "urem": z3.URem, "sdiv": operator.truediv, "srem": z3.SRem},
    **{"shl": operator.lshift, "lshr": z3.LShR, "ashr": operator.rshift},
    **{"and": operator.and_, "or": operator.or_, "xor": operator.xor},
    **{"eq": operator.eq, "ult": z3.ULT, "slt": operator.lt},
    "concat": lambda low, high: z3.Concat(high, low),
}
_CONNECTIVES: dict[str, Callable[..., Term]] = {"not": z3.Not, "all": z3.And, "any": z3.Or}

# Flattening repeats each adder of a sum inside it, and each test of a path in every later one.
z3.set_param("rewriter.flat", False, "rewriter.flat_and_or", False)


class Terms:
    """Each word is translated once. A word of one bit is kept as a Boolean or as a vector, as it came."""

    def __init__(self) -> None:
        self._terms: dict[int, Term] = {}

    def vector(self, word: Word) -> Term:
        """Raises Forgotten, as `truth` does."""
        self._translate(word)
        return self._vector(word)

    def truth(self, word: Word) -> Term:
        self._translate(word)
        return self._truth(word)

    def _translate(self, root: Word) -> None:
        words = cone([root], lambda word: word.key not in self._terms)
        if any(word.operation is FORGOTTEN for word in words):
            raise Forgotten
        for word in words:
            self._terms[word.key] = _variable(word) if word.operation is VARIABLE else self._result(word)

    def _vector(self, word: Word) -> Term:
        if word.value is not None and word.key not in self._terms:
            self._terms[word.key] = z3.BitVecVal(word.value, word.width)
        term = self._terms[word.key]
        return z3.If(term, z3.BitVecVal(1, 1), z3.BitVecVal(0, 1)) if isinstance(term, z3.BoolRef) else term

    def _truth(self, word: Word) -> Term:
        if word.value is not None:
            return z3.BoolVal(bool(word.value))
        term = self._terms[word.key]
        return term if isinstance(term, z3.BoolRef) else term == 1

    def _result(self, word: Word) -> Term:
        name, width, bits = word.operation.name, word.width, word.operation.bits
        if name in _CONNECTIVES:
            return _CONNECTIVES[name](*map(self._truth, word.operands))
        if name == "ite":
            test, yes, no = word.operands
            if width == 1:
                return z3.If(*map(self._truth, word.operands))
            # A table lookup makes hundreds of these, and z3.If spends five times as long on checking its arguments.
            terms = self._truth(test), self._vector(yes), self._vector(no)
            context = terms[0].ctx
            return z3.BitVecRef(z3.Z3_mk_ite(context.ref(), *(term.as_ast() for term in terms)), context)
        operands = list(map(self._vector, word.operands))
        if name in _MODULAR:  # their low bits depend only on the low bits of the operands
            signed = word.span.low < 0
            if (needed := word.span.bits(signed)) >= width:
                return _MODULAR[name](*operands)
            return _widened(_MODULAR[name](*(z3.Extract(needed - 1, 0, each) for each in operands)), width, signed)
        if name == "release":
            return operands[0]
        if name == "extract":
            return z3.Extract(bits + width - 1, bits, operands[0])
        if name in ("zext", "sext"):
            return _widened(operands[0], width, signed=name == "sext")
        if name == "ashr" and (by := word.operands[1].value):
            return _widened(z3.Extract(width - 1, by, operands[0]), width, signed=True)
        return _PLAIN[name](*operands)


def _widened(term: Term, width: int, signed: bool) -> Term:
    return (z3.SignExt if signed else z3.ZeroExt)(width - term.size(), term)


def _variable(word: Word) -> Term:
    """A value outside the range stands for its lowest, so the range needs no constraint."""
    low, high, _ = word.span
    if high - low + 1 == 1 << word.width:
        return z3.FreshConst(z3.BitVecSort(word.width))
    above = z3.FreshConst(z3.BitVecSort((high - low).bit_length()))
    return _widened(z3.If(z3.ULE(above, high - low), above, 0), word.width, signed=False) + low
