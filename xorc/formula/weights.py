"""From the weights of literals, as a file or a caller gives them, to those of a Formula."""

import re
from collections.abc import Container, Mapping, Sequence
from fractions import Fraction
from operator import index
from typing import Self

from xorc.errors import InputError
from xorc.formula.rationals import WEIGHT_DIGITS, format_rational, parse_rational, refuse_complex
from xorc.formula.variable_weight import Weight
from xorc.records import NamedTuple

_LITERAL = re.compile(r"[-+]?0{0,18}[1-9][0-9]{0,17}")


class Given(NamedTuple):
    """One literal's weight, and where it was stated."""

    place: str
    literal: int
    weight: Fraction

    @classmethod
    def parse(cls, place: str, words: Sequence[str]) -> Self:
        """Take the words after `c p weight` or `w`."""
        if len(words) < 2 or list(words[2:]) not in ([], ["0"]):
            refuse_complex(place, " ".join(words[1:-1] if words[-1:] == ["0"] else words[1:]))
            raise InputError(f"{place}: expected a literal, its weight and 0, found {' '.join(words)[:40]!r}")
        if not _LITERAL.fullmatch(words[0]):
            raise InputError(f"{place}: expected a literal to weigh, found {words[0][:40]!r}")
        return cls(place, int(words[0]), parse_rational(place, "weight", words[1], WEIGHT_DIGITS))


def given_in_mapping(weights: Mapping[int, object]) -> list[Given]:
    """A float means the decimal that it prints as, so that 0.3 is 3/10 as it is in a file."""
    try:
        if any(isinstance(literal, bool) for literal, _ in weights.items()):
            raise TypeError
        pairs = [(index(literal), weight) for literal, weight in weights.items()]
    except (AttributeError, TypeError):
        raise InputError("weights must map literals to numbers, as in {1: 0.3, -1: 0.7}") from None
    texts = ((literal, format_rational(w) if isinstance(w, int | Fraction) else str(w)) for literal, w in pairs)
    return [Given.parse(f"weights[{literal}]", [str(literal), text]) for literal, text in texts]


def merged_weights(
    earlier: Sequence[Weight], given: Sequence[Given], shown: Container[int], variables: int
) -> tuple[Weight, ...]:
    """Only the `shown` variables take new weights."""
    table: dict[int, Given] = {}
    for each in given:
        place, literal, weight = each
        if abs(literal) not in shown:
            if abs(literal) > variables:
                raise InputError(f"{place}: variable {abs(literal)} has a weight, but the last is {variables}")
        elif (first := table.setdefault(literal, each)) is not each and first.weight != weight:
            raise InputError(f"{place}: literal {literal} already has another weight, at {first.place}")
    weights = {weight.variable: weight for weight in earlier}
    for variable in set(map(abs, table)):
        weights[variable] = Weight(variable, _weight_of(variable, table), _weight_of(-variable, table))
    in_order = map(weights.__getitem__, sorted(weights))
    return tuple(each for each in in_order if not each.true == 1 == each.false)


def _weight_of(literal: int, table: Mapping[int, Given]) -> Fraction:
    if literal in table:
        return table[literal].weight
    other = table[-literal]
    above, below = other.weight.as_integer_ratio()
    if not 0 <= above <= below:
        raise InputError(
            f"{other.place}: variable {abs(literal)} has one weight only, which is not between 0 and 1; "
            f"give literal {literal} a weight too"
        )
    return Fraction(below - above, below)
