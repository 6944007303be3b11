"""Choose the counted variables, by number or by name."""

import re
from collections.abc import Iterable
from itertools import chain
from operator import index
from typing import Any

from xorc.errors import InputError, Warn
from xorc.formula import Formula, Name, Weight
from xorc.formula.annotations import escape_word
from xorc.formula.features import find_named
from xorc.formula.value import MAX_VARIABLES, listed
from xorc.records import replace
from xorc.transforms.naming import split_items

_SPAN = re.compile(r"([0-9]{1,18})(?:-([0-9]{1,18}))?")
_SPANS = re.compile(r"[-0-9,\s]*")


def project(
    formula: Formula,
    variables: str | Iterable[int | str] | None,
    outputs: Iterable[str],
    warn: Warn,
    may_grow: bool = False,
    named: bool = False,
) -> Formula:
    """Count the given variables, the bits of the outputs, and if `named` all that have a name, and nothing else.

    A formula `may_grow` if nothing has declared how many variables it has. Those above its last are then free.
    """
    outputs = list(outputs)
    if variables is None and not outputs and not named:
        raise InputError("give the variables or the outputs to project on")
    numbered = [] if variables is None else _numbered(formula, variables, may_grow, warn)
    if named and not (features := [name.variable for name in formula.names if not name.is_auxiliary]):
        raise InputError("cannot project on the named variables: the formula names none")
    numbered += features if named else ()
    if (highest := max(numbered, default=0)) > formula.variables:
        formula = replace(formula, variables=highest)
    projection = tuple(sorted(set(numbered).union(*(_bits(formula, name, warn) for name in outputs))))
    # Models that differ widely on one set of variables may be neighbours on any other.
    unchanged = len(projection) == len(formula.counted) and projection == tuple(formula.counted)
    words = [] if variables is None and not named else [f"vars={format_spans(numbered)}"]
    words += [f"output={escape_word(name)}" for name in outputs]
    if formula.multiplier != 1 and not unchanged:
        warn("the multiplier is kept, though a preprocessor worked it out for other counted variables")
    weights = None if formula.weights is None else _weights_left(formula, set(projection), warn)
    distance = formula.distance if unchanged else None
    projected = replace(formula, projection=projection, distance=distance, weights=weights)
    return projected.recorded(" ".join(["project", *words]))


def parse_spans(text: str) -> list[range]:
    """Read a list of numbers and ranges.

    >>> parse_spans("1-3, 7")
    [range(1, 4), range(7, 8)]
    """
    spans = []
    for part in re.sub(r"\s*-\s*", "-", text).replace(",", " ").split():
        if not (match := _SPAN.fullmatch(part)):
            raise InputError(f"expected numbers and ranges such as 1-8,12, found {part!r}")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"the range {part} runs backwards")
        spans.append(range(first, last + 1))
    if not spans:
        raise InputError("expected numbers and ranges such as 1-8,12, found none")
    return spans


def format_spans(numbers: Iterable[int]) -> str:
    """
    >>> format_spans([7, 1, 2, 3])
    '1-3,7'
    """
    members = set(numbers)
    firsts = sorted(number for number in members if number - 1 not in members)
    lasts = sorted(number for number in members if number + 1 not in members)
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts))


def _numbered(formula: Formula, variables: str | Iterable[int | str], may_grow: bool, warn: Warn) -> list[int]:
    """In text, what reads as a number or a range is one. In a list, all text is a name."""
    has_names, highest = bool(formula.names or formula.symbols), MAX_VARIABLES if may_grow else formula.variables
    try:
        if isinstance(variables, str):
            items = split_items(formula, variables, "count") if has_names and not _SPANS.fullmatch(variables) else []
            names = [item for item in items if not _SPANS.fullmatch(item)]
            spans = [span for item in items or [variables] if item not in names for span in parse_spans(item)]
            if clash := next((name.text for name in formula.names if _is_clash(name, spans)), None):
                warn(f'{clash} is taken as a number; for the variable of that name, write "{clash}" with its quotes')
        else:
            given = listed(variables, "the variables")
            names = [each for each in given if has_names and isinstance(each, str)]
            spans = [_span(each) for each in given if not (has_names and isinstance(each, str))]
    except TypeError as error:
        raise InputError(f"the variables must be integers{' or names' * has_names}: {error}") from None
    for span in spans:
        for end in (span[0], span[-1]):
            if not 1 <= end <= highest:
                raise InputError(f"there is no variable {end}: the formula has 1 to {highest}")
    return [*chain(*spans), *chain.from_iterable(_bits(formula, name, warn) for name in names)]


def _is_clash(name: Name, spans: list[range]) -> bool:
    """Whether a number that was given by itself is also the name of another variable."""
    match = _SPAN.fullmatch(name.text)
    return bool(match and int(match[1]) != name.variable and range(int(match[1]), int(match[1]) + 1) in spans)


def _span(variable: Any) -> range:
    if isinstance(variable, bool):
        raise TypeError("True and False are not variables")
    return range(index(variable), index(variable) + 1)


def _weights_left(formula: Formula, shown: set[int], warn: Warn) -> tuple[Weight, ...]:
    if formula.projection is not None and (added := shown.difference(formula.projection)):
        warn(f"variables that were not counted before, such as {min(added)}, weigh 1 whatever the file gave them")
    left = tuple(weight for weight in formula.weights or () if weight.variable in shown)
    if "blast" in formula.passes and len(left) < len(formula.weights or ()):
        warn("the weights of the other variables are dropped, so a network's count is no probability; use --assume")
    return left


def _bits(formula: Formula, name: str, warn: Warn) -> set[int]:
    symbols = find_named(formula, name)
    if unknown := sum(symbol.bits.count("?") for symbol in symbols):
        warn(
            f"output '{name}' has {unknown} bits marked '?', which the formula does not hold; "
            f"they are left out, and could add up to {unknown} bits"
        )
    return set().union(*(symbol.variables for symbol in symbols))
