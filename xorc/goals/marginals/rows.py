"""Which literals get a row, and what each is called."""

from collections.abc import Iterable, Iterator

from xorc.errors import InputError, Warn
from xorc.formula import Formula
from xorc.formula.features import counted_symbols
from xorc.formula.value import listed
from xorc.records import NamedTuple
from xorc.transforms.naming import BitFinder, mentioned_in, split_items

Only = str | Iterable[int | str]
"""Text as `--only` takes it, or literals and names."""


class Label(NamedTuple):
    literal: int
    name: str | None


def collected(only: Only) -> Only:
    """In a form that can be gone through twice."""
    try:
        return only if isinstance(only, str) else listed(only, "the rows")
    except TypeError:
        raise InputError(f"expected a list of literals and names to show, found {only!r}") from None


def asked_in(only: Only | None) -> list[str] | None:
    return None if only is None else mentioned_in(only, "show")


def labels_of(formula: Formula, only: Only | None, warn: Warn) -> list[Label]:
    named = dict.fromkeys(Label(each.literal, each.text) for each in formula.names if not each.is_auxiliary)
    words = [(name, symbol.bits) for name, symbol in counted_symbols(formula)] if formula.symbols else []
    bits = [
        Label(bit, name if len(word) == 1 else f"{name}[{at}]")
        for name, word in words
        for at, bit in enumerate(word)
        if isinstance(bit, int)
    ]
    if only is not None:
        items = split_items(formula, only, "show") if isinstance(only, str) else only
        return list(dict.fromkeys(_chosen(formula, items, [*named, *bits], warn)))
    if named:
        return list(named)
    by_variable = {abs(each.literal): each for each in reversed(bits)}
    auxiliary = {each.variable for each in formula.names}
    return [by_variable.get(each) or Label(each, None) for each in formula.counted if each not in auxiliary]


def _chosen(formula: Formula, items: Iterable[int | str], labels: list[Label], warn: Warn) -> Iterator[Label]:
    """A word stands for its bits, and a network's variable for its values."""
    finder, names = BitFinder(formula, warn, "show"), dict(reversed(labels))
    texts = {name for _, name in labels}
    for item in items:
        starts = () if item in texts or not isinstance(item, str) else (f"{item}=", f"{item}[")
        own = [each for each in labels if each.name and (each.name == item or each.name.startswith(starts))]
        if own and not (str(item).isdigit() and item in texts):  # a number stays a variable's number
            yield from own
            continue
        bits, is_plain = finder.signed(item)
        if not (literals := [(at, bit) for at, bit in enumerate(bits) if isinstance(bit, int)]):
            raise InputError(f"cannot show '{item}': no variable holds its value")
        for at, bit in literals:
            literal, is_number = bit if is_plain else -bit, str(item).lstrip("+-").isdigit()
            name = names.get(literal) if is_number or literal in names else f"{item}{f'[{at}]' * (len(bits) > 1)}"
            yield Label(literal, name)
