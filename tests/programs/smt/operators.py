"""SMT-LIB's operators on plain integers, written from the standard. `w` is the operands' width."""

import operator
from functools import reduce
from itertools import pairwise


def signed(value, w):
    return value - (value >> w - 1 << w)


def _truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _on_signed(function):
    return lambda w, a, b: function(signed(a, w), signed(b, w))


def _on_unsigned(function):
    return lambda w, *values: reduce(function, values)


def _overflows_signed(function):
    return lambda w, a, b: not -(1 << w - 1) <= function(signed(a, w), signed(b, w)) < 1 << w - 1


def _overflows_unsigned(function):
    return lambda w, a, b: not 0 <= function(a, b) < 1 << w


def rotated(w, a, by):
    return a << by % w | a >> w - by % w


# Results are cut to the width by the caller.
UNARY = {"bvnot": lambda w, a: ~a, "bvneg": lambda w, a: -a}
CHAINED = {
    "bvadd": _on_unsigned(operator.add),
    "bvmul": _on_unsigned(operator.mul),
    "bvand": _on_unsigned(operator.and_),
    "bvor": _on_unsigned(operator.or_),
    "bvxor": _on_unsigned(operator.xor),
}
BINARY = {
    "bvsub": lambda w, a, b: a - b,
    "bvnand": lambda w, a, b: ~(a & b),
    "bvnor": lambda w, a, b: ~(a | b),
    "bvxnor": lambda w, a, b: ~(a ^ b),
    "bvshl": lambda w, a, b: a << min(b, w),
    "bvlshr": lambda w, a, b: a >> b,
    "bvashr": lambda w, a, b: signed(a, w) >> b,
    "bvudiv": lambda w, a, b: a // b if b else -1,
    "bvurem": lambda w, a, b: a % b if b else a,
    "bvsdiv": _on_signed(lambda a, b: _truncated(a, b) if b else 1 if a < 0 else -1),
    "bvsrem": _on_signed(lambda a, b: a - b * _truncated(a, b) if b else a),
    "bvsmod": _on_signed(lambda a, b: a % b if b else a),
    "ext_rotate_left": rotated,
    "ext_rotate_right": lambda w, a, b: rotated(w, a, -b),
}
RELATIONS = {
    "bvult": _on_unsigned(operator.lt),
    "bvule": _on_unsigned(operator.le),
    "bvugt": _on_unsigned(operator.gt),
    "bvuge": _on_unsigned(operator.ge),
    "bvslt": _on_signed(operator.lt),
    "bvsle": _on_signed(operator.le),
    "bvsgt": _on_signed(operator.gt),
    "bvsge": _on_signed(operator.ge),
    "bvuaddo": _overflows_unsigned(operator.add),
    "bvusubo": _overflows_unsigned(operator.sub),
    "bvumulo": _overflows_unsigned(operator.mul),
    "bvsaddo": _overflows_signed(operator.add),
    "bvssubo": _overflows_signed(operator.sub),
    "bvsmulo": _overflows_signed(operator.mul),
    "bvsdivo": _overflows_signed(lambda a, b: _truncated(a, b) if b else 0),
}
CONNECTIVES = {
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "xor": lambda *values: sum(values) % 2,
    "=>": lambda *values: not all(values[:-1]) or values[-1],
}
EQUALITIES = {
    "=": lambda *values: all(a == b for a, b in pairwise(values)),
    "distinct": lambda *values: len(set(values)) == len(values),
}
SUMS = {"at-most": operator.le, "at-least": operator.ge, "pble": operator.le, "pbge": operator.ge, "pbeq": operator.eq}
