"""Conditions, comparisons, and the choice between two words."""

from collections.abc import Callable, Iterable

from xorc.programs.c.words.operations import operation
from xorc.programs.c.words.span import Span
from xorc.programs.c.words.word import FALSE, TRUE, Word, derived

_EITHER_WAY = Span(0, 1, 1)
_NOT, _ALL, _ANY = (operation(name, 1) for name in ("not", "all", "any"))


def negate(a: Word) -> Word:
    if a.value is not None:
        return FALSE if a.value else TRUE
    return a.operands[0] if a.operation is _NOT else derived(_NOT, _EITHER_WAY, a)


def both(*conditions: Word) -> Word:
    unknown = {word.key: word for word in conditions if word.value != 1}
    if FALSE.key in unknown:
        return FALSE
    return derived(_ALL, _EITHER_WAY, *unknown.values()) if len(unknown) > 1 else next(iter(unknown.values()), TRUE)


def either(*conditions: Word) -> Word:
    unknown = {word.key: word for word in conditions if word.value != 0}
    if TRUE.key in unknown:
        return TRUE
    return derived(_ANY, _EITHER_WAY, *unknown.values()) if len(unknown) > 1 else next(iter(unknown.values()), FALSE)


def implies(a: Word, b: Word) -> Word:
    return TRUE if b.value == 1 or a.key == b.key else either(negate(a), b)


def equal(a: Word, b: Word) -> Word:
    """Compares the bits alone, and not the objects that addresses lie in."""
    if a.key == b.key:
        return TRUE
    if a.value is not None:
        if b.value is not None:
            return FALSE
        a, b = b, a
    if not (a.unsigned.meets(b.unsigned) and a.signed.meets(b.signed)):
        return FALSE
    if a.width == 1 and b.value is not None:
        return a if b.value else negate(a)
    return derived(operation("eq", 1, a.width), _EITHER_WAY, a, b)


def differs(words: Iterable[Word], others: Iterable[Word]) -> Word:
    return negate(both(*map(equal, words, others)))


def less(a: Word, b: Word, signed: bool = False) -> Word:
    left, right = (a.signed, b.signed) if signed else (a.unsigned, b.unsigned)
    if left.high < right.low:
        return TRUE
    if left.low >= right.high or a.key == b.key:
        return FALSE
    return derived(operation("slt" if signed else "ult", 1, a.width), _EITHER_WAY, a, b)


def at_most(a: Word, b: Word, signed: bool = False) -> Word:
    return negate(less(b, a, signed))


def choose(test: Word, yes: Word, no: Word) -> Word:
    if test.value is not None or yes is no:
        return no if test.value == 0 else yes
    if not (yes.targets or no.targets):
        return _choose_bits(test, yes, no)
    targets = {
        target: choose(test, yes.targets.get(target, FALSE), no.targets.get(target, FALSE))
        for target in {**yes.targets, **no.targets}
    }
    return _choose_bits(test, yes, no).pointing(targets)


def span_of_either(a: Word, b: Word) -> Span:
    unsigned = a.unsigned.union(b.unsigned)
    if a.signed is a.unsigned and b.signed is b.unsigned:
        return unsigned
    signed = a.signed.union(b.signed)
    return unsigned if unsigned.high - unsigned.low <= signed.high - signed.low else signed


def _choose_bits(test: Word, yes: Word, no: Word) -> Word:
    if yes.key == no.key:
        return yes
    if yes.width == 1:
        if no.value is not None:
            return implies(test, yes) if no.value else both(test, yes)
        if yes.value is not None:
            return either(test, no) if yes.value else both(negate(test), no)
    return derived(operation("ite", yes.width), span_of_either(yes, no), test, yes, no)


COMPARISONS: dict[str, Callable[[Word, Word], Word]] = {
    "eq": equal,
    "ne": lambda a, b: negate(equal(a, b)),
    "ult": less,
    "ule": at_most,
    "ugt": lambda a, b: less(b, a),
    "uge": lambda a, b: at_most(b, a),
    "slt": lambda a, b: less(a, b, True),
    "sle": lambda a, b: at_most(a, b, True),
    "sgt": lambda a, b: less(b, a, True),
    "sge": lambda a, b: at_most(b, a, True),
}
