"""The ways in which files state weights. Tools agree on the lines, but not on what the literals without one weigh."""

from collections.abc import Sequence
from fractions import Fraction

from xorc.errors import InputError, Warn
from xorc.formula.rationals import WEIGHT_DIGITS, parse_rational
from xorc.formula.value import Formula
from xorc.formula.weights import Given

_ONE, _HALF = Fraction(1), Fraction(1, 2)
_ADVICE = "give both literals of every counted variable a weight to leave no doubt"


class WeightLines:
    """Each line is parsed as it comes. What they mean together is known only at the end of the file."""

    def __init__(self) -> None:
        self._stated: list[Given] = []
        self._of_w_lines: list[Given] = []
        self._lists: list[tuple[str, Sequence[str]]] = []

    def add(self, place: str, words: Sequence[str]) -> None:
        if words[0] == "w":
            self._of_w_lines.append(Given.parse(place, words[1:]))
        elif words[1] == "weights":
            self._lists.append((place, words[2:]))
        else:
            parse = _of_aspmc if len(words) > 4 and ";" in words[4] else Given.parse
            self._stated.append(parse(place, words[3:]))

    def given(self, formula: Formula, is_of_2020: bool, warn: Warn) -> list[Given]:
        stated = self._stated + [each for line in self._lists for each in _of_minic2d(*line, formula.variables)]
        return _with_w_lines(stated, self._of_w_lines, formula, is_of_2020, warn) if self._of_w_lines else stated


def _with_w_lines(stated: list[Given], own: list[Given], formula: Formula, is_of_2020: bool, warn: Warn) -> list[Given]:
    """All of a file's weights, with those that the dialect of its `w` lines implies."""
    is_by_variable = not is_of_2020 and all(each.literal > 0 for each in own)
    unweighted = [each for each in own if each.weight == -1] if is_by_variable else []
    if unweighted:
        own = [each._replace(weight=_ONE) if each.weight == -1 else each for each in own]
        own += [Given(each.place, -each.literal, _ONE) for each in unweighted]
    given, first_place = stated + own, own[0].place
    literals = {each.literal for each in given}
    counted = formula.counted if formula.projection is None else frozenset(formula.projection)
    lone = [each for each in own if -each.literal not in literals and abs(each.literal) in counted]
    if is_of_2020:
        if lone:
            warn(
                f"{lone[0].place}: literal {-lone[0].literal} has no 'w' line, and weighs 1 as the 2020 competition's "
                f"header says, not 1 - W as in other dialects; {_ADVICE}"
            )
        return given + [Given(each.place, -each.literal, _ONE) for each in lone]
    if lone and not is_by_variable:
        warn(
            f"{lone[0].place}: literal {-lone[0].literal} has no 'w' line, and weighs 1 - W as for WAPS, "
            f"not 1 as in the 2020 competition; {_ADVICE}"
        )
    unlisted = (variable for variable in formula.counted if variable not in literals and -variable not in literals)
    if (first := next(unlisted, None)) is None:
        return given
    doubt = f"{first_place}: variable {first} has no 'w' line, and weighs"
    if stated or not is_by_variable:
        warn(f"{doubt} 1 each way as in the competitions, not 1/2 as for Cachet; {_ADVICE}")
        return given
    if not unweighted:  # only Cachet has a lone -1
        warn(f"{doubt} 1/2 each way as for Cachet, not 1 as in the competitions; {_ADVICE}")
    return given + [Given(first_place, variable, _HALF) for variable in (first, *unlisted)]


def _of_minic2d(place: str, texts: Sequence[str], variables: int) -> list[Given]:
    """The weights of the literals 1, -1, 2, -2 and so on."""
    if len(texts) != 2 * variables and list(texts[2 * variables :]) != ["0"]:
        raise InputError(
            f"{place}: miniC2D's 'c weights' line needs two weights for each of the {variables} variables, "
            f"but has {len(texts)} in all"
        )
    literals = (sign * variable for variable in range(1, variables + 1) for sign in (1, -1))
    return [
        Given(place, literal, parse_rational(place, "weight", text, WEIGHT_DIGITS))
        for literal, text in zip(literals, texts)
    ]


def _of_aspmc(place: str, words: Sequence[str]) -> Given:
    """aspmc answers all its queries at once, so a literal has a weight for each."""
    first, *others = (Given.parse(place, [words[0], text, *words[2:]]) for text in words[1].split(";"))
    if any(other != first for other in others):
        raise InputError(
            f"{place}: literal {first.literal} has a weight for each of several queries of aspmc, "
            "and xorc gives one count; write a file for each query"
        )
    return first
