"""Conditions, comparisons, and the choice between two words."""

from collections.abc import Iterable

import z3

from xorc.programs.c.words.word import FALSE, TRUE, Word, condition, symbolic


def negate(a: Word) -> Word:
    if a.value is not None:
        return FALSE if a.value else TRUE
    return condition(a.truth.arg(0) if z3.is_not(a.truth) else z3.Not(a.truth))


def both(*conditions: Word) -> Word:
    unknown = {word.key: word for word in conditions if word.value != 1}
    if FALSE.key in unknown:
        return FALSE
    if len(unknown) > 1:
        return condition(z3.And([word.truth for word in unknown.values()]))
    return next(iter(unknown.values()), TRUE)


def either(*conditions: Word) -> Word:
    unknown = {word.key: word for word in conditions if word.value != 0}
    if TRUE.key in unknown:
        return TRUE
    if len(unknown) > 1:
        return condition(z3.Or([word.truth for word in unknown.values()]))
    return next(iter(unknown.values()), FALSE)


def implies(a: Word, b: Word) -> Word:
    return TRUE if b.value == 1 or a.key == b.key else either(negate(a), b)


def equal(a: Word, b: Word) -> Word:
    """Of the bits alone."""
    if a.key == b.key:
        return TRUE
    if not (a.unsigned.meets(b.unsigned) and a.signed.meets(b.signed)):
        return FALSE
    if a.width == 1 and b.value is not None:
        return a if b.value else negate(a)
    return condition(a.term == b.term)


def differs(words: Iterable[Word], others: Iterable[Word]) -> Word:
    return negate(both(*map(equal, words, others)))


def less(a: Word, b: Word, signed: bool = False) -> Word:
    left, right = (a.signed, b.signed) if signed else (a.unsigned, b.unsigned)
    if left.high < right.low:
        return TRUE
    if left.low >= right.high or a.key == b.key:
        return FALSE
    return condition(a.term < b.term if signed else z3.ULT(a.term, b.term))


def at_most(a: Word, b: Word, signed: bool = False) -> Word:
    return negate(less(b, a, signed))


def choose(test: Word, yes: Word, no: Word) -> Word:
    if test.value is not None or yes is no:
        return no if test.value == 0 else yes
    targets = {
        target: choose(test, yes.targets.get(target, FALSE), no.targets.get(target, FALSE))
        for target in {**yes.targets, **no.targets}
    }
    return _choose_bits(test, yes, no).pointing(targets)


def _choose_bits(test: Word, yes: Word, no: Word) -> Word:
    if yes.key == no.key:
        return yes
    if yes.width == 1:
        if no.value is not None:
            return implies(test, yes) if no.value else both(test, yes)
        if yes.value is not None:
            return either(test, no) if yes.value else both(negate(test), no)
        return condition(z3.If(test.truth, yes.truth, no.truth))
    unsigned, signed = yes.unsigned.union(no.unsigned), yes.signed.union(no.signed)
    span = unsigned if unsigned.high - unsigned.low <= signed.high - signed.low else signed
    # A table lookup makes hundreds of these, and z3.If spends five times as long on checking its arguments.
    context = test.truth.ctx
    ast = z3.Z3_mk_ite(context.ref(), test.truth.as_ast(), yes.term.as_ast(), no.term.as_ast())
    return symbolic(z3.BitVecRef(ast, context), span)
