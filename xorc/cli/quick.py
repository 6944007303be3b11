"""Parse a well-formed `xorc count` or `sample` without typer, whose import takes as long as a small count."""

from typing import Any

from xorc.cli.declared import Call
from xorc.cli.table import load


def parse(arguments: list[str]) -> Call | None:
    """None leaves the line to typer: another command, help, a mistake, or an unusual spelling."""
    if arguments[:1] not in (["count"], ["sample"]):
        return None
    command = load(arguments[0])
    flags = {spelling: each for each in command.declared for spelling in each.spellings}
    (files,) = (each for each in command.declared if each.is_operand)
    values: dict[str, Any] = {}
    words = iter(arguments[1:])
    for word in words:
        spelling, equals, attached = word.partition("=")
        declared = flags.get(spelling)
        given: str | bool
        if word == "-" or not word.startswith("-"):
            if files.name in values and not files.collection:
                return None
            declared, given = files, word
        elif declared is None or (declared.kind is bool and equals):
            return None
        elif declared.kind is bool:
            given = True
        elif (given := attached if equals else next(words, "--")).startswith("--") or given in flags:
            return None
        try:
            value = declared.value_of([given] if declared.collection else given)
        except ValueError:
            return None
        is_more = declared.collection and declared.name in values
        values[declared.name] = values[declared.name] + value if is_more else value
    return Call(command, values) if files.name in values else None
