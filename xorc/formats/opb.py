"""OPB, the format of the Pseudo-Boolean Competition: linear constraints over literals and their products."""

import re
from collections.abc import Iterator

from xorc.errors import InputError
from xorc.formats.builder import FormulaBuilder
from xorc.formats.document import Document, WordStream, parse_integer
from xorc.formats.sums import Addend, require_sum
from xorc.formula import Formula
from xorc.formula.comments import Comments
from xorc.formula.rationals import MULTIPLIER_DIGITS
from xorc.formula.value import MAX_VARIABLES

_NAME = re.compile(r"[A-Za-z_][\w\[\]{}^.]*+")
_NUMBER = r"[0-9][0-9.]*+(?:[eE][-+]?[0-9]+)?"  # so that 1e3 is refused, and not read as 1 times a variable
_COMMENT = r"(?m:^|(?<=;))[ \t]*\*[^\n]*"
_WORD = re.compile(rf"{_COMMENT}|((?:min|max|soft|preserved) *:|[<>=]+|{_NUMBER}|{_NAME.pattern}|\S)")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")
_DIRECTIVE = re.compile(r"[ \t]*\*[ \t]*((?:p[ \t]+(?:show|weight)|ind|w)[ \t]+-?x?[0-9][-+0-9.eE/x \t]*)$")
_MOST_UNUSED_NAMES = 1 << 20  # a header alone must not take minutes to read
_BOUNDS = {">=": (0, None), ">": (1, None), "=": (0, 0), "<=": (None, 0), "<": (None, -1)}
"""What each relation adds to the right-hand side, for the least and the greatest sum."""


def read(document: Document) -> Formula:
    words = WordStream(document, _WORD)
    numbers, variables = _numbering(document, words)
    builder, constraints = FormulaBuilder(words.place, variables), 0
    comments = _directives(document, numbers, variables)
    for name, variable in numbers.items():
        builder.name(variable, name)
    while keyword := words.peek().replace(" ", ""):
        if keyword in ("soft:", "["):
            words.fail("xorc does not read WBO, whose constraints are soft", words.at)
        elif keyword == "preserved:":
            words.take(keyword)
            comments.add(document.name, ["c", "p", "show", *(str(abs(each)) for each in _product(words, numbers))])
        elif keyword in ("min:", "max:"):
            words.take(keyword)
            document.notes.append(f"{words.place()}: the objective is ignored, and every solution counts")
            _sum(words, numbers, builder)
        else:
            addends = _sum(words, numbers, builder)
            if (relation := words.take("a relation")) not in _BOUNDS:
                words.refuse("a term such as '+1 x1', or one of >=, = and <=")
            bound = _integer(words, "a whole number")
            require_sum(builder, addends, *(None if each is None else bound + each for each in _BOUNDS[relation]))
            constraints += 1
        words.expect(";")
    if (announced := _announced(document, "constraint")) not in (None, constraints):
        document.warn(f"{document.name}:1: the header announces {announced} constraints, but there are {constraints}")
    return builder.formula(comments.applied_to(Formula(variables)))


def _announced(document: Document, what: str) -> int | None:
    match = re.search(rf"(?m)^[ \t]*\*[^\n]*?#{what}= *([0-9]{{1,18}})", document.text)
    return int(match[1]) if match else None


def _numbering(document: Document, words: WordStream) -> tuple[dict[str, int], int]:
    """The number of each name, and how many variables there are. `x7` is variable 7 if all names have that form."""
    names = list(filter(_NAME.fullmatch, dict.fromkeys(words.words)))
    is_numbered = all(map(_NUMBERED.fullmatch, names))
    numbers = {name: int(name[1:]) if is_numbered else at for at, name in enumerate(names, 1)}
    announced, highest = _announced(document, "variable"), max(numbers.values(), default=0)
    if announced is None and not words.words:
        document.fail(1, "the file is empty: it has no header and no constraint")
    variables = highest if announced is None else announced
    if variables > MAX_VARIABLES:
        document.fail(1, f"{variables} variables is past the limit of {MAX_VARIABLES}")
    if above := next((name for name in names if numbers[name] > variables), None):
        words.fail(f"{above[:40]} is past the header's {variables} variables", words.words.index(above))
    if announced is None and len(names) < highest:
        document.warn(f"{document.name}:1: no '#variable=' header; counting all of x1 to x{highest}, used or not")
    if is_numbered:
        numbers |= {f"x{variable}": variable for variable in range(1, min(variables, _MOST_UNUSED_NAMES) + 1)}
    return dict(sorted(numbers.items(), key=lambda item: item[1])), variables


def _directives(document: Document, numbers: dict[str, int], variables: int) -> Comments:
    """Counters keep a projection and weights in comments, which are those of DIMACS with `*` for `c`."""
    comments = Comments(document.warn, document.ignore_weights)
    is_numbered = all(name == f"x{variable}" for name, variable in numbers.items())
    for number, line in enumerate(document.text.split("\n"), 1):
        if match := _DIRECTIVE.match(line):
            if not is_numbered:
                document.fail(number, "this comment gives variables by number, so they must be named x1, x2 and so on")
            words = match[1].replace("x", "").split()
            comments.add(f"{document.name}:{number}", words if words[0] == "w" else ["c", *words])
    highest, place = comments.highest_shown
    if highest > variables:
        raise InputError(f"{place}: variable {highest} is above the last, which is {variables}")
    return comments


def _sum(words: WordStream, numbers: dict[str, int], builder: FormulaBuilder) -> list[Addend]:
    addends = []
    while words.peek()[:1] in "+-0123456789" and words.peek():
        coefficient = _integer(words, "a whole coefficient")
        if not (factors := list(_product(words, numbers))):
            words.take("a variable")
            words.refuse("a variable")
        addends.append((coefficient, factors[0] if len(factors) == 1 else builder.all_of(factors)))
    return addends


def _product(words: WordStream, numbers: dict[str, int]) -> Iterator[int]:
    while (word := words.peek()) in numbers or word in ("*", "~"):
        words.take_if("*")
        sign = -1 if words.take_if("~") else 1
        if (name := words.take("a variable")) not in numbers:
            words.refuse("a variable")
        yield sign * numbers[name]


def _integer(words: WordStream, what: str) -> int:
    sign = words.take(what) if words.peek() in ("+", "-") else ""
    if (number := parse_integer(sign + words.take(what))) is None:
        words.refuse(f"{what} of up to {MULTIPLIER_DIGITS} digits")
    return number
