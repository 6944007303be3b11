"""Parse a well-formed command line without typer, whose import takes longer than most commands run."""

from collections.abc import Iterator
from typing import Any

from xorc.cli.declared import Call, Command, Declared
from xorc.cli.table import COMMANDS, load


def tokens(command: Command, words: list[str]) -> Iterator[tuple[Declared | None, Any]]:
    """Each flag or operand with its value, which is None if it is missing. A word that is neither comes by itself."""
    flags = {spelling: each for each in command.declared for spelling in each.spellings}
    operand, rest = next((each for each in command.declared if each.is_operand), None), iter(words)
    for word in rest:
        spelling, equals, value = word.partition("=")
        if spelling not in flags and word[:2] in flags:  # as in -DN=4
            spelling, equals, value = word[:2], "=", word[2:]
        if word == "--":
            yield from ((operand, each) for each in rest)
        elif word == "-" or not word.startswith("-"):
            yield operand, word
        elif spelling not in flags or (flags[spelling].kind is bool and equals):
            yield None, word
        elif flags[spelling].kind is bool:
            yield flags[spelling], True
        else:
            is_given = equals or not ((value := next(rest, "--")).startswith("--") or value in flags)
            yield flags[spelling], value if is_given else None


def parse(arguments: list[str]) -> Call | None:
    """None leaves the line to typer: it asks for help, or has a mistake."""
    if not arguments or arguments[0] not in COMMANDS:
        return None
    command = load(arguments[0])
    values: dict[str, Any] = {}
    for declared, given in tokens(command, arguments[1:]):
        if declared is None or given is None:
            return None
        if declared.name in values and declared.is_operand and not declared.collection:
            return None
        try:
            value = declared.value_of([given] if declared.collection else given)
        except ValueError:
            return None
        is_more = declared.collection and declared.name in values
        values[declared.name] = values[declared.name] + value if is_more else value
    return Call(command, values) if all(each.name in values for each in command.declared if each.is_required) else None


def dropped_repeats(command: Command, words: list[str]) -> Iterator[str]:
    """A warning for each value that a later one replaces."""
    last: dict[str, object] = {}
    for declared, given in tokens(command, words):
        if declared and not declared.collection:
            if last.get(declared.name, given) != given:
                yield f"{declared.spellings[0]} takes one value, so {given} replaces {last[declared.name]}"
            last[declared.name] = given
