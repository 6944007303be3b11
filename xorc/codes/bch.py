"""Primitive narrow-sense binary BCH codes."""

from collections.abc import Iterable
from functools import cache, reduce
from operator import mul

from xorc import gf2
from xorc.codes.linear import LinearCode
from xorc.errors import InputError
from xorc.process import isolated
from xorc.records import NamedTuple

LENGTHS = tuple((1 << q) - 1 for q in range(2, 11))


class Parameters(NamedTuple):
    """A code of length n and dimension k that corrects t errors, and no more by the BCH bound."""

    n: int
    k: int
    t: int

    def __str__(self) -> str:
        return f"n={self.n} k={self.k} t={self.t}"


@cache
def family(n: int) -> tuple[Parameters, ...]:
    """Every code of one length, from the cyclotomic cosets of its roots.

    >>> [str(code) for code in family(15)]
    ['n=15 k=11 t=1', 'n=15 k=7 t=2', 'n=15 k=5 t=3', 'n=15 k=1 t=7']
    """
    if n not in LENGTHS:
        nearest = _listing(sorted(sorted(LENGTHS, key=lambda length: abs(length - n))[:2]))
        raise InputError(f"no BCH code has length {n}: it must be 2^q - 1, up to 1023; the nearest are {nearest}")
    roots: set[int] = set()
    best_t = {}
    for t in range(1, n // 2 + 1):
        roots |= {(2 * t - 1 << shift) % n for shift in range(n.bit_length())}
        best_t[n - len(roots)] = t
    return tuple(Parameters(n, k, t) for k, t in best_t.items())


def by_errors(n: int, t: int) -> Parameters:
    """The largest code that corrects t errors. It may correct more."""
    codes = family(n)
    if not 1 <= t <= codes[-1].t:
        nearest = _listing(codes[:2] if t < 1 else codes[-2:])
        raise InputError(f"no BCH code has n={n} and t={t}; the nearest are {nearest}")
    return next(code for code in codes if code.t >= t)


def by_dimension(n: int, k: int) -> Parameters:
    nearest = sorted(family(n), key=lambda code: abs(code.k - k))[:3]
    if nearest[0].k != k:
        raise InputError(f"no BCH code has n={n} and k={k}; the nearest are {_listing(nearest)}")
    return nearest[0]


def shortest_fit(t: int, message_bits: int) -> Parameters:
    """The shortest code that holds the message, or else the longest, to be used block by block."""
    codes = (by_errors(n, t) for n in LENGTHS if t <= n // 2)
    return next((code for code in codes if code.k >= message_bits), None) or by_errors(LENGTHS[-1], t)


@cache
def bch_code(parameters: Parameters) -> LinearCode:
    n, k, t = parameters
    leaders = {min((root << shift) % n for shift in range(n.bit_length())) for root in range(1, 2 * t)}
    generator = _generator_polynomial(n + 1, leaders)
    checks = gf2.null_space((generator << shift for shift in range(k)), n)
    return LinearCode(f"bch:{n},{t}", n, tuple(checks), 2 * t + 1, "proved", "the BCH bound")


def _generator_polynomial(order: int, roots: Iterable[int]) -> int:
    """Compiling a field's arithmetic takes seconds. galois shares its fields, so only a child may turn that off."""
    import galois

    def multiply_out(_: object) -> int:
        galois.GF(2, compile="python-calculate")
        field = galois.GF(order, compile="python-calculate")
        return int(reduce(mul, ((field.primitive_element**root).minimal_poly() for root in roots)))

    return isolated(multiply_out)


def _listing(items: Iterable[object]) -> str:
    return "; ".join(map(str, items))
