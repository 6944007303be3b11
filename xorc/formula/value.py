"""The value that every pass takes and returns."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from operator import index, itemgetter
from typing import TYPE_CHECKING, TypeVar

from xorc.errors import InputError
from xorc.formula.clauses import Clauses
from xorc.formula.symbols import Symbol
from xorc.formula.variable_weight import Weight
from xorc.records import NamedTuple, frozen, replace

if TYPE_CHECKING:
    from fractions import Fraction

    from xorc.formula.weights import Given

_Item = TypeVar("_Item")

MAX_VARIABLES = 1 << 26
"""CryptoMiniSat aborts at 2^28 variables, and proofs need two copies of a formula and more."""


class Xor(NamedTuple):
    """An odd number of the variables is true if `odd`, else an even number."""

    variables: tuple[int, ...]
    odd: bool

    @classmethod
    def of(cls, literals: Sequence[int]) -> Xor:
        """That the XOR of the literals is true, with signs folded in and repeated variables cancelled.

        >>> Xor.of([3, -1, 2, 2])
        Xor(variables=(1, 3), odd=False)
        """
        variables = sorted(map(abs, literals))
        if len(set(variables)) < len(variables):
            variables = [variable for variable, times in Counter(variables).items() if times % 2]
        return cls(tuple(variables), len([literal for literal in literals if literal < 0]) % 2 == 0)


class Name(NamedTuple):
    """What a feature model calls a variable. An auxiliary one is no feature, but a part of the encoding."""

    variable: int
    text: str
    is_auxiliary: bool = False

    @property
    def literal(self) -> int:
        return self.variable


class NegatedName(Name):
    """What ProbLog calls the negation of a variable."""

    __slots__ = ()

    @property
    def literal(self) -> int:
        return -self.variable


class Distance(NamedTuple):
    """Distinct projected models differ in at least `value` counted variables."""

    value: int
    by: str
    assumed: bool = False


@frozen(uncompared=("warnings", "names"))
class Formula:
    """Clauses and XORs over the variables 1 to `variables`. Build one with `Formula.of` or `xorc.read`.

    `projection` holds the counted variables in rising order, or None for all of them.
    `warnings` holds the doubts that library calls had about it, since the library never prints.
    `weights` is None for a plain count. It holds counted variables only, in rising order; the rest weigh 1.
    The count is `multiplier` times that of the constraints. A fractional or negative one makes it weighted.
    `names` holds a feature model's names for its variables.
    """

    variables: int
    clauses: Clauses = Clauses()
    xors: tuple[Xor, ...] = ()
    projection: tuple[int, ...] | None = None
    distance: Distance | None = None
    passes: tuple[str, ...] = ()
    symbols: tuple[Symbol, ...] = ()
    warnings: tuple[str, ...] = ()
    weights: tuple[Weight, ...] | None = None
    multiplier: int | Fraction = 1
    names: tuple[Name, ...] = ()

    def __post_init__(self) -> None:
        # An XOR of nothing is a constant. Folding it here spares every reader of `xors` that case.
        if not all(map(itemgetter(0), self.xors)):
            if Xor((), True) in self.xors:
                object.__setattr__(self, "clauses", self.clauses + Clauses.of([[]]))
            object.__setattr__(self, "xors", tuple(xor for xor in self.xors if xor.variables))
        # A plain count is always a natural number.
        if self.multiplier.denominator == 1 and self.multiplier >= 0:
            object.__setattr__(self, "multiplier", int(self.multiplier))
        elif self.weights is None:
            object.__setattr__(self, "weights", ())

    @classmethod
    def of(
        cls,
        clauses: Iterable[Iterable[int]] = (),
        *,
        xors: Iterable[Iterable[int]] = (),
        variables: int | None = None,
        projection: Iterable[int] | None = None,
        weights: Mapping[int, object] | None = None,
    ) -> Formula:
        """Build a checked formula. Each XOR lists literals whose XOR is true, and `weights` maps literals to numbers.

        >>> Formula.of([[1, -2]], xors=[[2, 3]]).variables
        3
        """
        clause_lists, xor_lists = _literal_lists(clauses, "clause"), _literal_lists(xors, "XOR")
        shown = [] if projection is None else _literal_lists([projection], "projection")[0]
        if min(shown, default=1) < 0:
            raise InputError(f"the projection holds variables, not the literal {min(shown)}")
        given = None
        if weights is not None:
            from xorc.formula.weights import given_in_mapping

            given = given_in_mapping(weights)
        rows = (*clause_lists, *xor_lists, shown, [each.literal for each in given or ()])
        highest = max((max(map(abs, row)) for row in rows if row), default=0)
        variables = highest if variables is None else index(variables)
        if highest > variables:
            raise InputError(f"variable {highest} is above the {variables} declared")
        if variables > MAX_VARIABLES:
            raise InputError(f"{variables} variables is past the limit of {MAX_VARIABLES}")
        counted = None if projection is None else tuple(sorted(set(shown)))
        formula = cls(variables, Clauses.of(clause_lists), tuple(map(Xor.of, xor_lists)), counted)
        return formula if given is None else formula.with_weights(given)

    def with_weights(self, given: Sequence[Given]) -> Formula:
        """A variable that is given a weight loses the ones it had."""
        from xorc.formula.weights import merged_weights

        shown = self.counted if self.projection is None else frozenset(self.projection)
        return replace(self, weights=merged_weights(self.weights or (), given, shown, self.variables))

    @property
    def counted(self) -> Sequence[int]:
        """The variables that models are projected on."""
        return range(1, self.variables + 1) if self.projection is None else self.projection

    @cached_property
    def mentioned(self) -> frozenset[int]:
        """The variables that occur in a constraint."""
        return self.clauses.mentioned.union(*(xor.variables for xor in self.xors))

    @cached_property
    def xor_lines(self) -> Clauses:
        """The XORs as DIMACS states them: lists of literals whose XOR is true."""
        flat: list[int] = []
        for variables, odd in self.xors:
            flat += variables
            if not odd:
                flat[-len(variables)] *= -1
            flat.append(0)
        return Clauses(array("i", flat))

    @property
    def least_distance(self) -> int:
        return self.distance.value if self.distance else 1

    @property
    def assumed_distance(self) -> int | None:
        """The distance, if it says anything and rests on the user's word alone."""
        return self.distance.value if self.distance and self.distance.assumed and self.distance.value > 1 else None

    @property
    def may_hide_models(self) -> bool:
        """Whether its count can be 0 though it has a model."""
        signs = (min(true.numerator, false.numerator) for _, true, false in self.weights or ())
        return self.multiplier <= 0 or min(signs, default=1) <= 0

    def refuted(self) -> Formula:
        """With a contradiction in place of the constraints. Ganak counts 1 for an empty clause over no variables."""
        return replace(self, variables=max(self.variables, 1), clauses=Clauses.of([[1], [-1]]), xors=())

    def recorded(self, step: str) -> Formula:
        """The same formula with one more pass in its history."""
        return replace(self, passes=(*self.passes, step))


def listed(items: Iterable[_Item], what: str) -> list[_Item]:
    """What a caller gave as a list. To iterate a mapping would ignore its values, and bytes would give their codes."""
    if isinstance(items, bytes | bytearray) or (
        isinstance(items, Mapping) and not all(value is True for value in items.values())
    ):
        raise InputError(f"{what} must be a list, not {type(items).__name__}")
    return list(items)


def _literal_lists(rows: Iterable[Iterable[int]], kind: str) -> list[list[int]]:
    try:
        given = [row if type(row) is list else listed(row, f"each {kind}") for row in listed(rows, f"the {kind}s")]
        if bool in set(map(type, chain.from_iterable(given))):
            raise TypeError("True and False are not literals")
        lists = [list(map(index, row)) for row in given]
    except TypeError as error:
        raise InputError(f"each {kind} must be a list of integers: {error}") from None
    for number, row in enumerate(lists, 1):
        if 0 in row:
            raise InputError(f"{kind} {number} holds 0, which is not a literal")
    return lists
